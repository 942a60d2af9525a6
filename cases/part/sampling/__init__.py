"""How values are taken from the fields: at places, along lines, on sections and on ridges."""
