"""The immutable description of a structure and pure functions over it."""
