"""Workers and cobots that take time and make mistakes."""
