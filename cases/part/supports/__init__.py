"""The kinds of support. Each is one class in one file, and is listed in `table`."""
