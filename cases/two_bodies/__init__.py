"""Any two curved bodies that touch at a point."""
