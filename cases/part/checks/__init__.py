"""The assumptions of a part's solution, one in each file. Each can warn, or withhold a value."""
