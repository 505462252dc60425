"""The innermost loops of the factorisation, written in LLVM's portable vector instructions.

Most panels of a frame are a few columns wide, where a call to BLAS costs more than its sums, and
its result would still have to be scattered. These work in place, on rows padded to whole vectors.
Arrays are flat, and indices count numbers from their start.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from core.kernels import subroutine

LANES = 4
TILE_ROWS = 4
STRIP = 3 * LANES  # with TILE_ROWS, twelve sums: as many as AVX2 has registers to spare
WIDEST = 8 * STRIP  # columns in a panel

_NUMBER = ir.DoubleType()
_VECTOR = ir.VectorType(_NUMBER, LANES)
_INDEX = ir.IntType(64)
_LANE = ir.IntType(32)


@subroutine
def padded(width: int) -> int:
    """The length of a stored row. Importing this also ties a module's cache to this file."""
    return (width + LANES - 1) & -LANES


class _Writer:
    """Writes instructions on vectors."""

    def __init__(self, builder: Any) -> None:
        self.builder = builder

    def at(self, pointer: Any, index: Any) -> Any:
        return self.builder.gep(pointer, [_INDEX(index) if isinstance(index, int) else index])

    def number(self, pointer: Any, index: Any) -> Any:
        value = self.builder.load(self.at(pointer, index))
        return value if value.type in (_NUMBER, _INDEX) else self.builder.sext(value, _INDEX)

    def load(self, pointer: Any, index: Any) -> Any:
        return self.builder.load(self._as_vector(pointer, index), align=8)

    def store(self, value: Any, pointer: Any, index: Any) -> None:
        self.builder.store(value, self._as_vector(pointer, index), align=8)

    def spread(self, number: Any) -> Any:
        first = self.builder.insert_element(_VECTOR(ir.Undefined), number, _LANE(0))
        return self.builder.shuffle_vector(first, first, ir.VectorType(_LANE, LANES)(None))

    def new_sum(self) -> Any:
        total = cgutils.alloca_once(self.builder, _VECTOR)
        self.builder.store(_VECTOR(None), total)
        return total

    def add_product(self, total: Any, a: Any, b: Any) -> None:
        builder, fused = self.builder, ("contract",)
        product = builder.fmul(a, b, flags=fused)
        builder.store(builder.fadd(builder.load(total), product, flags=fused), total)

    def subtract(self, total: Any, pointer: Any, index: Any) -> None:
        rest = self.builder.fsub(self.load(pointer, index), self.builder.load(total))
        self.store(rest, pointer, index)

    def loop(self, start: Any, stop: Any, step: int = 1) -> Any:
        start = _INDEX(start) if isinstance(start, int) else start
        return cgutils.for_range_slice(self.builder, start, stop, _INDEX(step))

    def _as_vector(self, pointer: Any, index: Any) -> Any:
        return self.builder.bitcast(self.at(pointer, index), _VECTOR.as_pointer())


def _instruction(result: Any) -> Callable[[Callable[..., Any]], Any]:
    """Let kernels call a function that writes instructions. It gets arrays as pointers."""

    def define(write: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, packed: Any) -> Any:
            given = zip(signature.args[0], cgutils.unpack_tuple(builder, packed[0]), strict=True)
            plain = [
                context.make_array(kind)(context, builder, value).data
                if isinstance(kind, types.Array)
                else context.cast(builder, value, kind, types.int64)
                for kind, value in given
            ]
            value = write(_Writer(builder), *plain)
            return context.get_dummy_value() if value is None else value

        def typed(context: Any, *kinds: Any) -> Any:
            return result(types.StarArgTuple.from_types(kinds)), generate

        return intrinsic(typed)

    return define


@_instruction(types.void)
def subtract_product(
    w: _Writer,
    store: Any,
    source: Any,
    stride: Any,
    depth: Any,
    strip: Any,
    vectors: Any,
    rows: Any,
    first: Any,
    end: Any,
    lines: Any,
    column: Any,
) -> None:
    """Subtract a block of `store` times `strip`, which is (depth, STRIP), from rows of `store`.

    The block starts at `source` and has a row for each of rows[first:end]. The product's first
    `vectors` are subtracted at lines[row] + column.
    """
    b = w.builder
    last = b.sub(end, _INDEX(1))
    for count in range(1, STRIP // LANES + 1):
        chosen = b.icmp_signed("==", vectors, _INDEX(count))
        with b.if_then(chosen), w.loop(first, end, TILE_ROWS) as (top, _):
            wanted = [b.add(top, _INDEX(offset)) for offset in range(TILE_ROWS)]
            real = [b.icmp_signed("<", row, end) for row in wanted]
            tile = [b.select(inside, row, last) for inside, row in zip(real, wanted, strict=True)]
            left = [w.at(store, b.add(source, b.mul(b.sub(row, first), stride))) for row in tile]
            totals = [[w.new_sum() for _ in range(count)] for _ in tile]
            with w.loop(0, depth) as (k, _):
                line = w.at(strip, b.mul(k, _INDEX(STRIP)))
                right = [w.load(line, LANES * vector) for vector in range(count)]
                for pointer, sums in zip(left, totals, strict=True):
                    factor = w.spread(w.number(pointer, k))
                    for total, vector in zip(sums, right, strict=True):
                        w.add_product(total, factor, vector)
            for row, inside, sums in zip(tile, real, totals, strict=True):
                with b.if_then(inside, likely=True):
                    target = w.at(store, b.add(w.number(lines, w.number(rows, row)), column))
                    for place, total in enumerate(sums):
                        w.subtract(total, target, LANES * place)


@_instruction(types.void)
def gather(
    w: _Writer, strip: Any, column: Any, store: Any, row: Any, pivots: Any, first: Any, depth: Any
) -> None:
    """Set a column of the strip to a row of L times its pivots."""
    b = w.builder
    line, weights, target = w.at(store, row), w.at(pivots, first), w.at(strip, column)
    with w.loop(0, depth) as (k, _):
        product = b.fmul(w.number(line, k), w.number(weights, k))
        b.store(product, w.at(target, b.mul(k, _INDEX(STRIP))))


@_instruction(types.void)
def finish_rows(
    w: _Writer, store: Any, corner: Any, stride: Any, count: Any, height: Any, inverses: Any
) -> None:
    """Turn one vector of each row into L, given the `count` finished rows at the corner."""
    b = w.builder
    columns = [_VECTOR(None)] * (LANES - 1)
    for i in range(1, LANES):
        inside = b.icmp_signed("<", _INDEX(i), count)
        line = w.at(store, b.add(corner, b.select(inside, b.mul(_INDEX(i), stride), _INDEX(0))))
        for j in range(i):
            columns[j] = b.insert_element(columns[j], b.fneg(w.number(line, j)), _LANE(i))
    divide = w.load(inverses, 0)
    with w.loop(count, height) as (row, _):
        at, total = b.add(corner, b.mul(row, stride)), w.new_sum()
        b.store(w.load(store, at), total)
        for j, column in enumerate(columns):
            w.add_product(total, w.spread(b.extract_element(b.load(total), _LANE(j))), column)
        w.store(b.fmul(b.load(total), divide), store, at)


@_instruction(types.void)
def push_down(
    w: _Writer, store: Any, source: Any, stride: Any, rows: Any, first: Any, end: Any, *rest: Any
) -> None:
    """x[rows[first:end]] -= block @ x[own:own + stride], for `rest` = array, start of x, own."""
    b, x = w.builder, w.at(rest[0], rest[1])
    known = w.at(x, rest[2])
    with w.loop(first, end) as (row, count):
        line, total = w.at(store, b.add(source, b.mul(count, stride))), w.new_sum()
        with w.loop(0, stride, LANES) as (k, _):
            w.add_product(total, w.load(line, k), w.load(known, k))
        p, q, r, s = (b.extract_element(b.load(total), _LANE(lane)) for lane in range(LANES))
        target = w.at(x, w.number(rows, row))
        b.store(b.fsub(b.load(target), b.fadd(b.fadd(p, r), b.fadd(q, s))), target)


@_instruction(types.void)
def pull_up(
    w: _Writer, store: Any, source: Any, stride: Any, rows: Any, first: Any, end: Any, *rest: Any
) -> None:
    """x[own:own + stride] -= x[rows[first:end]] @ block, for `rest` = array, start of x, own."""
    b, x = w.builder, w.at(rest[0], rest[1])
    unknown, last = w.at(x, rest[2]), b.sub(end, _INDEX(1))
    with w.loop(first, end, TILE_ROWS) as (top, _):
        terms = []
        for offset in range(TILE_ROWS):
            row = b.add(top, _INDEX(offset))
            inside = b.icmp_signed("<", row, end)
            row = b.select(inside, row, last)
            value = b.select(inside, w.number(x, w.number(rows, row)), _NUMBER(0))
            line = w.at(store, b.add(source, b.mul(b.sub(row, first), stride)))
            terms.append((w.spread(value), line))
        with w.loop(0, stride, LANES) as (k, _):
            total = w.new_sum()
            for value, line in terms:
                w.add_product(total, value, w.load(line, k))
            w.subtract(total, unknown, k)


@_instruction(types.int64)
def take_next(w: _Writer, counters: Any, index: Any) -> Any:
    """Add one to a counter that threads share, and give its former value."""
    return w.builder.atomic_rmw("add", w.at(counters, index), _INDEX(1), "acq_rel")


@_instruction(types.int64)
def peek(w: _Writer, counters: Any, index: Any) -> Any:
    """Read a shared counter, and see all that was written before it was raised."""
    return w.builder.load_atomic(w.at(counters, index), "acquire", 8)
