"""The parts of the window. Each module has `install(window)`, called in this order."""

PARTS = (
    "gui.editing.file_menu",
    "gui.exchange",
    "gui.viewport.controls",
    "gui.running",
    "gui.editing",
    "gui.panels.parts",
    "gui.plots",
    "gui.export",
    "gui.studies",
    "gui.help",
    "gui.welcome",
)
