"""The way from a board's parts to its tasks, as a process file describes it. docs/process.md explains it."""
