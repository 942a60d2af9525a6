"""The two formulas for an error bar: on similar meshes, and on adaptive ones."""
