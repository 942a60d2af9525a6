"""The `worm-wear` model."""
