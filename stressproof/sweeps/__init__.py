"""Solving one case over many designs, to find where a formula holds."""
