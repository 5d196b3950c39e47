"""The web pages of workers and supervisors. They know the cell only through `link`."""
