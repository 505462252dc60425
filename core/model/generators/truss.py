"""A simply supported plane truss with parallel chords."""

import math
from dataclasses import dataclass
from itertools import pairwise

from msgspec.structs import replace

from core.model.generators.draft import STEEL, Draft, strut_for
from core.model.generators.parameters import Generator, amount, choice, count, length
from core.model.schema import Linear, Model, Nonlinear, Stage, Until
from core.model.units import Kind


@dataclass(frozen=True)
class Truss(Generator):
    title = "Truss"
    summary = "A simply supported Pratt, Howe or Warren girder of steel tubes."

    pattern: str = choice("Pattern", "Pratt", "Howe", "Warren")
    span: float = length("Span", 32.0, 2, 300)
    depth: float = length("Depth", 3.5, 0.2, 40)
    panels: int = count("Panels", 8, 2, 200)
    load: float = amount("Deck load", 20.0, Kind.FORCE_PER_LENGTH, 0.1, 1000)
    joints: str = choice("Joints", "pinned", "rigid")

    def build(self) -> Model:
        draft = Draft(2, steel=replace(STEEL, hardening=0.01) if self.joints == "pinned" else STEEL)
        n, bay = self.panels, self.span / self.panels
        diagonal = math.hypot(bay, self.depth)
        draft.sections["chord"] = strut_for(self.load * self.span**2 / (8 * self.depth), bay)
        draft.sections["web"] = strut_for(
            self.load * self.span / 2 * diagonal / self.depth, diagonal
        )
        lower = [draft.node(f"L{i}", i * bay, 0) for i in range(n + 1)]
        if self.pattern == "Warren":
            upper = [draft.node(f"U{i + 1}", (i + 0.5) * bay, self.depth) for i in range(n)]
            web = [(lower[i + side], upper[i]) for i in range(n) for side in (0, 1)]
        else:
            upper = [draft.node(f"U{i}", i * bay, self.depth) for i in range(1, n)]
            web = [(lower[0], upper[0]), (lower[n], upper[-1])]
            web += zip(lower[1:], upper, strict=False)
            for i in range(1, n - 1):
                falling = (i < n / 2) == (self.pattern == "Pratt")
                web.append((lower[i + 1], upper[i - 1]) if falling else (lower[i], upper[i]))
        element = "truss" if self.joints == "pinned" else "hinge"
        for start, end in (*pairwise(lower), *pairwise(upper)):
            draft.member(start, end, "chord", element=element)
        for start, end in web:
            draft.member(start, end, "web", element=element)
        draft.supports = {lower[0]: ("ux", "uy"), lower[n]: ("uy",)}
        draft.weigh("own weight")
        for node in lower:
            draft.push("deck", node, fy=-self.load * bay / (2 if node in draft.supports else 1))
        middle = lower[n // 2]
        sunk = Until(node=middle, dof="uy", value=-round(self.span**2 / self.depth / 600, 3))
        stages = (Stage({"own weight": 1.0}), Stage({"deck": 1.0}, sunk))
        return draft.model(
            f"{self.pattern} truss",
            "After its own weight, the deck load grows until the chords have yielded."
            + (" Pinned bars do not buckle between their ends." if element == "truss" else ""),
            {
                "overload": Nonlinear(stages, ((middle, "uy"),)),
                "linear": Linear({"own weight": 1.0, "deck": 1.0}),
            },
        )
