"""Runs one job in OpenSeesPy or xara. A script of its own: xara lives in another Python, and a
linear solver that does not suit a model may end the process."""

import contextlib
import json
import sys
import time
from importlib import metadata

MEMORY = 8 << 30  # a band solver would take all there is


def build(job):
    if job["program"] == "xara":
        import xara

        program = xara.Model(ndm=3, ndf=job["freedoms"])
    else:
        import openseespy.opensees as program

        program.model("basic", "-ndm", 3, "-ndf", job["freedoms"])
    for name, *arguments in job["commands"]:
        getattr(program, name)(*arguments)
    program.constraints("Plain")
    program.numberer(job["numberer"])
    program.system(job["system"])
    program.test("NormUnbalance", job["tolerance"], 50)
    program.algorithm("Newton")
    program.integrator(*job["integrator"])
    program.analysis("Static")
    return program


def run(job):
    """Only the calls that analyse are timed."""
    program = build(job)
    seconds, iterations, path = 0.0, 0, []
    for _ in range(job["steps"]):
        start = time.perf_counter()
        if program.analyze(1) != 0:
            break
        seconds += time.perf_counter() - start
        iterations += program.testIter()
        path.append([program.getTime(), program.nodeDisp(*job["track"])])
    version = metadata.version(job["program"].lower())
    return {"seconds": seconds, "iterations": iterations, "path": path, "version": version}


if __name__ == "__main__":
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    print("\n" + json.dumps(run(json.load(sys.stdin))), flush=True)
