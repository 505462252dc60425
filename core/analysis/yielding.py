"""Turns the plastic state of successive steps into events."""

import numpy as np

from core.arrays import Floats
from core.results.records import Event, Step
from core.system.meshing import Layout


class YieldLog:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.names = layout, list(layout.model.members)
        self.formed = np.zeros(len(layout.stations.element), bool)
        self.before = np.zeros(len(self.formed))
        self.yielded = False
        self.count = 0

    def _event(self, step: Step, station: int, number: int = 0) -> Event:
        stations = self.layout.stations
        member = self.names[self.layout.mesh.member[stations.element[station]]]
        place = {"member": member, "position": float(stations.position[station]), "number": number}
        return Event(
            "hinge" if number else "first-yield", step.index, step.stage, step.factor, **place
        )  # type: ignore[arg-type]

    def first_yield(self, step: Step, ratios: Floats) -> Event:
        """`ratios` says how near each station is to yielding."""
        self.yielded = True
        return self._event(step, int(np.argmax(ratios >= ratios.max() * (1 - 1e-9))))

    def hinges(self, step: Step) -> list[Event]:
        """Those that are newly fully plastic: first the ones that were nearest to it before."""
        new = np.flatnonzero(self.layout.stations.hinge & (step.plasticity >= 1) & ~self.formed)
        order = new[np.argsort(-self.before[new].round(9), kind="stable")]
        events = [
            self._event(step, station, self.count + 1 + i)
            for i, station in enumerate(order.tolist())
        ]
        self.formed[new], self.before, self.count = True, step.plasticity, self.count + len(new)
        return events
