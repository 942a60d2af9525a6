"""The kinds of analysis: linear static, along a load path, and by Fourier harmonics."""
