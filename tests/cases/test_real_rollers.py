"""Rollers with a profile or a tilt, and pins with no clearance."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import stressproof
from analytic import hertz
from analytic.handbook import rollers
from cases.pressing.values import line
from geometry.rollers.profiles import Logarithmic, Tabulated
from stressproof.inputs.sources import one_file
from stressproof.inputs.tables import read_table
from tests.helpers import formulas_of, solver_of

STEEL = 210_000 / 0.91 / 2


def roller(**parameters):
    given = {"roller_radius": 5, "length": 10, "load": 5000}
    return {"model": "roller-line", "parameters": given | parameters}


def test_the_formulas_meet_their_check_values():
    """Palmgren's and ISO's constants are 3.8 % apart in the load. Lundberg's is exact for a half-space."""
    assert rollers.palmgren_approach(1, 1) == 3.84e-5
    ratio = rollers.iso_16281_approach(5000, 10) / rollers.palmgren_approach(5000, 10)
    assert ratio ** (10 / 9) == approx(37310 / 35948, rel=1e-3)
    assert rollers.iso_16281_profile(10, 10) == approx((0.0035, 0))
    assert rollers.iso_16281_profile(35, 10) == approx((0.005, 5))
    # Boussinesq's integral over a strip of Hertz's pressure, 2000 times as long as it is wide.
    across = np.sin((np.arange(4000) + 0.5) / 4000 * math.pi / 2)
    weights = (1 - across**2) / (1 - across**2).sum()
    middle, end = (weights @ np.arcsinh(reach / across) / 4000 / math.pi for reach in (2000, 4000))
    assert rollers.lundberg_approach(1, 4000, 1, 1) == approx(2 * middle, rel=1e-3)
    assert rollers.lundberg_end_drop(1, 4000, 1, 1) == approx(2 * middle - end, rel=1e-3)


@given(st.lists(st.floats(0, 0.1), min_size=2, max_size=8))
def test_a_measured_profile_is_symmetric_and_does_not_overshoot(drops):
    positions, y = np.linspace(0, 5, len(drops)), np.linspace(0, 5, 41)
    profile = Tabulated(positions, drops)
    assert profile(positions) == approx(drops, abs=1e-12)
    assert profile(-y) == approx(profile(y), abs=1e-12)
    assert min(drops) - 1e-12 <= profile(y).min() <= profile(y).max() <= max(drops) + 1e-12


def test_a_logarithmic_profile_ends_at_its_drop():
    drops = Logarithmic(0.0035, 0.05, 5)(np.array([0, 4, 5]))
    assert drops == approx([0, -0.0035 * math.log(1 - 0.64), 0.05], rel=1e-5)


def test_lundberg_s_profile_evens_the_pressure():
    patch = solver_of(roller(profile="logarithmic")).sample(3).solutions["fields"].patches[0]
    along = line(patch, 1)
    inner = patch.pressure[along][patch.points[along, 1] < 4]
    assert inner == approx(hertz.line_contact(500, 1 / 5, STEEL).peak_pressure, rel=0.04)


def test_a_measured_parabola_is_a_crown():
    y = np.linspace(0, 5, 21)
    measured = roller(load=500, profile_positions=list(y), profile_drops=list(y**2 / 1000))
    exact = hertz.point_contact(500, (1 / 5, 1 / 500), STEEL)
    found = solver_of(measured).sample(3).values
    assert (found["highest_pressure"], found["half_length"]) == approx(
        (exact.peak_pressure, exact.semi_major), rel=0.02
    )


@pytest.mark.long
def test_a_tilt_moves_a_crown_s_ellipse_along_the_roller():
    tilt, exact = 0.002, hertz.point_contact(300, (1 / 5, 1 / 300), STEEL)
    found = solver_of(roller(load=300, crown_radius=300, tilt="2 mrad")).sample(3).values
    assert found["highest_pressure"] == approx(exact.peak_pressure, rel=0.01)
    assert found["tilting_moment"] == approx(300 * tilt * 300 / 1000, rel=0.05)


def test_a_plain_roller_that_is_tilted_has_no_peak_and_may_lift_its_middle():
    sample = solver_of(roller(load=500, tilt=0.3)).sample(2)
    assert sample.singular == ["edge_pressure"]
    assert {"highest_pressure", "peak_pressure"} <= sample.withheld.keys()


def test_a_pin_is_solved_down_to_no_clearance_with_no_jump():
    def pressure(clearance):
        return solver_of(roller(counter_radius=-5 - clearance)).sample(8).values["peak_pressure"]

    snug, nearly = pressure(0), pressure(1e-5)
    assert snug == approx(formulas_of(roller(counter_radius=-5))["persson"], rel=0.05)
    assert nearly == approx(snug, rel=2e-3)
    # The whole arc's mesh gives way to the graded one between these.
    steps = np.diff([pressure(clearance) for clearance in (0.001, 0.0015, 0.002, 0.0025)])
    assert steps == approx(steps.mean(), rel=0.05)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"profile_drops": [0, 1e-3]}, "2 values for 0 profile_positions"),
        ({"profile_positions": [0, 4], "profile_drops": [0, 1e-3]}, "to its end at 5 mm"),
        ({"profile_positions": [0, 5], "profile_drops": [0, 8]}, '"5 um"'),
        ({"profile_positions": 5, "profile_drops": [0, 8]}, r"like \[0, 2.5, 5\]"),
        ({"profile_positions": [0, 5], "profile_drops": [0, -1]}, "at least 0"),
        ({"profile": "iso 16281", "profile_load": 10}, "logarithmic"),
        ({"tilt": 0.1, "dimensions": 2}, "needs 3"),
        ({"counter_radius": -5, "tilt": "2'"}, "no clearance"),
        ({"counter_radius": -4.999}, "at most -5 mm"),
    ],
)
def test_impossible_rollers_name_their_mend(parameters, message):
    with pytest.raises(stressproof.InputError, match=message):
        stressproof.calc(roller(**parameters))


def test_a_table_s_first_row_may_be_only_lists(tmp_path):
    (table := tmp_path / "a.csv").write_text("profile_drops, um\t name\n[0, 4]\ta\n[0, 8]\tb\n")
    read = read_table(table, one_file(roller(profile_positions=[0, 5])), 10)
    assert [design["profile_drops"] for _, design in read.designs] == [(0, 0.004), (0, 0.008)]
