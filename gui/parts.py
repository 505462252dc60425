"""The parts of the window. Each module has `install(window)`, called in this order."""

PARTS = (
    "gui.viewport.controls",
    "gui.running",
    "gui.panels.parts",
)
