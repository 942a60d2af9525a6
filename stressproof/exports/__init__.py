"""Meshes, geometry and CalculiX decks for other programs."""
