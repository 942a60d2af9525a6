"""The case files of `part`: read into a description, and written from a CAD file."""
