"""Reference elements, their faces, and the bases that forms are assembled on."""
