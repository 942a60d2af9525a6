"""Solids of revolution, solved on their section with Fourier harmonics."""
