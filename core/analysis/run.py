"""Runs one analysis of a model, refining the automatic divisions until they suffice."""

from collections.abc import Iterator
from threading import Event
from time import perf_counter

import numpy as np
from msgspec.structs import replace

from core.analysis.buckling import buckling_modes
from core.analysis.cautions import cautions
from core.analysis.divisions import Demands, first_divisions, needed_divisions, sampled_steps
from core.analysis.imperfections import Imperfect
from core.analysis.linear import linearise
from core.analysis.nonlinear import nonlinear_steps
from core.analysis.outcomes import Stopped
from core.arrays import Flags, Ints
from core.elements.batch import Fidelity
from core.errors import ModelError
from core.model.schema import BARS, CABLES, Buckling, Model, Nonlinear
from core.model.validation import validate
from core.results.records import Step
from core.results.result import Result
from core.system.meshing import Layout, lay_out

ATTEMPTS = 6
# A run is given up early, for a finer one, once an element bends this much against its chord.
HOPELESS_SLOPE = 0.35


class Run:
    """One analysis. Iterate over it for its steps; `result` holds all that has been found so far.

    If automatic divisions prove too coarse, the run starts again with a finer mesh: `result` is
    then a new object, and the steps' `index` starts again from 0.
    """

    def __init__(self, model: Model, analysis: str | None = None) -> None:
        names = list(model.analyses)
        if not names or (analysis is not None and analysis not in names):
            known = f"; it has {', '.join(map(repr, names))}" if names else ""
            place = "analyses" if analysis is None else f"analysis '{analysis}'"
            raise ModelError(place, f"the model has no such analysis{known}")
        self.model, self.name = model, names[0] if analysis is None else analysis
        self.result: Result | None = None
        self._analysis, self._stop = model.analyses[self.name], Event()

    def stop(self) -> None:
        """From any thread: end the run soon, keeping what has converged."""
        self._stop.set()

    def finish(self) -> Result:
        for _ in self:
            pass
        assert self.result is not None
        return self.result

    def _fidelity(self) -> Fidelity:
        if isinstance(self._analysis, Nonlinear):
            return "full"
        members = self.model.members.values()
        prestressed = any(m.element in CABLES or m.tension or m.length for m in members)
        return "elastic" if prestressed or isinstance(self._analysis, Buckling) else "linear"

    def _automatic(self) -> Flags:
        """`beam` is exact in flexure, so its buckling loads are the converged ones regardless."""
        buckling = isinstance(self._analysis, Buckling)
        rows = [
            m.element not in BARS
            and (m.divisions is None or (buckling and m.element != "corotational"))
            for m in self.model.members.values()
        ]
        return np.array(rows, bool)

    def _imperfect(self) -> Imperfect | None:
        wish = self._analysis.imperfection if isinstance(self._analysis, Nonlinear) else None
        if wish is None:
            return None
        if wish.analysis is None:
            return Imperfect(self.model, wish, None)
        source = self.model.analyses[wish.analysis]
        enough = {wish.analysis: Buckling(getattr(source, "loads", {}), wish.mode)}
        run = Run(replace(self.model, analyses=enough))
        run._stop = self._stop
        buckled = run.finish()
        if len(buckled.modes) < wish.mode:
            cause = buckled.message or f"Analysis '{wish.analysis}' has no mode {wish.mode}."
            raise Stopped(f"The imperfection cannot be made. {cause}", buckled.mechanism)
        return Imperfect(self.model, wish, (buckled.mesh, buckled.modes[wish.mode - 1]))

    def _steps(self, layout: Layout, result: Result) -> Iterator[Step]:
        if isinstance(self._analysis, Nonlinear):
            yield from nonlinear_steps(layout, self._analysis, self._stop)
            return
        linear = linearise(layout, self._stop)
        step = linear.step()
        if isinstance(self._analysis, Buckling):
            result.modes = buckling_modes(linear, self._analysis.modes, self._stop)
        yield step

    def _needed(self, result: Result, divisions: Ints, demands: Demands) -> Ints:
        if result.kind == "linear":
            return divisions
        needed = needed_divisions(result, demands)
        if isinstance(self._analysis, Buckling) and len(result.modes) < self._analysis.modes:
            # A coarse mesh has few modes; only members that can buckle will give more.
            largest = max(demands.compression.max(initial=0.0), demands.tension.max(initial=0.0))
            prone = demands.compression > 1e-9 * largest
            prone |= demands.moments.any(axis=1) & (self.model.dimension == 3)
            if divisions.max(initial=0) < 4 * self._analysis.modes:
                needed = np.where(
                    np.bincount(result.mesh.member, prone) > 0, 4 * divisions, divisions
                )
        return needed

    def __iter__(self) -> Iterator[Step]:
        validate(self.model)
        began, model, automatic = perf_counter(), self.model, self._automatic()
        divisions, flaws, early = first_divisions(model, self._analysis), None, None
        try:
            imperfect = self._imperfect()
            if imperfect is not None:
                divisions, flaws = (
                    np.maximum(divisions, imperfect.least_divisions()),
                    imperfect.flaws(),
                )
        except Stopped as stopped:
            early = stopped

        for attempt in range(1, ATTEMPTS + 1):
            layout = lay_out(model, self._analysis, divisions, self._fidelity(), flaws)
            result = self.result = Result(model, self.name, layout.mesh, layout.stations)
            watched = (automatic & (divisions < 16))[layout.mesh.member] & np.isin(
                layout.types, ("beam", "corotational")
            )
            watched &= attempt < ATTEMPTS and result.kind == "nonlinear"
            outcome, hopeless = early, False
            try:
                for step in self._steps(layout, result) if early is None else ():
                    result.steps.append(step)
                    result.seconds, paused = perf_counter() - began, perf_counter()
                    yield step
                    began += perf_counter() - paused
                    hopeless = (
                        watched.any()
                        and np.abs(step.deformations[watched, 1:]).max() > HOPELESS_SLOPE
                    )
                    if hopeless:
                        break
            except Stopped as stopped:
                outcome = stopped

            steps = sampled_steps(result) if result.steps else []
            demands = Demands.of(result, steps, result.modes[-1].factor if result.modes else 1.0)
            needed = self._needed(result, divisions, demands) if steps else divisions
            short = automatic & (needed > 1.15 * divisions)
            if not (hopeless or short.any()) or attempt == ATTEMPTS or self._stop.is_set():
                break
            wanted = np.minimum(np.ceil(needed * 1.1), 16 * divisions).astype(int)
            wanted = np.maximum(
                wanted, 4 * divisions * (np.bincount(layout.mesh.member, watched) > 0) * hopeless
            )
            divisions = np.where(automatic, np.maximum(divisions, wanted + wanted % 2), divisions)

        made = np.bincount(layout.mesh.member, minlength=len(divisions))
        coarse = [name for name, few in zip(model.members, needed > 3 * made, strict=True) if few]
        result.warnings = cautions(result, steps, demands, coarse)
        if outcome is not None:
            result.message, result.mechanism = str(outcome), outcome.mechanism
        elif isinstance(self._analysis, Buckling) and len(result.modes) < self._analysis.modes:
            some = f"only {len(result.modes)}" if result.modes else "no"
            result.warnings.append(f"These loads have {some} positive buckling factors.")
        result.seconds = perf_counter() - began
        result.status = "complete" if outcome is None else "stopped"


def solve(model: Model, analysis: str | None = None) -> Result:
    """Run an analysis (by default the first) to its end."""
    return Run(model, analysis).finish()
