"""Common materials, with the nominal values of the standards that name them."""

from core.model.schema import Material, Units
from core.model.units import MATERIAL_KINDS, convert_record

_SI, _US = Units("m", "kN"), Units("in", "kip")


def _steel(fy: float) -> tuple[Material, Units]:
    return Material(E=210e6, G=81e6, fy=fy * 1e3, weight=78.5, expansion=1.2e-5), _SI


def _astm(fy: float) -> tuple[Material, Units]:
    return Material(E=29000, G=11200, fy=fy, weight=0.49 / 12**3, expansion=1.17e-5), _US


def _concrete(modulus: float) -> tuple[Material, Units]:
    return Material(E=modulus * 1e6, G=round(modulus * 1e6 / 2.4), weight=25, expansion=1e-5), _SI


# Concrete and timber have no `fy`: they do not yield as a metal does.
MATERIALS: dict[str, dict[str, tuple[Material, Units]]] = {
    "Steel, EN 1993": {f"S{fy}": _steel(fy) for fy in (235, 275, 355, 460)},
    "Steel, ASTM": {"A36": _astm(36), "A992": _astm(50), "A500 grade C": _astm(50)},
    "Other metals": {
        "Stainless 1.4301": (Material(200e6, 76.9e6, 210e3, weight=78.5, expansion=1.6e-5), _SI),
        "Aluminium 6061-T6": (Material(70e6, 27e6, 240e3, weight=27, expansion=2.3e-5), _SI),
    },
    "Cables": {
        "Spiral strand": (Material(150e6, weight=83, expansion=1.2e-5), _SI),
        "Locked coil rope": (Material(160e6, weight=83, expansion=1.2e-5), _SI),
        "Parallel strands": (Material(195e6, weight=78.5, expansion=1.2e-5), _SI),
    },
    "Concrete, uncracked": {
        "C25/30": _concrete(31),
        "C30/37": _concrete(33),
        "C40/50": _concrete(35),
    },
    "Timber, along the grain": {
        "Softwood C24": (Material(11e6, 0.69e6, weight=4.2, expansion=5e-6), _SI),
        "Glulam GL24h": (Material(11.5e6, 0.65e6, weight=4.2, expansion=5e-6), _SI),
    },
}


def library_material(name: str, units: Units) -> Material:
    material, own = next(group[name] for group in MATERIALS.values() if name in group)
    return convert_record(material, MATERIAL_KINDS, own, units)
