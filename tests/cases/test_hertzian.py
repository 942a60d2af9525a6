import pytest
from pytest import approx

from benchmarks.hertz_accuracy import LIMITS, random_case
from tests.helpers import formulas_of, solved, solver_of


@pytest.mark.parametrize("seed", [0, 1, 8])
def test_random_small_patches_match_hertz(seed):
    result = solved(random_case(seed))
    for name, limit in LIMITS.items():
        assert abs(result.check(name).deviation) <= limit
    assert result.check("hertz-pressure").error_bar <= 0.01


@pytest.mark.parametrize("counter", ["inf", 3, 100, -6])
def test_line_contact_matches_hertz(counter):
    result = solved("compensator-roller", counter_radius=counter, counter="bronze", load=20)
    assert [
        result.check(name).deviation for name in ("hertz-pressure", "hertz-width", "hertz-shear")
    ] == approx([0] * 3, abs=0.01)


def test_a_rollers_shear_exceeds_the_half_spaces_by_the_disc_term():
    """A disc under diametral load has a uniform tension F/(π·R·l) across the load's line."""
    check = solved("compensator-roller", load=14_700).check("hertz-shear")
    assert check.fe_value - check.formula_value == approx(14_700 / (2 * 3.1416 * 5 * 10), rel=0.15)


def test_published_benchmarks():
    assert solver_of("vm63").sample(6).values["semi_major"] == approx(1.010, rel=0.01)
    found = solver_of("nafems-contact-1").sample(12).values
    assert (found["half_width"], found["peak_pressure"]) == approx((6.21, 3585.4), rel=5e-3)


@pytest.mark.parametrize("guess", [0.2, 5])
def test_fe_does_not_depend_on_the_formulas_guess(guess):
    solver = solver_of("compensator-roller")
    solver.focus.sizes = [guess * solver.focus.sizes[0]]
    assert solver.sample(12).values["peak_pressure"] == approx(332.49, rel=1e-3)


def test_a_patch_over_the_grooves_edge_is_singular_there():
    result = solved("compensator-ball", (2, 3, 4), groove_radius=3.01, groove_depth=0.3, load=1000)
    assert result.quantities["edge_pressure"].value is None
    assert any("over the groove's edge" in warning for warning in result.warnings)


def test_crowned_roller_matches_elliptical_hertz():
    solver = solver_of("compensator-roller-crowned")
    assert solver.sample(4).values["peak_pressure"] == approx(
        formulas_of("compensator-roller-crowned")["hertz-pressure"], rel=0.01
    )


def test_sharp_roller_ends_are_singular_and_rounded_ones_are_not():
    sharp = solver_of("compensator-roller-plain").sample(3)
    assert sharp.singular == ["edge_pressure"]
    assert sharp.values["peak_pressure"] == approx(332.49, rel=0.02)
    rounded = solver_of("compensator-roller-plain", edge_radius=0.5).sample(2)
    assert not rounded.singular
    assert rounded.values["edge_pressure"] > 1.5 * rounded.values["peak_pressure"]
