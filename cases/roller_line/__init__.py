"""The `roller-line` model."""
