"""Running analyses without holding up the window, and playing them back."""
