"""The dispatcher and its journal."""
