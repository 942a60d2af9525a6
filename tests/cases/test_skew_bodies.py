"""Two bodies at any angle, of which half is meshed."""

import shutil

import numpy as np
import pytest
from pytest import approx

from benchmarks import ccx
from benchmarks.two_bodies import pair
from fe.linalg import choice
from stressproof.exports.deck import deck
from tests.helpers import solved, solver_of


@pytest.mark.parametrize("seed", [1, 2])
def test_seeded_pairs_meet_exact_hertz(seed):
    result = solved(pair(seed))
    for name, within in (("hertz-pressure", 0.003), ("hertz-major", 0.007), ("hertz-minor", 0.007)):
        assert abs(result.check(name).deviation) < within
        assert result.check(name).error_bar < 0.015


def test_the_cut_moves_as_its_own_image_and_both_solvers_agree():
    sample = solver_of(pair(3)).sample(2)
    state = sample.solutions["fields"].bodies["first"]
    turn = state.body.solid.half_turn
    assert state.body.points[turn.leader] * turn.signs == approx(state.body.points, abs=1e-9)
    assert state.displacement[turn.leader] * turn.signs == approx(state.displacement, abs=1e-12)
    assert np.abs(state.displacement[turn.follows, 1]).max() > 0  # No mirror would let it.
    with choice.using("scikit-fem"):
        assert solver_of(pair(3)).sample(2).values == approx(sample.values, rel=1e-5)


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
def test_calculix_takes_the_ties(tmp_path):
    solution = solver_of(pair(3)).sample(1).solutions["fields"]
    run = ccx.run_ccx(deck(solution, "skew"), tmp_path, threads=1)
    assert ccx.travel(run, solution) == approx(solution.travel, rel=0.02)


@pytest.mark.parametrize("angle", [14, 50])
@pytest.mark.long
def test_hertz_is_inside_the_bars_of_crossed_cylinders(angle):
    radii = {"first_radii": [8, "inf"], "second_radii": [8, "inf"]}
    result = solved(
        {"model": "two-bodies", "parameters": radii | {"angle": angle, "load": 0.2}}, "draft"
    )
    for check in result.checks:
        assert not check.id.startswith("hertz") or abs(check.deviation) < check.error_bar, check.id
