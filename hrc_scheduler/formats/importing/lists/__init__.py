"""Parts from the rows of parts lists and placement files."""
