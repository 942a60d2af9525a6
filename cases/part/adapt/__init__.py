"""Adaptive refinement: the loop, element sizes, singularities and the error of facets."""
