"""The local search: prepares arrays for the kernel, and runs it."""
