"""What is read from a solved part, one kind in each file."""
