"""Compares cells with more or fewer workers and robots on one order (section 7 of the paper)."""
