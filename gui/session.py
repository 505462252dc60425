"""The results that the window holds, and the step or mode that all its views show."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from core.results.records import Mechanism, Mode, Step
from core.results.result import Result
from gui.document import Document

if TYPE_CHECKING:
    from core.results.envelopes import Envelopes


@dataclass(frozen=True, eq=False)
class Kept:
    label: str
    result: Result


class Session(QObject):
    """Used on the GUI thread only; the solver never touches these results."""

    result_changed = Signal()
    grown = Signal()
    finished = Signal()
    position_changed = Signal()  # or the amplitude
    step_changed = Signal()
    mode_changed = Signal()
    mode_chosen = Signal()  # after the views have followed `mode_changed`
    stale_changed = Signal()
    kept_changed = Signal()
    running_changed = Signal()
    outlook_changed = Signal()  # more is known of how far the structure will move
    steered = Signal()  # the user has chosen a step or a mode

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.result: Result | None = None
        self.results: dict[str, Result] = {}
        self.kept: list[Kept] = []
        self.envelopes: Envelopes | None = None
        self.position, self.amplitude = 0.0, 1.0
        self.mode: Mode | None = None
        self.mode_label = ""
        self.mechanism: Mechanism | None = None
        self.mechanism_model = document.model
        self.running = self.stale = self.live = False
        # True while a signal tells of something that the user asked to see.
        self.wants_attention = False
        self._runs_kept = 0
        document.model_changed.connect(self._follow_edit)
        document.analysis_changed.connect(self._follow_analysis)
        document.replaced.connect(self.clear)

    @property
    def index(self) -> int:
        return int(self.position)

    @property
    def step(self) -> Step | None:
        steps = self.result.steps if self.result else []
        return steps[self.index] if self.index < len(steps) else None

    def go_to(self, position: float) -> None:
        self.steered.emit()
        self.clear_mode()
        self.wants_attention = True
        try:
            self.move(position)
        finally:
            self.wants_attention = False

    def move(self, position: float, amplitude: float = 1.0) -> None:
        """For animation: unlike `go_to`, it interrupts nothing."""
        last = len(self.result.steps) - 1 if self.result else 0
        before = self.index
        self.position, self.amplitude = float(max(min(position, last), 0)), amplitude
        self.position_changed.emit()
        if self.index != before:
            self.step_changed.emit()

    def show_mode(self, mode: Mode, label: str = "") -> None:
        self.steered.emit()
        self._set_mode(mode, label or self._name_of(mode), None)

    def show_mechanism(self, mechanism: Mechanism | None) -> None:
        if mechanism is None:
            if self.mechanism is not None:
                self.clear_mode()
            return
        own = self.result is not None and self.result.mechanism is mechanism
        self.mechanism_model = self.result.model if self.result and own else self.document.model
        self.steered.emit()
        label = f"Mechanism: nothing resists {mechanism.freedom} at node {mechanism.node}"
        self._set_mode(mechanism.mode, label, mechanism)

    def clear_mode(self) -> None:
        if self.mode is not None:
            self._set_mode(None, "", None)

    def _set_mode(self, mode: Mode | None, label: str, mechanism: Mechanism | None) -> None:
        self.mode, self.mode_label, self.mechanism, self.amplitude = mode, label, mechanism, 1.0
        self.wants_attention = mode is not None
        self.mode_changed.emit()
        self.wants_attention = False
        self.mode_chosen.emit()

    def _name_of(self, mode: Mode) -> str:
        modes = self.result.modes if self.result else []
        return f"Buckling mode {modes.index(mode) + 1}" if mode in modes else "Critical mode"

    def set_result(self, result: Result | None, *, quietly: bool = False) -> None:
        """Shows it at its last step. `quietly` leaves the viewport on the model."""
        self.clear_mode()
        self.result = result
        self.position, self.amplitude = float(max(len(result.steps) - 1, 0) if result else 0), 1.0
        if result is not None:
            self.results[result.name] = result
        self._check_stale()
        self.wants_attention = result is not None and not quietly
        self.result_changed.emit()
        self.wants_attention = False
        self.position_changed.emit()
        self.step_changed.emit()
        self.outlook_changed.emit()
        if result is not None and result.status != "running" and not quietly:
            self.show_outcome()

    def show_outcome(self) -> None:
        """What a finished result is best seen as, if not its last step."""
        result = self.result
        if result is not None and result.mechanism is not None and len(result.steps) <= 1:
            self.show_mechanism(result.mechanism)
        elif result is not None and result.modes:
            self.show_mode(result.modes[0])

    def set_running(self, running: bool) -> None:
        if running != self.running:
            self.running = running
            self.running_changed.emit()

    def keep(self, label: str | None = None) -> None:
        result = self.result
        if result is not None and all(kept.result is not result for kept in self.kept):
            self._runs_kept += 1
            self.kept.append(Kept(label or f"{result.name}, run {self._runs_kept}", result))
            self.kept_changed.emit()

    def discard(self, kept: Kept) -> None:
        if kept in self.kept:
            self.kept.remove(kept)
            self.kept_changed.emit()

    def clear(self) -> None:
        self.results, self.kept, self.envelopes, self._runs_kept = {}, [], None, 0
        self.set_result(None)
        self.kept_changed.emit()

    def _follow_edit(self) -> None:
        self.envelopes = None
        self.steered.emit()
        self.clear_mode()
        self._check_stale()

    def _follow_analysis(self) -> None:
        known = self.results.get(self.document.analysis or "")
        if known is not None and known is not self.result and not self.running:
            self.set_result(known, quietly=known.model != self.document.model)

    def _check_stale(self) -> None:
        model, result = self.document.model, self.result
        stale = result is not None and result.model is not model and result.model != model
        if stale != self.stale:
            self.stale = stale
            self.stale_changed.emit()
