"""The properties and outlines of cross-sections. Local y is the direction of the depth."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import pi, tanh
from typing import Any

import numpy as np

from core.arrays import Floats
from core.errors import ModelError
from core.model import catalogue
from core.model.limits import SMALLEST_SIZE
from core.model.schema import Section, Shape
from core.model.units import METRES

SHAPE_SIZES: dict[str, tuple[str, ...]] = {
    "rectangle": ("h", "b"),
    "circle": ("d",),
    "tube": ("d", "t"),
    "box": ("h", "b", "t"),
    "i": ("h", "b", "tf", "tw"),
    "general": ("A", "Iz", "Iy", "J", "Zz", "Zy", "Asy", "Asz"),
    "catalogue": (),
}
_ALL_SIZES = tuple(dict.fromkeys(key for keys in SHAPE_SIZES.values() for key in keys))


@dataclass(frozen=True)
class SectionProperties:
    """Zero stands for what a `general` section does not give."""

    shape: Shape  # of a catalogue section, the parametric shape that it has
    A: float
    Iz: float = 0.0
    Iy: float = 0.0
    J: float = 0.0
    Zz: float = 0.0
    Zy: float = 0.0
    Asy: float = 0.0
    Asz: float = 0.0
    depth: float = 0.0
    width: float = 0.0
    Wt: float = 0.0  # torque ÷ the largest shear stress

    @property
    def Wz(self) -> float:
        return 2 * self.Iz / self.depth if self.depth else 0.0

    @property
    def Wy(self) -> float:
        return 2 * self.Iy / self.width if self.width else 0.0

    @property
    def open(self) -> bool:
        """Thin-walled and open, so that warping matters. A general section is judged by its J."""
        if self.shape == "general":
            return 0 < self.J < min(self.Iz, self.Iy) / 4
        return self.shape == "i"


@dataclass(frozen=True)
class Plates:
    """Any shape by the same sizes: flanges `tf` thick, webs or walls `tw`, corner radius `r`."""

    shape: Shape
    h: float
    b: float
    tf: float
    tw: float
    r: float = 0.0


def _tabled(section: Section) -> "catalogue.CatalogueShape":
    found = catalogue.find(section.name or "")
    if found is None:
        near = catalogue.nearest(section.name or "")
        hint = f"; the nearest are {', '.join(near[:3])}" if near else ""
        raise ModelError("section", f"the catalogue has no shape '{section.name or ''}'{hint}")
    return found


def _check_sizes(section: Section) -> None:
    own = SHAPE_SIZES[section.shape]
    if section.name is not None and section.shape != "catalogue":
        raise ModelError("section", "only a section of shape 'catalogue' has a 'name'")
    for key in _ALL_SIZES:
        value = getattr(section, key)
        if value is None:
            if key in own and (section.shape != "general" or key == "A"):
                raise ModelError("section", f"shape '{section.shape}' needs '{key}'")
        elif key not in own:
            has = ", ".join(own) or "name"
            raise ModelError("section", f"shape '{section.shape}' has no '{key}'; it has {has}")
        elif not value >= SMALLEST_SIZE:
            raise ModelError("section", f"'{key}' must be positive, not {value:g}")


def plates(section: Section, length_unit: str) -> Plates:
    """Of any section but a general one."""
    if section.shape == "catalogue":
        shape, metre = _tabled(section), float(METRES[length_unit])
        sizes = (shape.h, shape.b, shape.tf, shape.tw, shape.r)
        return Plates(shape.shape, *(size / metre for size in sizes))
    h, b = section.h or section.d or 0.0, section.b or section.d or 0.0
    tf, tw = section.tf or section.t or h / 2, section.tw or section.t or b / 2
    if section.shape == "i" and (2 * tf >= h or tw > b):
        cause = "the flanges fill the depth" if 2 * tf >= h else "the web is wider than the flanges"
        raise ModelError("section", f"{cause}; check 'h', 'b', 'tf' and 'tw'")
    if section.shape in ("tube", "box") and 2 * tf >= min(h, b):
        raise ModelError("section", "the wall 't' must be less than half the outer size")
    return Plates(section.shape, h, b, tf, tw)


def _rectangle_torsion(h: float, b: float) -> float:
    """Saint-Venant's series."""
    long, short = max(h, b), min(h, b)
    series = sum(tanh(n * pi * long / (2 * short)) / n**5 for n in range(1, 200, 2))
    return long * short**3 * (1 - 192 * short / (pi**5 * long) * series) / 3


def _round(d: float, wall: float, shape: Shape) -> SectionProperties:
    bore = d - 2 * wall
    area = pi * wall * (d - wall)
    inertia, plastic = area * (d * d + bore * bore) / 16, wall * (d * d + d * bore + bore**2) / 3
    hollow = (bore / d) ** 2
    shear = area * 6 / (7 + 20 * hollow / (1 + hollow) ** 2)  # Cowper's, for ν = 0
    sizes = (area, inertia, inertia, 2 * inertia, plastic, plastic, shear, shear)
    return SectionProperties(shape, *sizes, d, d, 4 * inertia / d)


def _of_plates(sizes: Plates) -> SectionProperties:
    shape, h, b, tf, tw = sizes.shape, sizes.h, sizes.b, sizes.tf, sizes.tw
    if shape in ("circle", "tube"):
        return _round(h, tf, shape)
    web = h - 2 * tf
    gap = b - tw if shape == "i" else b - 2 * tw
    area = 2 * b * tf + web * (b - gap)
    iz, zz = (b * h**3 - gap * web**3) / 12, (b * h**2 - gap * web**2) / 4
    iy, zy = (h * b**3 - web * gap**3) / 12, (h * b**2 - web * gap**2) / 4
    if shape == "i":
        iy, zy = (2 * tf * b**3 + web * tw**3) / 12, (2 * tf * b**2 + web * tw**2) / 4
        torsion, shear = (2 * b * tf**3 + web * tw**3) / 3, (h * tw, 5 / 3 * b * tf)
        wt = torsion / max(tf, tw)
    elif shape == "box":
        around = 2 * (h + b - 2 * tf)
        torsion = 4 * ((h - tf) * (b - tf)) ** 2 * tf / around + around * tf**3 / 3
        shear, wt = (2 * (h - tf) * tf, 2 * (b - tf) * tf), 2 * (h - tf) * (b - tf) * tf
    else:
        torsion, shear = _rectangle_torsion(h, b), (5 / 6 * area, 5 / 6 * area)
        wt = area**2 / (3 * max(h, b) + 1.8 * min(h, b))  # Roark's
    return SectionProperties(shape, area, iz, iy, torsion, zz, zy, *shear, h, b, wt)


@lru_cache(maxsize=8192)
def properties(section: Section, length_unit: str) -> SectionProperties:
    """Raises ModelError for sizes that make no section."""
    _check_sizes(section)
    if section.shape == "general":
        given = (getattr(section, key) or 0.0 for key in SHAPE_SIZES["general"])
        return SectionProperties("general", *given)
    found = _of_plates(plates(section, length_unit))
    if section.shape != "catalogue":
        return found
    shape, metre = _tabled(section), float(METRES[length_unit])
    powers = {"A": 2, "Iz": 4, "Iy": 4, "J": 4, "Zz": 3, "Zy": 3}
    return replace(found, **{key: getattr(shape, key) / metre**n for key, n in powers.items()})


def _parametric(section: Section, length_unit: str) -> Section:
    if section.shape != "catalogue":
        return section
    sizes = plates(section, length_unit)
    named: dict[str, Any] = vars(sizes) | {"d": sizes.h, "t": sizes.tf}
    return Section(sizes.shape, **{key: named[key] for key in SHAPE_SIZES[sizes.shape]})


def between(first: Section, last: Section, share: float, length_unit: str) -> Section:
    """Sizes vary linearly. Catalogue shapes taper as their plates, without the fillets."""
    if first == last:
        return first
    first, last = _parametric(first, length_unit), _parametric(last, length_unit)
    if first.shape != last.shape:
        raise ModelError("profile", f"shape '{first.shape}' cannot taper into '{last.shape}'")
    pairs = {key: (getattr(first, key), getattr(last, key)) for key in SHAPE_SIZES[first.shape]}
    sizes = {key: a + (b - a) * share for key, (a, b) in pairs.items() if a and b}
    return Section(first.shape, **sizes)


def _arc(y: float, z: float, radius: float, start: float, end: float, count: int = 5) -> Floats:
    """Angles are in quarter turns from y towards z."""
    angles = np.linspace(start, end, count if radius > 0 else 1) * pi / 2
    return np.column_stack([y + radius * np.cos(angles), z + radius * np.sin(angles)])


def _mirrored(quadrant: Floats) -> Floats:
    half = np.vstack([quadrant, quadrant[::-1] * [-1, 1]])
    loop = np.vstack([half, half[::-1] * [1, -1]])
    step = np.abs(loop - np.roll(loop, 1, axis=0)).max(axis=1)
    return loop[step > 1e-9 * step.max()]


def outline(section: Section, length_unit: str) -> list[Floats]:
    """Closed loops of (y, z): the outside, then any hole. A general section has none."""
    if section.shape == "general":
        return []
    s = plates(section, length_unit)
    y, z, r = s.h / 2, s.b / 2, s.r
    if s.shape == "i":
        fillet = _arc(y - s.tf - r, s.tw / 2 + r, r, 0, -1)
        return [_mirrored(np.vstack([[y, z], [y - s.tf, z], fillet]))]
    walls = (0.0, s.tf) if s.shape in ("tube", "box") else (0.0,)
    if s.shape in ("circle", "tube"):
        return [_mirrored(_arc(0, 0, y - wall, 0, 1, 9)) for wall in walls]
    corners = [(wall, max(r - wall, 0.0)) for wall in walls]
    return [_mirrored(_arc(y - wall - own, z - wall - own, own, 0, 1)) for wall, own in corners]
