"""Kernels of the left-looking supernodal LDLᵀ, without pivoting."""

import numpy as np

from core.arrays import Floats, Ints
from core.kernels import kernel, unsigned
from core.system.factorisation.simd import (
    LANES,
    STRIP,
    WIDEST,
    finish_rows,
    gather,
    padded,
    peek,
    pull_up,
    push_down,
    subtract_product,
    take_next,
)

# The columns of the table of panels. Each is a start; the next panel's is the end.
COLUMN, ROW, STORE, ENTRY, UPDATE = range(5)
# What a thread remembers: where it is, and what it has met.
PANEL, END, NEXT_UPDATE, NEGATIVE, PERTURBED = range(5)
SCRATCH = WIDEST * STRIP
EPSILON = float(np.finfo(float).eps)
_PATIENCE = 1_000_000  # looks at another thread's panel, some 0.3 ms, before giving up the core


@kernel
def eliminate(
    panels: Ints,
    rows: Ints,
    entries: Ints,
    updates: Ints,
    tasks: Ints,
    values: Floats,
    scale: Floats,
    store: Floats,
    pivots: Floats,
    done: Ints,
    own: Ints,
    lines: Ints,
    strip: Floats,
) -> bool:
    """Do tasks until none is left. False means: call again, another thread is holding us up.

    Threads share `done`, a flag for each panel and then the count of tasks taken. `own`, `lines`
    and `strip` are the caller's alone. `scale` is each equation's size, to judge its pivot by.
    """
    while True:
        if own[PANEL] == own[END]:
            task = take_next(done, len(panels) - 1)
            if task >= len(tasks):
                return True
            own[PANEL] = tasks[task, 0]
            own[END] = tasks[task, 1]
        panel = own[PANEL]
        first, top, base = panels[panel, COLUMN], panels[panel, ROW], panels[panel, STORE]
        width, bottom = panels[panel + 1, COLUMN] - first, panels[panel + 1, ROW]
        stride = padded(width)
        resume = own[NEXT_UPDATE] - 1
        if resume < 0:
            resume = panels[panel, UPDATE]
            for i in range(unsigned(base), unsigned(panels[panel + 1, STORE])):
                store[i] = 0.0
            for i in range(unsigned(panels[panel, ENTRY]), unsigned(panels[panel + 1, ENTRY])):
                store[unsigned(base + entries[i, 1])] = values[unsigned(entries[i, 0])]
            for i in range(bottom - top):
                lines[unsigned(rows[unsigned(top + i)])] = base + i * stride
        own[NEXT_UPDATE] = 0

        for update in range(resume, panels[panel + 1, UPDATE]):
            giver, row, end = updates[update, 0], updates[update, 1], updates[update, 2]
            looks = 0
            while peek(done, giver) == 0:
                looks += 1
                if looks > _PATIENCE:
                    own[NEXT_UPDATE] = update + 1
                    return False
            pivot, foot = panels[giver, COLUMN], panels[giver + 1, ROW]
            depth = panels[giver + 1, COLUMN] - pivot
            step = padded(depth)
            origin = panels[giver, STORE] - panels[giver, ROW] * step
            while row < end:
                left, head, column = (rows[row] - first) & -LANES, row, 0
                for i in range(unsigned(depth * STRIP)):
                    strip[i] = 0.0
                while row < end and rows[row] - first - left < STRIP:
                    column = rows[row] - first - left
                    gather(strip, column, store, origin + row * step, pivots, pivot, depth)
                    row += 1
                source, vectors = origin + head * step, column // LANES + 1
                subtract_product(
                    store, source, step, depth, strip, vectors, rows, head, foot, lines, left
                )

        # Within the panel: a strip is brought up to date at its start, each vector of it in turn.
        for left in range(0, width, LANES):
            since, vectors = left - left % STRIP, 1
            if since == left:
                since, vectors = 0, min(STRIP, stride - left) // LANES
            if left:
                source, depth, head = base + left * stride + since, left - since, top + left
                for i in range(unsigned(depth * STRIP)):
                    strip[i] = 0.0
                for j in range(min(vectors * LANES, width - left)):
                    gather(strip, j, store, source + j * stride, pivots, first + since, depth)
                subtract_product(
                    store, source, stride, depth, strip, vectors, rows, head, bottom, lines, left
                )
            corner, count = base + left * stride + left, min(LANES, width - left)
            for j in range(count):
                at = corner + j * stride
                value, floor = store[at + j], EPSILON * scale[first + left + j]
                if not floor < abs(value) < np.inf:
                    value = -floor if value < 0.0 else floor
                    own[PERTURBED] += 1
                if value < 0.0:
                    own[NEGATIVE] += 1
                pivots[first + left + j] = value
                for i in range(j + 1, count):
                    ratio = store[corner + i * stride + j] / value
                    for k in range(i, count):
                        store[corner + k * stride + i] -= ratio * store[corner + k * stride + j]
                    store[corner + i * stride + j] = ratio
                for i in range(j, LANES):
                    store[at + i] = 0.0
                strip[j] = 1.0 / value
            for j in range(count, LANES):
                strip[j] = 0.0
            finish_rows(store, corner, stride, count, bottom - top - left, strip)
        take_next(done, panel)
        own[PANEL] = panel + 1


@kernel
def substitute(
    panels: Ints, rows: Ints, order: Ints, store: Floats, pivots: Floats, b: Floats, x: Floats
) -> None:
    """Replace each row of `b` by the solution for it. `x` is zeros, (len(b), n + LANES)."""
    n = len(order)
    for side in range(len(b)):
        for i in range(n):
            x[side, i] = b[side, unsigned(order[i])]
    for panel in range(len(panels) - 1):
        first, top, base = panels[panel, COLUMN], panels[panel, ROW], panels[panel, STORE]
        width, bottom = panels[panel + 1, COLUMN] - first, panels[panel + 1, ROW]
        stride = padded(width)
        for side in range(len(b)):
            for i in range(1, width):
                total = 0.0
                for j in range(i):
                    total += store[unsigned(base + i * stride + j)] * x[side, unsigned(first + j)]
                x[side, unsigned(first + i)] -= total
            below, start = base + width * stride, side * x.shape[1]
            push_down(store, below, stride, rows, top + width, bottom, x, start, first)
    for panel in range(len(panels) - 2, -1, -1):
        first, top, base = panels[panel, COLUMN], panels[panel, ROW], panels[panel, STORE]
        width, bottom = panels[panel + 1, COLUMN] - first, panels[panel + 1, ROW]
        stride = padded(width)
        for side in range(len(b)):
            for i in range(unsigned(first), unsigned(first + width)):
                x[side, i] /= pivots[i]
            below, start = base + width * stride, side * x.shape[1]
            pull_up(store, below, stride, rows, top + width, bottom, x, start, first)
            for i in range(width - 1, 0, -1):
                known = x[side, unsigned(first + i)]
                for j in range(i):
                    x[side, unsigned(first + j)] -= store[unsigned(base + i * stride + j)] * known
    for side in range(len(b)):
        for i in range(n):
            b[side, unsigned(order[i])] = x[side, i]


@kernel
def growth(
    panels: Ints, rows: Ints, store: Floats, pivots: Floats, scale: Floats, worst: Floats
) -> float:
    """The most that a column takes from a diagonal, over that one's size; infinite for NaN.

    While this is moderate, the factor is exact for a matrix close to the given one. `worst` gets
    it for each column. If that is empty only the negative columns are looked at, since positive
    ones can be large only where these make up for them.
    """
    overall = 0.0
    for panel in range(len(panels) - 1):
        first, top = panels[panel, COLUMN], panels[panel, ROW]
        width = panels[panel + 1, COLUMN] - first
        stride = padded(width)
        for j in range(width):
            if len(worst) or pivots[first + j] < 0.0:
                largest = 1.0 / scale[first + j]
                for i in range(j + 1, panels[panel + 1, ROW] - top):
                    entry = store[panels[panel, STORE] + i * stride + j]
                    entry *= entry / scale[rows[top + i]]
                    if not entry <= largest:
                        largest = entry if entry == entry else np.inf
                largest *= abs(pivots[first + j])
                overall = max(overall, largest)
                if len(worst):
                    worst[first + j] = largest
    return overall
