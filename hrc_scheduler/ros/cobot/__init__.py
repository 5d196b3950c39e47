"""Action servers that drive a cobot."""
