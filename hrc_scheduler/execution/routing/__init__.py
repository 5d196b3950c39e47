"""What is left to do on one board, once parts are missing or work must be redone."""
