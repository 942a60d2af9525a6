"""The papers' examples, against values that were printed or recomputed apart from this code."""

import math

import numpy as np
import pytest
from pytest import approx

from analytic import chain_roller, spherical_roller, transformed_pitch, worm_wear
from geometry.cad_shapes.edges import polar
from tests.helpers import formulas_of, solver_of

ALPHA = math.radians(20)
DRIVE = spherical_roller.Drive(40, 5, 5, 5, 0.01)
EXAMPLES = {
    "compensator": {
        "torque": "16.46",
        "axial_force": "147",
        "eq-7": "0.101",
        "eq-7-printed": "0.272",
        "eq-10": "332.5",
        "stress-ratio": "6.35",
        "ball_loss": "0.18",
        "roller_loss": "0.025",
    },
    "compensator-ball": {
        "hertz-pressure": "2111.2",
        "hertz-major": "0.3287",
        "hertz-minor": "0.1011",
    },
    "compensator-roller": {"hertz-pressure": "332.49", "hertz-width": "0.02815"},
    "srp-roller": {
        "overlap_factor": "0.8529",
        "normal_force": "4811.8",
        "curvature_difference": "0.9955",
        "xi": "0.4383",
        "eq-6": "2023.5",
        "eq-10": "95.7",
        "limiting_torque": "181.8",
        "hertz-pressure": "1779",
        "hertz_semi_major": "7.45",
        "allowable_contact": "1960",
        "allowable_shear": "140",
    },
    "chain-printed": {
        "eq-7-printed": "0.997",
        "tooth_width_printed": "21.39",
        "tooth_width": "17.57",
        "flank_length": "3.16",
    },
    "worm-two-pairs": {
        "mesh_force": "3578",
        "flank_radius": "52.33",
        "eq-4": "156.3",
        "usual_diameter_factor": "16.3",
    },
    "worm-three-pairs": {"eq-4": "127.6"},
    "pair-k2-halves": {"eq-6": "0.76", "pitch_factor_limit": "1.53", "helix_angle_needed": "27.5"},
    "pair-kisssoft": {
        **{
            "pinion_s_fn": "101.18",
            "pinion_rho_f": "18.12",
            "pinion_y_f": "1.56",
            "pinion_y_s": "2.06",
        },
        **{
            "wheel_s_fn": "104.13",
            "wheel_rho_f": "17.19",
            "wheel_y_f": "1.44",
            "wheel_y_s": "2.14",
        },
        **{
            "eq-6": "1.115",
            "tangential_force": "779454.9",
            "iso-6336-3-pinion": "113.46",
        },
    },
}


@pytest.mark.parametrize(
    ("case", "name"), [(case, name) for case, values in EXAMPLES.items() for name in values]
)
def test_value_to_its_printed_digits(case, name):
    printed = EXAMPLES[case][name]
    assert f"{formulas_of(case)[name]:.{len(printed.partition('.')[2])}f}" == printed


def test_kisssoft_values_that_its_rounded_inputs_blur():
    found = formulas_of("pair-kisssoft")
    assert (found["pinion_h_fe"], found["wheel_h_fe"]) == approx((64.83, 65.24), rel=1e-3)
    assert found["iso-6336-3-wheel"] == approx(108.94, abs=0.01)


@pytest.mark.parametrize(
    ("teeth", "form", "correction"),
    [(17, 2.97, 1.52), (20, 2.80, 1.55), (30, 2.52, 1.625), (50, 2.32, 1.70), (100, 2.18, 1.79)],
)
def test_handbook_factors_for_a_tip_load(teeth, form, correction):
    found = formulas_of("tooth-k1", teeth=teeth)
    assert (found["y_f"], found["y_s"]) == approx((form, correction), rel=0.01)


@pytest.mark.parametrize(
    ("k", "product", "thicker"), [(1, 4.44, 1), (1.5, 2.74, 1.37), (2, 2.01, 1.74)]
)
def test_method_b_with_a_transformed_pitch(k, product, thicker):
    found = formulas_of("tooth-k1", pitch_factor=k)
    assert (found["y_f"] * found["y_s"], found["s_fn"] / formulas_of("tooth-k1")["s_fn"]) == approx(
        (product, thicker), abs=5e-3
    )


@pytest.mark.parametrize("teeth", [12, 30, 100])
def test_lewis_parabola_touches_the_generated_fillet(teeth):
    solver = solver_of("tooth-k1", teeth=teeth)
    x, y = polar(*solver.gear.fillet(np.linspace(0, 1, 500))).T
    apex = solver.load_point[1] - solver.load_point[0] * solver.force[1] / solver.force[0]
    assert formulas_of("tooth-k1", teeth=teeth)["lewis"] == approx(
        (20_000 * 6 * (apex - y) / (80 * 4 * x**2)).max(), rel=1e-3
    )


def test_contact_stress_uses_the_standards_factors():
    """Z_H = 2.495 and Z_E = 189.8 for unshifted steel spur gears with E = 206,000."""
    steel = {"youngs_modulus": 206_000, "poisson_ratio": 0.3}
    found = formulas_of("pair-k1", pinion=steel, wheel=steel)
    assert found["iso-6336-2"] == approx(
        2.495 * 189.8 * math.sqrt((4 - 1.5298) / 3 * 20_000 / (144 * 80) * 2), rel=5e-4
    )


def test_pitch_limit_and_milling_angles():
    assert transformed_pitch.limit_from_ratio(18, 10, ALPHA, 1) == approx(1.72, abs=5e-3)
    assert transformed_pitch.indexing_angle(9) == 40
    # A standard gap spans 10°, and half the doubled pitch 20°.
    assert transformed_pitch.second_cut_angle(2, 9) == 10
    assert transformed_pitch.second_cut_angle_printed(2, 9) < 0


def test_regression_against_exact_hertz():
    def error(difference):
        return (
            spherical_roller.xi_regression(difference) / spherical_roller.xi_exact(difference) - 1
        )

    assert max(abs(error(step / 50)) for step in range(50)) < 0.02
    assert error(0.99) == approx(0.036, abs=1e-3)


def test_least_roller_radius():
    assert spherical_roller.least_roller_radius(DRIVE, 185, 1960) == approx(4.90, abs=5e-3)
    assert spherical_roller.iterated_roller_radius(
        DRIVE, spherical_roller.limiting_torque(DRIVE, 1960), 1960
    ) == approx(5)
    assert math.isnan(spherical_roller.iterated_roller_radius(DRIVE, 1e6, 1960))


def test_general_contact_stress_reduces_to_the_steel_one():
    general = spherical_roller.contact_stress(
        4811.8,
        spherical_roller.curvature_sum(DRIVE),
        2 * spherical_roller.compliance(210_000, 0.3),
        0.4383,
    )
    assert general == approx(2023.5, rel=2e-4)


def test_chain_half_widths_and_drive_terms():
    assert chain_roller.flank_half_width(8450, 1, 210_000, 12.49, 9.55) == approx(0.849, abs=1e-3)
    assert chain_roller.head_half_width(8450, 1, 210_000, 12.49, 9.55) == approx(0.567, abs=1e-3)
    assert chain_roller.chain_tension(100, 200, 6, 3.8, 1000, 5) == approx(1000 + 223.668 + 95)
    assert chain_roller.drive_efficiency(96, 2, 1, 1) == 0.96
    assert chain_roller.hinge_loss(1000, 5, 25, 100) == 2
    assert chain_roller.bearing_loss(1000, 0.01, 60, 1000) == approx(10 * math.pi / 1000)


@pytest.mark.parametrize(
    ("diameter", "width", "force", "arm"), [(560, 65, 225e3, 0.5), (710, 75, 320e3, 0.6)]
)
def test_hysteresis_factor_on_crane_wheels(diameter, width, force, arm):
    """The paper prints no arms k. These are assumed, as usual values for flat rails."""
    assert chain_roller.measured_hysteresis_factor(arm, force, width, 210_000, diameter) == approx(
        chain_roller.hysteresis_factor(diameter), rel=0.1
    )


def test_worm_life_and_its_two_assumptions():
    assert formulas_of("worm-two-pairs")["pitch_life"] == approx(20_700, abs=50)
    assert formulas_of("worm-three-pairs")["pitch_life"] == approx(30_300, abs=50)
    assert worm_wear.distribution_factor(0.88) == approx(0.80, abs=5e-3)
    assert worm_wear.distribution_factor(1) == approx(math.pi / 4)
    assert formulas_of("worm-two-pairs")["sliding_ratio"] == approx(12, abs=0.2)
