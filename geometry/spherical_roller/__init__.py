"""The spherical roller transmission."""
