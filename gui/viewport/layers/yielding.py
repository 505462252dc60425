"""Plastic hinges, numbered in their order, and the zones that have yielded."""

import numpy as np

from gui.palette import mix
from gui.viewport.canvas import Canvas
from gui.viewport.layers.supports import inset
from gui.viewport.pose import Pose

SHADES = 5
MOST_NUMBERS = 60
BARELY = 1e-3


def paint_yielding(canvas: Canvas, pose: Pose) -> None:
    result, step = pose.result, pose.step
    if result is None or step is None or not pose.display.yielding or not pose.has_forces:
        return
    stations, colours = result.stations, canvas.palette
    if pose.enveloped or len(step.plasticity) != len(stations.element):
        return
    members = result.mesh.member[stations.element]
    yielded = (step.plasticity > BARELY) & pose.members[members]
    room = pose.drawing.usual_length * canvas.camera.scale

    zones = np.flatnonzero(yielded & ~stations.hinge)
    if len(zones):
        marks = stations.span[zones, :1] + np.diff(stations.span[zones]) * (0, 0.5, 1)
        pixels = canvas.camera.project(pose.shape.at(members[zones, None], marks))
        shades = np.minimum(step.plasticity[zones] * SHADES, SHADES - 1).astype(int)
        for shade in np.unique(shades).tolist():
            colour = mix(colours.partial, colours.hinge, shade / (SHADES - 1))
            canvas.polylines(
                pixels[shades == shade], colour, 5.5 if room > 120 else 4 if room > 45 else 3
            )
        canvas.keys += [("zone", "starts to yield", colours.partial)]
        canvas.keys += [("zone", "wholly yielded", colours.hinge)]

    hinges = np.flatnonzero(yielded & stations.hinge)
    if not len(hinges):
        return
    size, at = (9.0 if room > 120 else 7.0 if room > 45 else 5.0), stations.position[hinges]
    # Off the joint, so that each member's hinge is its own.
    shift = size * ((at < 1e-6).astype(float) - (at > 1 - 1e-6))
    pixels, full = inset(canvas, pose, members[hinges], at, shift), step.plasticity[hinges] >= 1
    canvas.rings(pixels[~full], colours.partial, size - 2, size / 4.5)
    canvas.dots(pixels[full], colours.hinge, size)
    canvas.keys += [
        ("ring", "partial hinge", colours.partial),
        ("dot", "full hinge", colours.hinge),
    ]
    places = zip(members[hinges].tolist(), at.round(9).tolist(), strict=True)
    rows = {place: row for row, place in enumerate(places)}
    steps = result.steps[: step.index + 1]
    events = [event for each in steps for event in each.events if event.number]
    for event in events[: MOST_NUMBERS if pose.display.caption and not pose.hurried else 0]:
        row = rows.get((pose.drawing.member_index[event.member or ""], round(event.position, 9)))
        for away in ((1, -1), (1, 1)) if row is not None else ():
            if canvas.label(str(event.number), pixels[row].tolist(), away, colours.hinge):
                break
