"""What an analysis yields, and what is derived from it."""
