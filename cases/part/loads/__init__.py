"""The kinds of load. Each is one class in one file, and is listed in `table`."""
