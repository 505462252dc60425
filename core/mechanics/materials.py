"""Uniaxial plasticity with kinematic hardening, and sections made of such fibres."""

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.kernels import kernel, subroutine
from core.mechanics.vectors import dot, put, triple
from core.model.schema import Material

# A perfectly plastic material keeps this share of its modulus, so that a mechanism has a path.
LEAST_HARDENING = 1e-7
# A fibre that rests on its yield stress answers elastically, whatever the round-off.
YIELD_MARGIN = 1 + 1e-10

# Columns of a table of fibres.
Y, Z, AREA, RESIDUAL_STRAIN = 0, 1, 2, 3

Steel = tuple[float, float, float]


def steel(material: Material, yields: bool = True) -> Steel:
    """Elastic modulus, yield stress and back stress per plastic strain."""
    ratio = max(material.hardening, LEAST_HARDENING)
    strength = material.fy if yields and material.fy is not None else np.inf
    return material.E, strength, material.E * ratio / (1 - ratio)


@subroutine
def uniaxial(strain: float, plastic: float, material: Steel) -> tuple[float, float, float]:
    """Stress, tangent and plastic strain, by return mapping from the last converged one."""
    modulus, strength, hardening = material
    stress = modulus * (strain - plastic)
    relative = stress - hardening * plastic
    if abs(relative) <= strength * YIELD_MARGIN:
        return stress, modulus, plastic
    flow = (relative - (strength if relative > 0 else -strength)) / (modulus + hardening)
    return stress - modulus * flow, modulus * hardening / (modulus + hardening), plastic + flow


@subroutine
def section_response(
    fibres: Floats, plastic: Floats, material: Steel, strains: tuple[float, float, float]
) -> tuple[tuple[float, float, float], tuple[float, float, float, float, float, float]]:
    """N, Mz, My and the upper triangle of their tangent, for axial strain and two curvatures."""
    n = mz = my = k00 = k01 = k02 = k11 = k12 = k22 = 0.0
    for i in range(len(fibres)):
        y, z, area = fibres[i, Y], fibres[i, Z], fibres[i, AREA]
        strain = strains[0] - y * strains[1] - z * strains[2] + fibres[i, RESIDUAL_STRAIN]
        stress, tangent, _ = uniaxial(strain, plastic[i], material)
        # The residual stresses balance; leaving them out keeps an unloaded section at zero.
        force = (stress - material[0] * fibres[i, RESIDUAL_STRAIN]) * area
        stiffness = tangent * area
        n, mz, my = n + force, mz - force * y, my - force * z
        k00, k01, k02 = k00 + stiffness, k01 - stiffness * y, k02 - stiffness * z
        k11, k12, k22 = k11 + stiffness * y * y, k12 + stiffness * y * z, k22 + stiffness * z * z
    return (n, mz, my), (k00, k01, k02, k11, k12, k22)


@subroutine
def section_yielding(
    fibres: Floats,
    plastic: Floats,
    material: Steel,
    strains: tuple[float, float, float],
    commit: bool,
) -> tuple[float, float]:
    """The share of the area that has yielded, and the largest strain ÷ yield strain."""
    yielded = whole = largest = 0.0
    for i in range(len(fibres)):
        strain = strains[0] - fibres[i, Y] * strains[1] - fibres[i, Z] * strains[2]
        strain += fibres[i, RESIDUAL_STRAIN]
        _, _, flowed = uniaxial(strain, plastic[i], material)
        whole += fibres[i, AREA]
        yielded += fibres[i, AREA] if flowed != 0.0 else 0.0
        largest = max(largest, abs(strain))
        if commit:
            plastic[i] = flowed
    return yielded / whole, largest * material[0] / material[1]


@kernel
def respond_all(
    fibres: Floats, index: Ints, plastic: Floats, materials: Floats, strains: Floats, out: Floats
) -> None:
    """`section_response` at the stations of a `FibreSections`, as rows of nine."""
    for s in range(len(index)):
        own, history = fibres[index[s, 0] : index[s, 0] + index[s, 1]], plastic[index[s, 2] :]
        forces, k = section_response(own, history, triple(materials, s, 0), triple(strains, s, 0))
        put(out, s, 0, forces)
        put(out, s, 3, (k[0], k[1], k[2]))
        put(out, s, 6, (k[3], k[4], k[5]))


@kernel
def survey_all(
    fibres: Floats,
    index: Ints,
    plastic: Floats,
    materials: Floats,
    reach: Floats,
    yielded: Flags,
    strains: Floats,
    commit: bool,
    out: Floats,
) -> None:
    """`section_yielding` at the stations of a `FibreSections`, or a bound where none can yield."""
    for s in range(len(index)):
        material, strain = triple(materials, s, 0), triple(strains, s, 0)
        share, ratio = (
            0.0,
            dot(triple(reach, s, 0), (abs(strain[0]), abs(strain[1]), abs(strain[2]))),
        )
        if yielded[s] or ratio >= 1:
            own, history = fibres[index[s, 0] : index[s, 0] + index[s, 1]], plastic[index[s, 2] :]
            share, ratio = section_yielding(own, history, material, strain, commit)
        out[s, 0], out[s, 1] = share, ratio
