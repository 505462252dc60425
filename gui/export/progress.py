"""Runs an export a piece at a time between the window's events, with progress and Cancel."""

from collections.abc import Generator
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout, QWidget

from gui.actions import text_label
from gui.export.prompts import tell, tell_failure


class ExportProgress(QDialog):
    """The job yields the share that it has done, and cleans up when it is closed."""

    def __init__(self, parent: QWidget, path: Path, job: Generator[float, None, None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Exporting")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(340)
        self._owner = parent
        self._path = path
        self._job = job
        self.bar = QProgressBar()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (text_label(f"Writing {path.name}"), self.bar, self.buttons):
            layout.addWidget(widget)
        self._timer = QTimer(self, interval=1)
        self._timer.timeout.connect(self._advance)
        self._timer.start()

    def _advance(self) -> None:
        try:
            self.bar.setValue(round(100 * next(self._job)))
        except StopIteration:
            tell(self._owner, f"Saved {self._path}")
            self.accept()
        except Exception as error:
            self.accept()
            tell_failure(self._owner, self._path, error)

    def done(self, outcome: int) -> None:
        self._timer.stop()
        self._job.close()
        if outcome == QDialog.DialogCode.Rejected:
            tell(self._owner, f"Cancelled; {self._path.name} was not written")
        super().done(outcome)
