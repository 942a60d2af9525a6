import pytest
from pytest import approx

from tests.helpers import formulas_of, solved, solver_of


@pytest.mark.parametrize(
    "chain",
    [
        {},
        {"pitch": 12.7, "roller_diameter": 8.51, "inner_width": 7.75, "teeth": 9, "load": 1500},
        {
            "pitch": 50.8,
            "roller_diameter": 28.58,
            "inner_width": 31.75,
            "teeth": 60,
            "load": 20_000,
        },
        {"bore": 13.7},
    ],
)
def test_chain_matches_hertz_and_the_moment_of_its_pressure(chain):
    found, expected = (
        solver_of("chain-real", **chain).sample(6).values,
        formulas_of("chain-real", **chain),
    )
    assert [found[name] for name in ("flank_pressure", "head_pressure", "flank_arm")] == approx(
        [expected[name] for name in ("hertz-flank", "hertz-head", "eq-3")], rel=0.015
    )


def test_chain_example_as_printed_has_the_papers_efficiency():
    assert solver_of("chain-printed").sample(6).values["rolling_efficiency"] == approx(
        0.997, abs=5e-4
    )


@pytest.mark.parametrize(
    "worm",
    [
        {},
        {
            "module": 2,
            "starts": 1,
            "ratio": 40,
            "diameter_factor": 12,
            "power": 0.1,
            "allowed_wear": 0.3,
        },
        {"module": 12, "starts": 4, "ratio": 8, "power": 40, "allowed_wear": 1},
    ],
)
def test_worm_wear_follows_from_the_pressure_distribution(worm):
    found, expected = (
        solver_of("worm-two-pairs", **worm).sample(6).values,
        formulas_of("worm-two-pairs", **worm),
    )
    assert (found["pitch_pressure"], found["life"]) == approx(
        (expected["eq-4"], expected["eq-12-hertz"]), rel=0.015
    )


def test_halving_the_wear_step_changes_life_by_under_one_per_cent():
    lives = [
        solver_of("worm-two-pairs", wear_steps=steps).sample(6).values["stepped_life"]
        for steps in (4, 8)
    ]
    assert lives[0] == approx(lives[1], rel=0.01)


def test_an_efficiency_is_judged_by_its_loss():
    result = solved("chain-real", "draft")
    assert result.check("eq-7-printed").formula_value == approx(0.998, abs=1e-3)
    assert result.check("eq-7-printed").deviation == approx(result.check("loss-printed").deviation)
    assert result.check("eq-7-printed").verdict == "disagrees"
