"""The spherical roller transmission with friction, a pitch error, a rounded lip and yield."""

import math

from pytest import approx

from cases.srp_drive.whole import Whole
from cases.srp_roller import seated
from tests.helpers import solver_of


def at_mid_slope(**changes):
    solver = solver_of("srp-drive", **changes)
    return Whole(solver.p, solver.materials, solver.zone, 1).solve(0.0)[0]


def test_friction_balances_torque_and_power_and_a_leading_roller_takes_more():
    exact = at_mid_slope(contact_friction=0.05)
    assert exact.torque == approx(200, rel=1e-4)
    assert exact.friction_loss > 0.1
    assert exact.input_power == approx(1 + exact.friction_loss, rel=0.005)
    assert exact.loads[0].force == approx(exact.loads[3].force, rel=1e-3)
    faulty = at_mid_slope(contact_friction=0.05, pitch_error=0.01)
    assert faulty.loads[0].force > 1.05 * exact.loads[0].force > faulty.loads[3].force


def test_rollers_that_spin_in_their_bores_lose_less_and_the_power_balances():
    held, free = (at_mid_slope(contact_friction=0.05, bore_friction=f) for f in (0.05, 0.005))
    assert not held.rates[0]
    assert free.rates[0]
    assert free.friction_loss < 0.5 * held.friction_loss
    assert free.input_power == approx(1 + free.friction_loss, rel=0.005)


def test_a_rounded_lip_has_a_peak_on_it_and_no_singular_edge():
    solver = solver_of("srp-drive", edge_radius=1)
    model, flank = seated.Seated(solver.p, solver.materials, fine_neck=False), solver.p.flank()
    patch = model.press(flank, 3300, math.radians(58), 2).solution.patches[0]
    found = seated.pressures(patch)
    assert list(found) == ["peak_pressure"]
    assert found["peak_pressure"] > 2 * seated.pressure_at(patch, math.radians(58))
    assert seated.angles(patch)[patch.pressure.argmax()] > flank.shoulders[0]


def test_yield_flattens_the_pressure_and_a_second_load_leaves_the_dent():
    found = solver_of("srp-roller-plastic").sample(2).values
    assert 1.79 * 700 < found["peak_pressure"] < 2.8 * 700  # Between first and full yield.
    assert found["residual_dent"] > 1e-3
    assert found["second_dent"] == approx(found["residual_dent"], rel=0.01)
