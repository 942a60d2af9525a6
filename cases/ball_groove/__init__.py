"""The `ball-groove` model."""
