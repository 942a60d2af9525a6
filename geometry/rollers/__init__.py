"""Rollers, balls and other curved bodies in contact."""
