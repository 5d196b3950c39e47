"""The `hrc-scheduler` command."""
