"""A roller chain on its sprocket."""
