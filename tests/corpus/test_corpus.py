"""A few of each family. `python -m tests.corpus` runs them all."""

import pytest

from tests.corpus.judging import BALANCED, judge
from tests.corpus.models import BY_NAME


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("family", BY_NAME)
def test_it_finishes_in_equilibrium_on_default_settings(family, seed):
    verdict = judge(family, seed, compare=False)
    assert verdict.finished, verdict.message
    assert verdict.imbalance < BALANCED


def test_a_layered_frame_gets_past_the_kink_where_its_last_hinge_forms():
    assert judge("yielding_plane_frame", 36, compare=False).finished
