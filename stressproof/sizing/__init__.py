"""Solving for one input, so that a value is reached."""
