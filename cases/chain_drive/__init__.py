"""The `chain-drive` model."""
