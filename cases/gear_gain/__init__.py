"""The `gear-gain` model."""
