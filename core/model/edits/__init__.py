"""Edits: pure functions from a model to a model, which keep every reference right."""
