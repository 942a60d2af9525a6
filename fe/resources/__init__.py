"""The memory and the threads that a solve may use."""
