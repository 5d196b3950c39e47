"""What the dispatcher knows of the cell."""
