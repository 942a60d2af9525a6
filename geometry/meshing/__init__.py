"""The meshing tools that all families share."""
