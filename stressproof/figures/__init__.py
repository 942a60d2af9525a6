"""Saved fields, and the contour figures and line plots that are drawn from them."""
