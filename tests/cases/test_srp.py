import math

import numpy as np
import pytest
from pytest import approx

from cases.srp_drive.whole import Whole
from tests.helpers import formulas_of, solver_of

OTHER_DESIGNS = [
    {
        "periods": 3,
        "sphere_radius": 25,
        "amplitude": 4,
        "roller_radius": 4,
        "groove_clearance": 0.008,
        "torque": 50,
    },
    {
        "periods": 12,
        "sphere_radius": 100,
        "amplitude": 6,
        "roller_radius": 7,
        "groove_clearance": 0.7,
        "torque": 800,
    },
]


def test_roller_matches_the_plain_ball_in_the_same_groove():
    """Another generator, with no stem, meshes the same conformal contact."""
    ball = {
        "ball_radius": 5,
        "groove_radius": 5.01,
        "track_radius": -45.01,
        "groove_depth": 3.5,
        "load": 4811.8,
    }
    plain = (
        solver_of({"model": "ball-groove", "parameters": ball}).sample(5).values["peak_pressure"]
    )
    found, expected = solver_of("srp-roller").sample(3).values, formulas_of("srp-roller")
    assert found["peak_pressure"] == approx(plain, rel=0.01)
    assert (found["mean_neck_shear"], found["mean_bearing_stress"]) == approx(
        (expected["eq-10"], expected["eq-13"]), rel=1e-4
    )
    assert found["neck_bending"] == approx(4811.8 * 3 / (math.pi * 8**3 / 32), rel=2e-3)


def test_a_small_patch_on_the_roller_matches_hertz():
    design = {**OTHER_DESIGNS[1], "torque": 10}
    assert solver_of("srp-roller", **design).sample(3).values["peak_pressure"] == approx(
        formulas_of("srp-roller", **design)["hertz-pressure"], rel=0.01
    )


def test_a_shallow_groove_gets_a_warning_and_a_singular_edge():
    sample = solver_of("srp-roller", groove_depth=1.5).sample(2)
    assert "edge_pressure" in sample.values.keys() & sample.singular
    assert "over the groove's edge" in sample.warnings[0]


@pytest.mark.parametrize("design", [{}, *OTHER_DESIGNS])
def test_roller_forces_carry_the_torque(design):
    """The plain version: each force, on the lever that the track's slope gives it."""
    solver = solver_of("srp-drive", **design)
    track = solver.p.track
    position, _ = Whole(solver.p, solver.materials, solver.zone, 1).solve(0.0)
    assert position.torque == approx(solver.p.torque, rel=1e-3)
    levers = [
        np.cross(*track.frame(np.array(2 * math.pi * k / track.rollers))[:2])
        @ track.generator(0.0)[:, 2]
        for k in range(track.rollers)
    ]
    plain = sum(
        load.force * math.sin(load.angle) * track.radius * abs(lever)
        for load, lever in zip(position.loads, levers, strict=True)
    )
    assert plain / 1000 == approx(solver.p.torque, rel=0.04)
