"""The `chain-roller` model."""
