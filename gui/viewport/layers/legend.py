"""The triad of global axes, and the words that say what is shown."""

import numpy as np
from PySide6.QtCore import QRectF

from gui.viewport.canvas import Canvas
from gui.viewport.layers.labels import axis_colours
from gui.viewport.pose import Pose

TRIAD_PIXELS = 28.0


def paint_triad(canvas: Canvas, pose: Pose) -> None:
    if not pose.display.triad:
        return
    inset = 16.0 if pose.model.dimension == 2 else 44.0
    origin = np.array([inset, canvas.camera.height - inset])
    canvas.reserve(QRectF(0, origin[1] - 46, inset + 46, inset + 46))
    for axis, colour in enumerate(axis_colours(canvas)):
        way = canvas.camera.direction(np.eye(3)[axis])
        length = float(np.hypot(*way))
        if length > 0.15:
            canvas.arrows(origin[None], (origin + TRIAD_PIXELS * way)[None], colour, 1.5, 7)
            x, y = origin + way * (TRIAD_PIXELS + 8 / length)
            canvas.text("XYZ"[axis], x, y, colour, 0.5)
