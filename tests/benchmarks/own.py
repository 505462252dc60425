"""Solves one model with Corota in a process of its own, so that its memory can be measured."""

import cProfile
import json
import pstats
import resource
import sys
import time
from pathlib import Path

import numpy as np
import psutil

from core.analysis.corrector import TOLERANCE
from core.analysis.run import Run, solve
from core.files.model_file import model_from_dict
from core.model.geometry import extent
from core.system.factorisation import Pattern


def peak_memory():
    if sys.platform == "linux":  # where getrusage would count the parent's peak too
        status = Path("/proc/self/status").read_text()
        return 1024 * int(status.partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def profile(model):
    """The functions that take most time themselves; a kernel's time may show in its caller."""
    profiler = cProfile.Profile()
    profiler.runcall(solve, model, "main")
    stats = pstats.Stats(profiler)
    ranked = sorted(stats.stats.items(), key=lambda item: -item[1][2])
    return [
        [f"{Path(file).stem}.{name}" if line else name, calls, seconds / stats.total_tt]
        for (file, line, name), (_, calls, seconds, *_) in ranked[:25]
    ]


def loosest_tolerance(result):
    """The most out-of-balance force or moment that Corota would accept in any equation."""
    size, forces = extent(result.mesh.points), np.zeros(6)
    for step in result.steps:
        forces = np.maximum(forces, np.abs(step.end_forces).max(axis=(0, 1)))
    largest = max(forces[:3].max(), forces[3:].max() / size)
    return TOLERANCE * largest * (max(size, 1.0) if forces[3:].any() else 1.0)


def measure(job):
    model, factorise, spent = model_from_dict(job["model"]), Pattern.factorise, []

    def timed(pattern, *arguments, **options):
        start = time.perf_counter()
        factor = factorise(pattern, *arguments, **options)
        spent.append((pattern.n, time.perf_counter() - start))
        return factor

    solve(model_from_dict(job["warm_up"]), "main")  # loads the kernels
    if job["profile"]:
        return profile(model)
    Pattern.factorise = timed
    resting, runs = psutil.Process().memory_info().rss, []
    while len(runs) < job["repeats"] and sum(run["seconds"] for run in runs) < job["budget"]:
        run = Run(model, "main")
        spent.clear()
        start = time.perf_counter()
        marks = [(time.perf_counter(), len(spent)) for _ in run]
        seconds = time.perf_counter() - start
        (first, before), (last, after) = marks[1], marks[-1]
        factorising = sum(each for _, each in spent)
        iteration = (last - first) / (after - before)
        runs.append({"seconds": seconds, "factorising": factorising, "iteration": iteration})
    result = run.result
    moves = result.displacement(*result.tracked[0])
    return min(runs, key=lambda own: own["seconds"]) | {
        "status": result.status,
        "message": result.message,
        "iterations": sum(step.iterations for step in result.steps),
        "tolerance": float(loosest_tolerance(result)),
        "freedoms": max(spent)[0],
        "memory": peak_memory(),
        "resting": resting,
        "path": list(zip(result.factors.tolist(), moves.tolist(), strict=True)),
    }


if __name__ == "__main__":
    print(json.dumps(measure(json.load(sys.stdin))))
