"""Exact shapes, for STEP files and for pictures."""
