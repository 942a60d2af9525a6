"""Reading what users bring: case files, numbers with units, expressions and tables."""
