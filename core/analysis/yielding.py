"""Turns the plastic state of successive steps into events."""

import numpy as np

from core.arrays import Floats
from core.results.records import Event, EventKind, Step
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
        kind: EventKind = "hinge" if number else "first-yield"
        position = float(stations.position[station])
        return Event(kind, step.index, step.stage, step.factor, (), member, position, number)

    def first_yield(self, step: Step, ratios: Floats) -> Event:
        """`ratios` says how near each station is to yielding."""
        self.yielded = True
        return self._event(step, int(np.argmax(ratios >= ratios.max() * (1 - 1e-9))))

    def hinges(self, step: Step, ratios: Floats) -> list[Event]:
        """Those whose `ratios` have newly passed 1, in the order in which they did."""
        new = np.flatnonzero((ratios >= 1) & ~self.formed)
        shares = (1 - self.before[new]) / (ratios - self.before)[new]
        order = new[np.argsort(shares.round(6), kind="stable")].tolist()
        events = [self._event(step, station, self.count + 1 + i) for i, station in enumerate(order)]
        self.formed[new], self.before, self.count = True, ratios, self.count + len(new)
        return events
