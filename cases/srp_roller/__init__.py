"""The `srp-roller` model."""
