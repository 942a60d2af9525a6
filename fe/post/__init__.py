"""Post-processing: stress measures, stress recovery and linearisation."""
