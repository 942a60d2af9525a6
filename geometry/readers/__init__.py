"""Readers of mesh files. Each gives all of a file's cells and sets, or names what it cannot read."""
