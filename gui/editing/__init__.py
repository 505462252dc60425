"""Undo, drawing and selecting: the Edit and Draw menus. `file_menu` is a part of its own."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gui.main_window import MainWindow


def install(window: "MainWindow") -> None:
    from gui.editing import draw_menu, edit_menu, pushing
    from gui.editing.editor import Editor

    editor = Editor(window)
    edit_menu.install(editor)
    draw_menu.install(editor)
    pushing.install(editor)
