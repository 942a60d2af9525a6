"""Gears: tooth forms, pairs in mesh, and their meshes."""
