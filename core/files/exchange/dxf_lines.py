"""The straight pieces of a DXF drawing, with its blocks unfolded and its curves divided."""

import io
import logging
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44, Vec3

from core.arrays import Floats
from core.errors import ModelError
from core.files.text import decode, read_bytes
from core.model import limits

APPLICATION = "COROTA"  # under it a layer keeps a section's name that DXF would not allow
_BINARY = b"AutoCAD Binary DXF"
_ABOUT_LINES = re.compile(r"\b(\w*LINE|ARC|CIRCLE|ELLIPSE|INSERT)\b|[Ii]nvalid (float|int)")
_MOST_PER_SPLINE = 2000

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # the summary says what matters


@dataclass
class Lines:
    unit_code: int  # $INSUNITS
    repairs: list[str]
    chains: list[Floats] = field(default_factory=list)  # each (points, 3)
    layers: list[str] = field(default_factory=list)
    curves: int = 0
    left_out: Counter[str] = field(default_factory=Counter)
    hidden_layers: dict[str, None] = field(default_factory=dict)


def _document(data: bytes, place: str) -> tuple[Drawing, list[str]]:
    """With the repairs that changed what it shows."""
    if re.match(rb"AC10\d\d", data):
        raise ModelError(place, "this is a DWG drawing; save it as DXF in your CAD program")
    if data.startswith(_BINARY):
        return Drawing.load(binary_tags_loader(data)), []
    if b"\0" in data[:100]:  # UTF-16, from a text editor
        data = decode(data, place).encode()
    data = data.removeprefix(b"\xef\xbb\xbf")
    if b"SECTION" not in data[:100_000]:
        raise ModelError(place, "this is not a DXF drawing")
    if not re.search(rb"[\r\n]\s*EOF", data[-1000:]):
        raise ModelError(place, "the file is cut off: it does not end with EOF")
    lines = data if b"\n" in data else data.replace(b"\r", b"\n")
    document, auditor = recover.read(io.BytesIO(lines))
    return document, [fix.message for fix in auditor.fixes if _ABOUT_LINES.search(fix.message)]


class _Reader:
    def __init__(self, document: Drawing, lines: Lines, arc_angle: float, place: str) -> None:
        self.lines, self.arc_angle, self.place = lines, arc_angle, place
        self.work = self.pieces = 0
        self.layers = {layer.dxf.name.casefold(): layer for layer in document.layers}

    def spend(self, entities: int = 0, pieces: int = 0) -> None:
        self.work, self.pieces = self.work + entities, self.pieces + pieces
        if self.pieces > limits.MEMBERS:
            raise ModelError(self.place, f"it would make over {limits.MEMBERS:,} members")
        if self.work > limits.DRAWING_ENTITIES:
            raise ModelError(self.place, f"it has over {limits.DRAWING_ENTITIES:,} entities")

    def count(self, entities: Iterable[Any], inside: tuple[str, ...], known: dict[str, int]) -> int:
        """With blocks repeated, but without repeating the work, so that a refusal is quick."""
        total = 0
        for entity in entities:
            total += 1
            if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
                if block.name in inside:
                    raise ModelError(f"{self.place}, block '{block.name}'", "it contains itself")
                if len(inside) >= limits.NESTING:
                    raise ModelError(self.place, f"blocks are nested over {limits.NESTING} deep")
                if block.name not in known:
                    known[block.name] = self.count(block, (*inside, block.name), known)
                total += max(entity.mcount, 1) * (known[block.name] + 1)
        return total

    def _section(self, layer: str) -> str:
        entry = self.layers.get(layer.casefold())
        if entry is not None and entry.has_xdata(APPLICATION):
            text = "".join(tag.value for tag in entry.get_xdata(APPLICATION) if tag.code == 1000)
            return bytes.fromhex(text).decode() or layer
        name = decode_dxf_unicode(layer if entry is None else entry.dxf.name)
        return name.encode(errors="replace").decode()

    def read(
        self, entities: Iterable[Any], placing: Matrix44 | None = None, host: str = "0"
    ) -> None:
        for entity in entities:
            kind = entity.dxftype()
            layer = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
            layer = host if layer == "0" else layer  # in a block, layer 0 is that of its reference
            entry = self.layers.get(layer.casefold())
            # Turning a reference's layer off hides only what it has on that layer.
            if entry is not None and (entry.is_frozen() or entry.is_off() and kind != "INSERT"):
                self.lines.hidden_layers[self._section(layer)] = None
            elif entity.dxf.is_supported("invisible") and entity.dxf.invisible:
                self.lines.left_out[f"invisible {kind}"] += 1
            elif kind == "INSERT":
                self._insert(entity, placing, layer)
            elif chains := list(self._chains(entity)):
                for chain in chains:
                    self.spend(pieces=len(chain) - 1)
                    placed = chain if placing is None else placing.transform_vertices(chain)
                    self.lines.chains.append(np.array([point.xyz for point in placed]))
                    self.lines.layers.append(self._section(layer))
            else:
                self.lines.left_out[kind] += 1

    def _insert(self, entity: Any, placing: Matrix44 | None, layer: str) -> None:
        block = entity.block()
        if block is None or block.block.is_xref:
            self.lines.left_out["reference to a missing or external block"] += 1
            return
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            own = copy.matrix44()
            self.read(block, own if placing is None else own @ placing, layer)

    def _divided(self, start: float, sweep: float) -> Floats:
        """Angles in degrees. An even number of pieces puts a node at the crown."""
        self.lines.curves += 1
        pieces = 2 * max(1, math.ceil(sweep / self.arc_angle / 2 - 1e-9))
        return start + np.linspace(0.0, sweep, pieces + 1)

    def _chains(self, entity: Any) -> Iterator[list[Vec3]]:
        kind, given = entity.dxftype(), entity.dxf
        if kind == "LINE":
            yield [Vec3(given.start), Vec3(given.end)]
        elif kind == "CIRCLE":
            yield list(entity.vertices(self._divided(0.0, 360.0)))
        elif kind == "ARC":
            sweep = (given.end_angle - given.start_angle) % 360 or 360.0
            yield list(entity.vertices(self._divided(given.start_angle, sweep)))
        elif kind == "ELLIPSE":
            start, end = math.degrees(given.start_param), math.degrees(given.end_param)
            sweep = round(end - start, 9) % 360 or 360.0
            yield list(entity.vertices(np.radians(self._divided(start, sweep))))
        elif kind == "SPLINE":
            yield self._spline(entity)
        elif kind == "LWPOLYLINE" or (
            kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)
        ):
            if kind == "POLYLINE":  # a smoothed one also lists its frame, which is not drawn
                entity.vertices[:] = [v for v in entity.vertices if not v.dxf.flags & 16]
            for piece in entity.virtual_entities():
                yield from self._chains(piece)

    def _spline(self, entity: Any) -> list[Vec3]:
        """A node wherever it has turned by the arcs' angle."""
        self.lines.curves += 1
        curve = entity.construction_tool()
        samples = min(50 * curve.count, _MOST_PER_SPLINE)
        self.spend(entities=samples // 10)
        points = list(curve.approximate(samples))
        chords = np.diff([point.xyz for point in points], axis=0)
        sines = np.linalg.norm(np.cross(chords[:-1], chords[1:]), axis=1)
        turned = np.degrees(np.arctan2(sines, np.sum(chords[:-1] * chords[1:], axis=1))).cumsum()
        pieces = max(1, math.ceil(turned[-1] / self.arc_angle - 1e-6))
        inner = np.searchsorted(turned, turned[-1] * np.arange(1, pieces) / pieces) + 1
        return [points[row] for row in (0, *np.unique(inner), -1)]


def read_lines(path: str | Path, arc_angle: float) -> Lines:
    """Of the model space. `arc_angle` is the most that a piece of a curve spans, in degrees."""
    data, place = read_bytes(path), str(path)
    try:
        with np.errstate(all="ignore"):
            document, repairs = _document(data, place)
            lines = Lines(int(document.header.get("$INSUNITS", 0)), repairs)
            if not re.search(rb"\$\0?I\0?N\0?S\0?U", data):  # ezdxf fills in its own default
                lines.unit_code = 0
            reader = _Reader(document, lines, arc_angle, place)
            reader.spend(entities=reader.count(document.modelspace(), (), {}))
            reader.read(document.modelspace())
    except (ModelError, MemoryError):
        raise
    except Exception as error:  # a damaged drawing makes ezdxf raise errors of every kind
        detail = " ".join(str(error).split())[:150] or "it ends too early"
        raise ModelError(place, f"the drawing is damaged ({detail})") from error
    return lines
