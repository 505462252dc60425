"""The commands that need no window: `add_arguments` and `execute` in each module."""
