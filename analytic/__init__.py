"""Formulas as pure functions, in mm, N, MPa and radians unless a docstring says otherwise."""
