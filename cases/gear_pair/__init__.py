"""The `gear-pair` model."""
