"""Which tasks go out now, and why the others wait."""
