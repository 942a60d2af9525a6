"""The `compensator` model."""
