"""Any shape: from CAD, from a mesh file or from a sketch, to a mesh with regions."""
