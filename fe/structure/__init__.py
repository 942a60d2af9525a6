"""Any structure: bodies of several materials on any supports, solved at any size."""
