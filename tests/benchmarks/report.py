"""The benchmark's figures as Markdown."""

import os
import platform
from pathlib import Path

from core.system.factorisation import cores
from tests.benchmarks.figures import FASTER

VERDICTS = {True: "met", False: "**missed**", None: "not measured"}
PEERS = ("xara", "OpenSeesPy")


def _table(headers, rows):
    lines = [headers, ["---"] * len(headers), *rows] if rows else []
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _processor():
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor() or platform.machine()


def _setting(races, load):
    versions = {
        name: answer["version"] for race in races for name, answer in race.peers.items() if answer
    }
    text = f"Measured on {cores()} cores of {_processor()} under {platform.system()}"
    text += f", with Python {platform.python_version()}"
    text += "".join(f", {name} {version}" for name, version in versions.items()) + "."
    if kernels := os.environ.get("OPENBLAS_CORETYPE"):
        text += f" OpenBLAS used its {kernels} kernels."
    if load > cores() / 2:
        text += f" The machine was busy (load {load:.1f}), so these figures are rough."
    return text


def _race_row(race):
    def cell(answer):
        seconds = race.time(answer)
        time = f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.0f} ms"
        return time if race.per_iteration else f"{time} ({answer['iterations']})"

    peers = []
    for name in PEERS:
        if answer := race.peers.get(name):
            peers.append(f"{cell(answer)}, {answer['choice']['system']}")
        else:
            peers.append("did not finish" if name in race.peers else "not run")
    title = race.title + (", one iteration" if race.per_iteration else "")
    compared = ["", "", ""]
    if race.finished:
        difference = f"{race.difference:.0e}" + ("" if race.agrees else " **disagrees**")
        reusing = "" if race.per_iteration else f"{race.ratio_if_reusing:.1f}×"
        compared = [difference, f"{race.ratio:.1f}×", reusing]
    freedoms = f"{race.ours['freedoms']:,}"
    return [title, freedoms, cell(race.ours), *peers, *compared, VERDICTS[race.met]]


def profile_table(profile, rows=8):
    lines = [[f"`{name}`", f"{calls:,}", f"{share:.0%}"] for name, calls, share in profile[:rows]]
    return _table(["function", "calls", "share of the time"], lines)


def load_average():
    return os.getloadavg()[0] if hasattr(os, "getloadavg") else 0.0


def markdown(races, figures, load):
    headers = ["model", "freedoms", "Corota (iterations)", *PEERS, "difference", "speed"]
    headers += ["speed against `KrylovNewton`", f"{FASTER:g}× the faster peer"]
    parts = [
        _setting(races, load),
        _table(headers, [_race_row(race) for race in races]),
        _table(
            ["work", "measured", "target", "verdict"],
            [[each.work, each.measured, each.target, VERDICTS[each.met]] for each in figures],
        ),
    ]
    profiles = [(race.title, race.profile) for race in races]
    profiles += [(figure.work, figure.profile) for figure in figures]
    for title, profile in profiles:
        if profile:
            parts += [f"Profile of the miss in “{title}”:", profile_table(profile)]
    return "\n\n".join(filter(None, parts))
