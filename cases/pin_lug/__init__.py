"""A pin that pulls on a lug."""
