"""The reader of Abaqus decks, under its first name."""

from geometry.readers.abaqus import read

__all__ = ["read"]
