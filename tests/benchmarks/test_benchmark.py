"""The benchmark compares like with like. Nothing here is timed."""

import sys

import pytest

from core.analysis.run import solve
from core.files.model_file import model_from_dict
from tests.benchmarks import structures
from tests.benchmarks.contestants import ROOT, ask, disagreement
from tests.benchmarks.translation import peer_job


@pytest.mark.skipif(sys.platform == "win32", reason="the benchmark needs POSIX")
@pytest.mark.parametrize(
    "data",
    [structures.space_frame(1, 4, 2), structures.cable_net(6), structures.lattice_dome(3)],
    ids=["frame", "net", "dome"],
)
def test_the_peer_gets_the_same_model(data, opensees):
    model = model_from_dict(data)
    result = solve(model)
    ours = list(zip(result.factors, result.displacement(*result.tracked[0]), strict=True))
    job = peer_job(model, "Corotational") | {
        "program": "OpenSeesPy",
        "choice": {"system": "BandGeneral", "numberer": "RCM", "algorithm": "Newton"},
        "tolerance": 1e-6,
        "patience": 600,
        "repeats": 1,
        "budget": 1,
    }
    (theirs,) = ask([sys.executable, ROOT / "tests" / "benchmarks" / "peer.py"], job)
    assert disagreement(ours, theirs["path"]) < 2e-3


def test_one_stray_step_is_a_disagreement():
    ours = [(0.0, 0.0), (0.5, 1.0), (1.0, 4.0)]
    assert disagreement(ours, [(0.5, 1.2), (1.0, 4.0)]) == pytest.approx(0.05)
