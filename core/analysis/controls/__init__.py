"""The controls: each chooses how long the next step is, and the constraint that it keeps."""
