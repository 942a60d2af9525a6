"""The `worm-gear` model."""
