"""What every import shares: a model that lacks only supports and loads, and a summary."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from msgspec.structs import replace

from core.model import catalogue
from core.model.edits.blank import new_model
from core.model.library import MATERIALS, library_material
from core.model.schema import Member, Model, Section, Units, Vector

Length = Literal["m", "mm", "cm", "in", "ft"]
USUAL_FORCE: dict[str, Any] = {"m": "kN", "cm": "kN", "mm": "N", "in": "kip", "ft": "kip"}
DEFAULT_MATERIAL = "steel"
MOST_LISTED = 5


@dataclass(frozen=True)
class Imported:
    model: Model
    notes: list[str]  # what was assumed, mended or left out

    @property
    def headline(self) -> str:
        model = self.model
        kind = "plane" if model.dimension == 2 else "space"
        parts = f"{counted(len(model.nodes), 'node')} and {counted(len(model.members), 'member')}"
        return f"A {kind} model of {parts}, in {model.units.length} and {model.units.force}."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Collection[str]) -> str:
    first = ", ".join(f"'{name}'" for name in list(names)[:MOST_LISTED])
    return first + (f" and {len(names) - MOST_LISTED:,} more" if len(names) > MOST_LISTED else "")


def _once(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))


def assembled(
    title: str,
    length: Length,
    nodes: dict[str, Vector],
    members: dict[str, Member],
    notes: list[str],
) -> Imported:
    """Sections and materials are looked up by their names; the others get stand-ins."""
    units = Units(length, USUAL_FORCE[length])
    blank = new_model(2 if len(next(iter(nodes.values()))) == 2 else 3, units)
    [(box_name, box)], [steel] = blank.sections.items(), blank.materials.values()
    shapes = {name: catalogue.find(name) for name in _once(m.section for m in members.values())}
    sections = {
        name: Section("catalogue", name=shape.name) if shape else box
        for name, shape in shapes.items()
    }
    library = {name.casefold(): name for group in MATERIALS.values() for name in group}
    known = {n: library.get(n.casefold()) for n in _once(m.material for m in members.values())}
    materials = {
        name: library_material(own, units) if own else steel for name, own in known.items()
    }

    warnings = []
    if unknown := [name for name, shape in shapes.items() if not shape and name != box_name]:
        warnings.append(f"Sections to be sized, each a {box_name} for now: {listed(unknown)}.")
    if unknown := [name for name, own in known.items() if not own and name != DEFAULT_MATERIAL]:
        warnings.append(f"Materials to be defined, each S355 steel for now: {listed(unknown)}.")
    model = replace(
        blank,
        title=title.encode(errors="replace").decode(),
        notes="\n".join(warnings),
        materials=materials or blank.materials,
        sections=sections or blank.sections,
        nodes=nodes,
        members=members,
    )
    return Imported(model, [*notes, *warnings])
