"""Compares cells with more or fewer workers, robots and fixtures on one order (section 7 of the paper)."""
