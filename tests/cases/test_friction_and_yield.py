"""Balls and rollers with friction, yield, rubber and close seats, against exact and published values."""

import math

import pytest
from pytest import approx

from analytic import indentation
from stressproof.errors import InputError
from tests.helpers import solved, solver_of

MILD = {"youngs_modulus": 200_000, "poisson_ratio": 0.3, "yield_strength": 400}


def ball(own="steel", other="steel", **parameters):
    return {
        "model": "ball-groove",
        "parameters": {"ball_radius": 10, "groove_radius": math.inf, **parameters},
        "materials": {"ball": own, "groove": other},
    }


def roller(own="steel", other="steel", **parameters):
    return {
        "model": "roller-line",
        "parameters": {"roller_radius": 10, "length": 10, "load": 3000, **parameters},
        "materials": {"roller": own, "counter": other},
    }


def values(case, quality="standard"):
    return {name: found.value for name, found in solved(case, quality).quantities.items()}


@pytest.mark.parametrize("share", [0.3, 0.5, 0.9])
def test_cattaneo_and_mindlin_in_the_plane(share):
    found = solved(roller(contact_friction=0.3, tangential_load=share * 900)).quantities
    assert found["stick_half_size"].value == approx(0.18195 * math.sqrt(1 - share), rel=0.02)
    tension = found["max_surface_tension"]
    assert tension.value == approx(2 * 0.3 * 1049.7 * math.sqrt(share), abs=tension.uncertainty)


def test_cattaneo_and_mindlin_in_3d():
    found = solver_of(ball(load=50, contact_friction=0.3, tangential_load=15 * 7 / 8)).sample(4)
    assert found.values["stick_half_size"] == approx(0.14812 / 2, rel=0.03)


def test_spence_s_sphere_sticks_over_half_its_radius():
    soft = {"youngs_modulus": "1 GPa", "poisson_ratio": 0}
    found = values(ball(soft, "rigid", load=0.5, contact_friction=0.2986))
    assert found["stick_half_size"] / found["semi_major"] == approx(0.5, rel=0.03)
    assert found["peak_pressure"] == approx(1.31 * 9.8906, rel=0.01)


def test_a_sliding_cylinder_is_stretched_by_twice_its_friction():
    found = values(roller(contact_friction=0.3, tangential_load="sliding"))
    assert found["max_surface_tension"] == approx(2 * 0.3 * 1049.7, rel=0.02)


def test_a_shear_past_sliding_names_the_limit():
    with pytest.raises(InputError, match="slides at μ·P = 900 N"):
        solved(roller(contact_friction=0.3, tangential_load=1000))


def test_first_yield_is_at_the_pressures_that_johnson_gives():
    modulus = 200_000 / 0.91
    sphere = (1.6128 * 400 * math.pi) ** 3 * 10**2 / (6 * modulus**2)
    assert values(ball(MILD, "rigid", load=10), "draft")["first_yield_load"] == approx(
        sphere, rel=0.015
    )
    cylinder = (1.7937 * 400) ** 2 * math.pi * 10 * 10 / modulus
    assert values(roller(MILD, "rigid"), "draft")["first_yield_load"] == approx(cylinder, rel=0.015)


@pytest.mark.parametrize("w", [2, 10, 100])
def test_a_plastic_sphere_follows_kogut_and_etsion(w):
    sphere = indentation.Sphere(10, 200_000 / 0.91, 400, 0.3)
    found = solver_of(ball(MILD, "rigid", load=sphere.load(w), plastic=True)).sample(14).values
    load, area = indentation.kogut_etsion(found["approach"] / sphere.critical_interference)
    assert sphere.load(w) / sphere.critical_load == approx(load, rel=0.05)
    assert found["semi_major"] ** 2 / (10 * sphere.critical_interference) == approx(area, rel=0.05)
    assert 0 < found["residual_dent"] < found["approach"]


def test_rubber_does_not_lock():
    rubber = {"youngs_modulus": "3.5 MPa", "poisson_ratio": 0.499}
    found = solved(roller(rubber, roller_radius=35, length=28, load=10)).quantities
    right = {
        "max_shear": 0.03835,
        "max_shear_depth": 1.477,
        "half_width": 1.846,
        "peak_pressure": 0.12309,
    }
    for name, value in right.items():
        assert found[name].value == approx(value, abs=found[name].uncertainty)
    solid = {"youngs_modulus": "3 MPa", "poisson_ratio": 0.5}
    assert values(ball(solid, load=0.002), "draft")["peak_pressure"] == approx(0.039562, rel=0.005)


def test_a_cup_with_a_small_patch_is_hertz_s_and_a_wide_one_is_not():
    def cup(load):
        liner = {"youngs_modulus": "1 GPa", "poisson_ratio": 0.4}
        shape = {"ball_radius": 14, "groove_radius": 14.1, "track_radius": -14.1}
        return solved(ball("steel", liner, load=load, **shape), "draft").check("hertz-pressure")

    assert abs(cup(0.02).deviation) < 0.005
    assert cup(2500).deviation < -0.4


def test_a_pin_in_a_close_bore_is_near_persson_s_plane_value():
    found = values(roller(counter_radius=-10.02, length=40, counter_width=20, load=20_000), "draft")
    assert 0.9 * 103 < found["peak_pressure"] < 103


@pytest.mark.long
def test_a_rounded_lip_has_a_finite_peak():
    case = ball(groove_radius=10.02, groove_depth=2, load=8000)
    sharp = solver_of(case).sample(3)
    assert "edge_pressure" in sharp.values.keys() & sharp.singular
    case["parameters"]["edge_radius"] = 1
    found = solved(case, "draft").quantities
    assert "edge_pressure" not in found
    assert found["peak_pressure"].uncertainty < 0.1 * found["peak_pressure"].value
