"""A hub pressed onto a shaft."""
