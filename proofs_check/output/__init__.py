"""Text for the terminal, and files that are written whole."""
