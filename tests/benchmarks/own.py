"""Solves one model with Corota in a process of its own, so that its memory can be measured."""

import cProfile
import json
import pstats
import sys
import time
from pathlib import Path

import psutil

from core.analysis.run import solve
from core.files.model_file import model_from_dict
from core.system.factorisation import Pattern


def peak_memory():
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":  # where getrusage would count the parent's peak too
        status = Path("/proc/self/status").read_text()
        return 1024 * int(status.partition("VmHWM:")[2].split()[0])
    import resource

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


def measure(job):
    model, factorise, spent = model_from_dict(job["model"]), Pattern.factorise, []

    def timed(pattern, *arguments, **options):
        start = time.perf_counter()
        factor = factorise(pattern, *arguments, **options)
        spent.append((pattern.n, time.perf_counter() - start))
        return factor

    solve(model_from_dict(job["warm_up"]), "main")  # loads the kernels
    if job.get("profile"):
        return profile(model)
    Pattern.factorise = timed
    resting, times = psutil.Process().memory_info().rss, []
    for _ in range(job["repeats"]):
        result = None
        spent.clear()
        start = time.perf_counter()
        result = solve(model, "main")
        times.append(time.perf_counter() - start)
    moves = result.displacement(*result.tracked[0])
    return {
        "seconds": min(times),
        "status": result.status,
        "message": result.message,
        "iterations": sum(step.iterations for step in result.steps),
        "unstable": sum(not step.stable for step in result.steps),
        "freedoms": max(spent)[0],
        "factorising": sum(seconds for _, seconds in spent),
        "memory": peak_memory(),
        "resting": resting,
        "path": list(zip(result.factors.tolist(), moves.tolist(), strict=True)),
    }


if __name__ == "__main__":
    print(json.dumps(measure(json.load(sys.stdin))))
