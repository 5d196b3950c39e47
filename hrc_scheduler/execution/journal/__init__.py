"""The dispatcher's records on the disk."""
