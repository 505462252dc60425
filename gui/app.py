"""Starts the application."""

import sys

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication


def application() -> QApplication:
    existing = QApplication.instance()
    if isinstance(existing, QApplication):
        return existing
    made = QApplication(sys.argv[:1])
    made.setApplicationName("Corota")
    return made


def launch(path: str | None = None) -> int:
    app = application()
    from gui.faults import catch_unexpected_errors
    from gui.main_window import MainWindow

    window = MainWindow()
    catch_unexpected_errors()
    window.show()
    if path is not None:
        window.open_requested.emit(path)
    QTimer.singleShot(0, window, window.started.emit)
    return app.exec()
