"""Curves, events, diagrams of one member or section, convergence and tables of results."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gui.main_window import MainWindow


def install(window: "MainWindow") -> None:
    # Imported here, since figures with no window need the charts but not the panels.
    from gui.plots.inspector import Inspector

    Inspector(window)
