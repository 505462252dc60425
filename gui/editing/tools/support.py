"""Places supports."""

from PySide6.QtWidgets import QButtonGroup, QToolButton

from core.model.edits.restraints import set_support
from core.model.schema import FREEDOMS, Freedom, Model
from gui.editing.editor import Editor
from gui.editing.snapping import Snap
from gui.editing.tools.point import nodes_at
from gui.editing.tools.stamp import StampTool


class SupportTool(StampTool):
    hint = (
        "Click a node to support it, or again to free it; drag a box for many. U changes the kind."
    )

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        dimension = editor.model.dimension
        every = FREEDOMS[dimension]
        self.kinds: dict[str, tuple[Freedom, ...]] = {
            "Pinned": every[:dimension],
            "Fixed": every,
            "Roller": (every[dimension - 1],),
            "Free": (),
        }
        self.buttons = QButtonGroup(self.bar)
        for index, (name, held) in enumerate(self.kinds.items()):
            button = QToolButton()
            button.setText(name)
            button.setProperty("role", "tab")
            button.setCheckable(True)
            button.setChecked(not index)
            self.buttons.addButton(button, index)
            tip = f"Holds {' '.join(held)}" if held else "Takes a support away"
            self.bar.add(name.lower(), "" if index else "Support", button, tip, joined=bool(index))

    @property
    def held(self) -> tuple[Freedom, ...]:
        return self.kinds[self.buttons.checkedButton().text()]

    def again(self) -> None:
        self.buttons.button((self.buttons.checkedId() + 1) % len(self.kinds)).setChecked(True)

    def stamp(self, snap: Snap) -> None:
        present = set(self.editor.model.supports.get(snap.node or "", ()))
        held = () if present == set(self.held) else self.held

        def supported(model: Model) -> Model:
            model, nodes = nodes_at(model, [snap])
            return set_support(model, nodes, held)

        if held or present:
            self.editor.edit("Place support" if held else "Remove support", supported)

    def stamp_all(self, nodes: list[str], members: list[str]) -> None:
        label = "Place supports" if self.held else "Remove supports"
        self.editor.edit(label, lambda model: set_support(model, nodes, self.held))
