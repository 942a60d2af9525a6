"""The `srp-drive` model."""
