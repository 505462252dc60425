"""Seeded structures of ordinary proportions, with every analysis setting left at its default."""

from itertools import pairwise, product
from math import cos, pi, sin

import numpy as np

from tests.frames import FIXED, PINNED, frame, nodal, spread, staged, until

STEEL = {"E": 2.1e8, "G": 8.1e7, "fy": 2.75e5, "weight": 77.0, "expansion": 1.2e-5}
ELASTIC = {key: value for key, value in STEEL.items() if key != "fy"}
ROPE = {"E": 1.6e8, "weight": 80.0}


def _pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def _tabled(name):
    return {"shape": "catalogue", "name": name}


def _bar(area):
    return {"shape": "general", "A": area}


def _storeys(rng, xs, ys, heights, keys):
    """Nodes, columns and beams of a frame; `ys` is empty in the plane."""
    plan = list(product(range(len(xs)), range(max(len(ys), 1))))
    lean = _pick(rng, 0.0, 0.03)
    nodes, members, beams = {}, {}, []
    for level, height in enumerate(heights):
        for i, j in plan:
            place = np.array([xs[i], *ys[j : j + 1]])
            nodes[f"n{i}{j}{level}"] = (*(place + lean * rng.normal(size=len(place))), height)
            if level:
                members[f"n{i}{j}{level - 1}-n{i}{j}{level}"] = dict(keys)
                for far in ((i + 1, j), (i, j + 1)):
                    if far in plan:
                        beams.append(f"n{i}{j}{level}-n{far[0]}{far[1]}{level}")
                        members[beams[-1]] = keys | {"section": "beam"}
    return nodes, members, beams


def _marks(rng, most, low, high):
    return np.cumsum([0, *rng.uniform(low, high, rng.integers(1, most + 1))]).tolist()


def _sway_frame(rng, dimension, element):
    space, yields = dimension == 3, element in ("hinge", "fibre", "layered")
    xs, heights = _marks(rng, 2 if space else 3, 4, 8), _marks(rng, 2 if space else 4, 3, 4.5)
    ys = _marks(rng, 1, 4, 7) if space else []
    nodes, members, beams = _storeys(rng, xs, ys, heights, {"element": element})
    up, top = "XYZ"[dimension - 1], f"n00{len(heights) - 1}"
    foot = _pick(rng, FIXED, FIXED, PINNED)[dimension]
    if space:
        column = {"shape": "box", "b": 0.2, "h": rng.uniform(0.2, 0.3), "t": 0.01}
        beam = {"shape": "box", "b": 0.15, "h": rng.uniform(0.2, 0.35), "t": 0.008}
        column = _pick(rng, column, {"shape": "tube", "d": 0.27, "t": 0.01}, _tabled("HEB240"))
    else:
        column = _tabled(_pick(rng, "HEB200", "HEB260", "HEA300", "W12x65"))
        beam = _pick(rng, _tabled("IPE330"), _tabled("W16x40"))
        beam = _pick(rng, beam, beam, {"shape": "rectangle", "b": 0.04, "h": 0.25})
    if len(xs) > 2 and rng.random() < 0.4:
        joint = _pick(rng, {"releases": {"end": ["rz"]}}, {"end_springs": {"start": {"rz": 2e4}}})
        members[beams[0]] |= joint
    if rng.random() < 0.25:
        brace = {"element": "truss", "section": "rod", "only": "tension"}
        members |= dict.fromkeys(("n000-n101", "n100-n001"), brace)
    gravity = {"member": [spread(name, up, -rng.uniform(5, 20)) for name in beams]}
    gravity["self_weight"] = _pick(rng, 0, 1)
    wind = [{"node": f"n00{k}", "fx": rng.uniform(10, 30)} for k in range(1, len(heights))]
    if space:
        wind[-1]["fy"] = rng.uniform(-15, 15)
    goal = until(top, "ux", heights[-1] * rng.uniform(0.02, 0.06 if yields else 0.15))
    stages = [{"loads": {"G": 1}}, {"loads": {"P": 1}, "until": goal}]
    if yields and rng.random() < 0.4:
        stages = [{"loads": {"G": 1, "P": 1}, "until": _pick(rng, {"drop": 0.05}, goal)}]
        gravity["nodal"] = [{"node": n, f"f{up.lower()}": -60.0} for n in nodes if n[-1] != "0"]
    hardens = element != "hinge" and len(stages) == 2
    return frame(
        nodes,
        members,
        {name: foot for name in nodes if name.endswith("0")},
        {"nodal": wind},
        staged(*stages, track=[[top, "ux"]]),
        STEEL | {"hardening": _pick(rng, 0.0, 0.01) * hardens} if yields else ELASTIC,
        column,
        sections={"beam": beam, "rod": _bar(3e-4)},
        cases={"G": gravity},
    )


def plane_frame(rng):
    return _sway_frame(rng, 2, _pick(rng, "beam", "corotational"))


def space_frame(rng):
    return _sway_frame(rng, 3, _pick(rng, "beam", "corotational"))


def yielding_plane_frame(rng):
    return _sway_frame(rng, 2, _pick(rng, "hinge", "hinge", "fibre", "fibre", "layered"))


def yielding_space_frame(rng):
    return _sway_frame(rng, 3, _pick(rng, "hinge", "fibre"))


def arch(rng):
    """Shallow or deep, pushed down at or beside the crown until it has snapped."""
    span, count = rng.uniform(10, 40), int(_pick(rng, 8, 12, 16))
    half = _pick(rng, rng.uniform(0.1, 0.4), rng.uniform(0.4, 1.5))
    radius, angles = span / 2 / sin(half), np.linspace(-half, half, count + 1)
    nodes = {f"n{i}": (radius * sin(a), radius * cos(a)) for i, a in enumerate(angles)}
    keys = {"element": _pick(rng, "beam", "corotational")}
    members = {f"{a}-{b}": keys for a, b in pairwise(nodes)}
    supports = {end: _pick(rng, PINNED, FIXED)[2] for end in ("n0", f"n{count}")}
    loaded, rise = f"n{count // 2 - _pick(rng, 0, 1, 1)}", radius * (1 - cos(half))
    goal = until(loaded, "uy", -rise * (rng.uniform(1.2, 2) if half < 0.4 else 0.6))
    section = {"shape": "rectangle", "b": 0.2, "h": span / rng.uniform(100, 250)}
    analysis = staged({"loads": {"P": 1}, "until": goal}, track=[[loaded, "uy"]])
    return frame(nodes, members, supports, nodal(loaded, fy=-10.0), analysis, ELASTIC, section)


def dome(rng):
    """Two rings round a crown, pinned or rigid at the joints, perfect or as built."""
    sides, radius = int(rng.integers(5, 9)), rng.uniform(5, 12)
    rise, flaw = radius * rng.uniform(0.12, 0.22), _pick(rng, 0.0, 1e-3, 4e-3) * radius
    nodes, members = {"top": (0, 0, rise)}, {}
    keys = {"element": _pick(rng, "truss", "truss", "beam", "corotational")}
    for k in range(sides):
        turn, after = 2 * pi * k / sides, (k + 1) % sides
        inner = np.array([radius / 2 * cos(turn), radius / 2 * sin(turn), 0.75 * rise])
        nodes[f"i{k}"] = inner + flaw * rng.normal(size=3)
        nodes[f"o{k}"] = (radius * cos(turn + pi / sides), radius * sin(turn + pi / sides), 0)
        bars = (f"top-i{k}", f"i{k}-i{after}", f"i{k}-o{k}", f"i{after}-o{k}")
        members |= dict.fromkeys(bars, keys)
    supports = {f"o{k}": PINNED[3] for k in range(sides)}
    goal = until("top", "uz", -rise * rng.uniform(0.4, 0.6))
    section = {"shape": "tube", "d": radius * rng.uniform(0.018, 0.03), "t": 0.006}
    analysis = staged({"loads": {"P": 1}, "until": goal}, track=[["top", "uz"]])
    return frame(nodes, members, supports, nodal("top", fz=-10.0), analysis, ELASTIC, section)


def yielding_truss(rng):
    """A bridge truss, whose like members may yield all at once."""
    panels, width, depth = 2 * int(rng.integers(2, 5)), rng.uniform(2, 4), rng.uniform(2, 3.5)
    nodes = {
        f"{row}{k}": (k * width, depth * (row == "t")) for k in range(panels + 1) for row in "bt"
    }
    bars, crossed = [f"b{k}-t{k}" for k in range(panels + 1)], rng.random() < 0.5
    for k in range(panels):
        webs = [f"t{k}-b{k + 1}", f"b{k}-t{k + 1}"][:: 1 if 2 * k < panels else -1]
        bars += [f"b{k}-b{k + 1}", f"t{k}-t{k + 1}", *webs[: 1 + crossed]]
    members = {bar: {"element": "truss", "section": _pick(rng, "s", "s", "stout")} for bar in bars}
    supports = {"b0": PINNED[2], f"b{panels}": _pick(rng, ["uy"], PINNED[2])}
    loads = {"nodal": [{"node": f"b{k}", "fy": -50.0} for k in range(1, panels)]}
    middle, material = f"b{panels // 2}", STEEL | {"hardening": _pick(rng, 0.0, 0.01)}
    goal = until(middle, "uy", -panels * width / 60)
    analysis = staged({"loads": {"P": 1}, "until": goal}, track=[[middle, "uy"]])
    stout = {"stout": _bar(3e-3)}
    return frame(nodes, members, supports, loads, analysis, material, _bar(2e-3), sections=stout)


def _cable(rng, **keys):
    element = _pick(rng, "cable", "catenary")
    return {"element": element, "material": "rope", "section": "strand", **keys}


def _rigged(nodes, members, supports, loads, area, section=None):
    more = {"materials": {"rope": ROPE}, "sections": {"strand": _bar(area)}}
    analysis = staged({"loads": {"P": 1}})
    return frame(nodes, members, supports, loads, analysis, ELASTIC, section or _bar(area), **more)


def hanging_cable(rng):
    """Drawn straight with slack, or sagging, and pulled about by loads at its nodes."""
    dimension, count = int(_pick(rng, 2, 3)), int(rng.integers(2, 6))
    far = np.array([rng.uniform(30, 200), 0, rng.uniform(-30, 30)])
    at = np.cumsum([0, *rng.uniform(1, 2, count)])
    at /= at[-1]
    points = np.outer(at, far) - np.outer(4 * at * (1 - at), [0, 0, _pick(rng, 0, 0.08) * far[0]])
    nodes = {f"n{i}": point[:: 4 - dimension] for i, point in enumerate(points)}
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1) * _pick(rng, 0.999, 1.0, 1.02)
    ends = zip(pairwise(nodes), lengths, strict=True)
    members = {f"{a}-{b}": _cable(rng, length=length) for (a, b), length in ends}
    down, loads = f"f{'xyz'[dimension - 1]}", []
    for name in list(nodes)[1:-1]:
        sideways = {key: rng.normal() * 3 for key in ("fx", "fy")[: dimension - 1]}
        loads.append({"node": name, down: -rng.uniform(2, 30), **sideways})
    supports = dict.fromkeys(("n0", f"n{count}"), PINNED[dimension])
    return _rigged(nodes, members, supports, {"nodal": loads}, rng.uniform(3e-4, 2e-3))


def guyed_mast(rng):
    """The wind is strong enough to slacken the leeward guys."""
    levels, guys, bay = int(rng.integers(1, 4)), int(_pick(rng, 3, 4)), rng.uniform(10, 18)
    nodes = {f"m{k}": (0, 0, k * bay) for k in range(levels + 1)}
    members = {f"{a}-{b}": {} for a, b in pairwise(nodes)}
    wind = [spread(name, "X", rng.uniform(0.5, 2)) for name in members]
    supports, reach = {"m0": _pick(rng, FIXED[3], [*PINNED[3], "rz"])}, 0.7 * levels * bay
    for g, turn in enumerate(rng.uniform(0, pi) + 2 * pi * np.arange(guys) / guys):
        nodes[f"g{g}"] = (reach * cos(turn), reach * sin(turn), rng.uniform(-2, 2))
        supports[f"g{g}"] = PINNED[3]
        for k in range(1, levels + 1):
            members[f"g{g}-m{k}"] = _cable(rng, tension=rng.uniform(4, 12))
    section = {"shape": "tube", "d": bay / 40, "t": 0.01}
    return _rigged(nodes, members, supports, {"member": wind, "self_weight": 1}, 2e-4, section)


def cable_net(rng):
    """Flat or a saddle, prestressed or not, under an uneven load."""
    size, mesh, warp = int(rng.integers(3, 6)), rng.uniform(2, 4), _pick(rng, 0.0, 0.03)
    middle, pull = (size + 1) / 2, _pick(rng, 0.0, 10.0, 40.0)
    nodes, members, supports, loads = {}, {}, {}, []
    for i, j in product(range(size + 2), repeat=2):
        edges = (i in (0, size + 1)) + (j in (0, size + 1))
        if edges < 2:
            height = warp * mesh * ((i - middle) ** 2 - (j - middle) ** 2)
            nodes[f"n{i}{j}"] = (i * mesh, j * mesh, height)
        if edges == 1:
            supports[f"n{i}{j}"] = PINNED[3]
        elif not edges:
            loads.append({"node": f"n{i}{j}", "fz": -rng.uniform(0, 6), "fx": rng.normal() / 2})
    keys = _cable(rng, weight=0.0, **({"tension": pull} if pull else {}))
    for i, j in product(range(1, size + 1), range(size + 1)):
        members |= dict.fromkeys((f"n{i}{j}-n{i}{j + 1}", f"n{j}{i}-n{j + 1}{i}"), keys)
    return _rigged(nodes, members, supports, {"nodal": loads}, 2e-4)


def stayed_deck(rng):
    count, bay, tower = int(rng.integers(2, 5)), rng.uniform(6, 12), rng.uniform(10, 20)
    nodes = {f"d{k}": (k * bay, 0) for k in range(count + 1)}
    members = {f"{a}-{b}": {} for a, b in pairwise(nodes)}
    loads = [spread(name, "Y", -rng.uniform(0, 25)) for name in members]
    nodes |= {"top": (0, tower), "back": (-0.6 * count * bay, 0)}
    members |= {"d0-top": {}, "back-top": _cable(rng, tension=60.0 * count)}
    members |= {f"top-d{k}": _cable(rng, tension=rng.uniform(20, 80)) for k in range(1, count + 1)}
    supports, section = {"d0": FIXED[2], "back": PINNED[2]}, _tabled("HEB600")
    return _rigged(nodes, members, supports, {"member": loads, "self_weight": 1}, 2e-3, section)


FAMILIES = {
    plane_frame: 40,
    space_frame: 30,
    yielding_plane_frame: 50,
    yielding_space_frame: 20,
    yielding_truss: 20,
    arch: 50,
    dome: 40,
    hanging_cable: 30,
    guyed_mast: 20,
    cable_net: 20,
    stayed_deck: 20,
}
BY_NAME = {family.__name__: family for family in FAMILIES}


def generate(family, seed):
    return BY_NAME[family](np.random.default_rng([seed, len(family)]))
