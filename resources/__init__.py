"""Examples, section tables and pictures."""
