"""Linear elasticity and frictionless contact on curved second-order elements (mm, N, MPa)."""
