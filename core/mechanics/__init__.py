"""Pure functions of mechanics, shared by the elements."""
