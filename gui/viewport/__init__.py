"""One view for plane and space: projected with NumPy, painted with QPainter, picked on screen."""
