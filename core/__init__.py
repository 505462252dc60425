"""The scripting interface."""
