"""The kinds of output. Each is one class in one file, and is listed in `table`."""
