"""The fast path answers to the solver that is written in scikit-fem's forms."""

import pytest
from pytest import approx

from fe.linalg import choice
from tests.helpers import solver_of
from tests.part_helpers import values


@pytest.mark.parametrize(
    ("case", "n"),
    [
        ("compensator-ball", 2),
        ("compensator-roller", 4),
        ("tooth-k1", 3),
        ("worm-two-pairs", 3),
        ("vm63", 4),
    ],
)
def test_the_two_solvers_agree(case, n):
    fast = solver_of(case).sample(n).values
    with choice.using("scikit-fem"):
        plain = solver_of(case).sample(n).values
    assert plain == approx(fast, rel=1e-5)


@pytest.mark.parametrize("loading", ["bending", "torsion"])
def test_they_agree_on_a_wave_round_a_shaft(loading):
    groove = {"shape": "shaft-groove", "loading": loading, "large": 30, "small": 20, "radius": 3}
    case = {"model": "notch", "parameters": groove}
    with choice.using("scikit-fem"):
        plain = values(case, "draft")
    assert values(case, "draft") == approx(plain, rel=1e-5)
