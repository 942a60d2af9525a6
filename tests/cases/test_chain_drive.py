"""All the rollers of a chain on its sprocket."""

import math

import numpy as np
import pytest
from pytest import approx

from analytic import chain_statics
from geometry.chains.sprocket import Sprocket
from geometry.errors import Impossible
from stressproof import InputError
from tests.helpers import formulas_of, solver_of


def drive(**parameters):
    return {"model": "chain-drive", "parameters": {"chain": "20A", "teeth": 16} | parameters}


@pytest.mark.parametrize(("form", "teeth"), [("gost", 16), ("ansi", 23), ("iso", 11)])
def test_stiff_links_meet_rigid_statics_on_the_angles_that_are_found(form, teeth):
    case = drive(tension=2000, slack_tension=100, link_stiffness=1e9, tooth_form=form, teeth=teeth)
    gaps, positions = solver_of(case)._through_a_pitch(3)
    seated = positions[0]  # Roller 1 has just seated, and the chain turns fully at roller 2.
    tension = 2000
    for force, angle in list(zip(seated.sizes, seated.pressure_angles(gaps.angle), strict=False))[
        2:5
    ]:
        assert force == approx(chain_statics.roller_force(tension, gaps.angle, angle), rel=0.03)
        tension = chain_statics.next_tension(tension, gaps.angle, angle)


def test_a_new_ansi_chain_has_the_standard_s_angle_and_hertz_s_pressure():
    case = drive(tension=8450, tooth_form="ansi")
    found = solver_of(case).sample(6).values
    assert found["pressure_angle"] == approx(35 - 120 / 16, abs=1)
    assert found["largest_roller_force"] == approx(0.4996 * 8450, rel=0.015)
    assert found["peak_pressure"] == approx(formulas_of(case)["hertz"], rel=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_the_bore_holds_the_torque_of_the_strands(seed):
    random = np.random.default_rng(seed)
    tight = random.uniform(1000, 9000)
    slack = tight * random.uniform(0.02, 0.4)
    teeth, wrap = int(random.integers(10, 25)), random.uniform(120, 220)
    sample = solver_of(drive(tension=tight, slack_tension=slack, teeth=teeth, wrap=wrap)).sample(3)
    state = sample.solutions["fields"].bodies["sprocket"]
    (x, y), (along, up) = state.body.points.T, state.reactions.T
    radius = 31.75 / (2 * math.tan(math.pi / teeth))
    assert x @ up - y @ along == approx((tight - slack) * radius, rel=0.04)


def test_a_worn_chain_climbs_its_teeth_and_rolls_further():
    new, worn = (solver_of(drive(tension=8450, elongation=e)).sample(3).values for e in (0, 0.015))
    assert worn["pressure_angle"] < new["pressure_angle"] - 4
    assert worn["rolling_loss"] > 2 * new["rolling_loss"]


def test_power_and_speed_give_the_tension_of_eq_1():
    found = formulas_of(drive(power="10 kW", speed=300, mass_per_metre=3.8, centre_distance=1000))
    speed = 300 * 16 * 31.75 / 60_000
    assert found["chain_tension"] == approx(10_000 / speed + 6 * 3.8 * 9.81 + 3.8 * speed**2)
    assert 0.97 < found["drive_efficiency"] < 0.99


@pytest.mark.parametrize("teeth", [9, 17, 60])
def test_the_tips_are_the_standards(teeth):
    ansi, iso = (Sprocket(31.75, 19.05, 18.9, teeth, form=form) for form in ("ansi", "iso"))
    tip = [2 * np.linalg.norm(one.gap(np.array([one.side_length]))) for one in (ansi, iso)]
    assert tip[0] <= 31.75 * (0.6 + 1 / math.tan(math.pi / teeth)) + 1e-6
    assert 31.75 * (1 - 1.6 / teeth) <= tip[1] - iso.pitch_diameter + 19.05 <= 1.25 * 31.75
    assert math.degrees(ansi.pressure_angle) == approx(35 - 120 / teeth)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({}, "power and speed"),
        ({"power": 3}, "speed"),
        ({"tension": 100, "slack_tension": 200}, "drives nothing"),
        ({"tension": 1e5}, "break|patch"),
        ({"tension": 100, "roller_diameter": 9.55}, "not the pin's"),
    ],
)
def test_what_is_refused(parameters, cause):
    with pytest.raises(InputError, match=cause):
        formulas_of(drive(**parameters))


def test_a_chain_that_jumps_is_refused():
    case = drive(tension=5000, slack_tension=0.01, elongation=0.03, teeth=40, wrap=90)
    with pytest.raises(Impossible, match="jumps"):
        solver_of(case).sample(3)
