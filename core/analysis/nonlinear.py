"""A nonlinear analysis: its stages, one after the other, as a stream of steps."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from threading import Event as Flag

from core.analysis.corrector import Corrector
from core.analysis.mechanisms import refuse_mechanism
from core.analysis.outcomes import Stopped
from core.analysis.path import Path, Waypoint
from core.analysis.relaxation import settle
from core.analysis.yielding import YieldLog
from core.model.schema import Nonlinear
from core.results.records import Event, Step
from core.system.construction import Construction
from core.system.meshing import Layout
from core.system.recording import mode_of, step_of
from core.system.structure import Balance, Structure


def _events(structure: Structure, waypoint: Waypoint, step: Step, log: YieldLog) -> list[Event]:
    mark, balance, events = waypoint.landmark, waypoint.balance, []
    if not log.yielded and not structure.smooth:
        # Prestress, or a leap, may yield a section with no step that could locate it.
        ratios = structure.yield_ratios(balance)
        if (mark and mark.kind == "first-yield") or ratios.max(initial=0.0) > 1 + 1e-6:
            events.append(log.first_yield(step, ratios))
    if mark and mark.kind in ("limit", "bifurcation"):
        modes = tuple(mode_of(structure, balance, moves, step.factor) for moves in mark.modes)
        events.append(Event(mark.kind, step.index, step.stage, step.factor, modes))
    return events + log.hinges(step, structure.hinge_ratios(balance))


def nonlinear_steps(layout: Layout, analysis: Nonlinear, stop: Flag) -> Iterator[Step]:
    construction, log, numbers = Construction(layout), YieldLog(layout), count()
    reached: Balance | None = None
    for number, stage in enumerate(analysis.stages):
        structure, state = construction.next_stage(reached)
        start = structure.evaluate(state)
        if number == 0 or stage.add or stage.remove:
            refuse_mechanism(structure, start)
        corrector = Corrector(structure, stop, stage.iteration == "modified-newton")
        settled = settle(corrector, start)
        if settled is None:
            raise Stopped(
                f"No equilibrium was found under the prestress and cable weight at the start of "
                f"stage {number + 1}. Draw the cables nearer to how they hang, or reduce the "
                "prestress."
            )
        path, counted = Path(corrector, stage, settled, log.yielded), 0
        for waypoint in path:
            step = replace(
                step_of(structure, waypoint.balance),
                index=next(numbers),
                unstable_modes=waypoint.unstable_modes,
                iterations=corrector.iterations - counted,
                progress=(number + waypoint.progress) / len(analysis.stages),
                committed=waypoint.committed,
            )
            counted, reached = corrector.iterations, waypoint.balance
            yield replace(step, events=tuple(_events(structure, waypoint, step, log)))
