"""Handbook formulas: notches, fits and lugs."""
