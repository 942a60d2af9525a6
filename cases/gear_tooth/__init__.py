"""The `gear-tooth` model."""
