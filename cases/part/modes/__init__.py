"""Small motions about a solution: buckling modes and natural frequencies."""
