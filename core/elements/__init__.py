"""Elements, evaluated in batches."""
