"""The standards' factors against published calculations."""

import math

import numpy as np
import pytest
from pytest import approx

import stressproof
from analytic import gears
from analytic.gear_rating import iso_6336_1, iso_6336_3
from tests.helpers import formulas_of, gear_pair

# ISO/TR 6336-30:2022, example 1, with the generating profile shifts.
EXAMPLE = {
    "module": 8,
    "teeth": [17, 103],
    "helix_angle": 15.8,
    "profile_shift": [0.1178, -0.0275],
    "face_width": 100,
    "centre_distance": 500,
    "tip_diameter": [159.66, 872.35],
    "dedendum": 1.4,
    "rack_tip_radius": 0.39,
    "torque": 9000,
}
# The NREL 5 MW gearbox, stage 2, planet and ring, as KISSsoft reports it by ISO 6336:2006.
RING = {
    "module": 21,
    "teeth": [36, -93],
    "profile_shift": [0.5039, 0.1171],
    "tip_diameter": [815.663, -1906.081],
    "centre_distance": -584,
    "cutter_tip_radius": 0.3,
    "face_width": 550,
    "torque": 285900.438 * 0.378,
}
STEEL = {"youngs_modulus": 206000, "poisson_ratio": 0.3}


@pytest.mark.parametrize("hand", [1, -1])
def test_both_editions_on_the_standards_own_example(hand):
    found = formulas_of(gear_pair(STEEL, **{**EXAMPLE, "helix_angle": hand * 15.8}))
    assert found["iso-6336-2"] == approx(1206.58, rel=1e-4)
    assert (found["iso-6336-3-2019-pinion"], found["iso-6336-3-2019-wheel"]) == approx(
        (350, 339), rel=1e-3
    )
    assert found["iso-6336-3-pinion"] == approx(401.3, rel=1e-3)


def test_stiffness_of_the_standards_own_example():
    found = formulas_of(gear_pair(STEEL, **{**EXAMPLE, "profile_shift": [0.145, 0]}))
    assert found["iso_single_stiffness"] == approx(12.37047, rel=1e-4)
    assert found["iso_mesh_stiffness"] == approx(17.46485, rel=1e-3)
    assert iso_6336_1.face_stiffness(17.46485) == approx(14.84512, rel=1e-5)


def test_ring_meets_kisssoft():
    found = formulas_of(gear_pair(STEEL, **RING))
    webbed = 1 + math.log(0.25) / (5 * math.exp(3.53 / 5))  # C_R: the report's ring is not solid.
    printed = {
        "real_contact_ratio": 1.618,
        "iso-6336-2": 312.44,
        "wheel_s_fn": 56.76,
        "wheel_h_fe": 30.32,
        "pinion_s_fn": 47.70,
        "pinion_rho_f": 8.69,
        "pinion_h_fe": 18.48,
        "iso-6336-3-pinion": 61.98,
        "iso_single_stiffness": 14.053 / webbed,
        "iso_mesh_stiffness": 20.563 / webbed,
    }
    assert {key: found[key] for key in printed} == approx(printed, rel=1e-3)
    factors = found["wheel_y_f"], found["wheel_rho_f"], found["wheel_y_s"]
    assert factors == approx((1.20, 8.78, 2.34), abs=0.006)
    assert found["iso-6336-3-wheel"] == approx(69.12, rel=3e-3)


@pytest.mark.parametrize("teeth", [-50, -93, -200])
@pytest.mark.parametrize("rounding", [0.1, 0.3, 0.45])
def test_a_ring_s_fillet_is_never_sharper_than_its_cutter(teeth, rounding):
    tooth = gears.Tooth(teeth, teeth + 2, 0.1, rack_tip_radius=rounding)
    assert iso_6336_3.ring_root_2006(tooth, teeth + 0.5, 30).fillet_radius > rounding


@pytest.mark.parametrize(
    ("case", "key"),
    [(RING | {"cutter_teeth": 30}, "cutter_tip_radius"), (EXAMPLE, "rack_tip_radius")],
)
def test_a_rounding_that_is_printed_to_two_places_is_full_round(case, key):
    def notes(rounding):
        return " ".join(stressproof.calc(gear_pair(**case | {key: rounding})).warnings)

    just_over = next(r for r in np.arange(0.3, 0.7, 0.004) if "full-round" in notes(r))
    with pytest.raises(stressproof.InputError, match="does not fit"):
        notes(just_over + 0.006)


def test_ring_section_of_2019():
    tooth = gears.Tooth(-93, -1906.081 / 21, 0.1171, rack_tip_radius=0.3)
    root = iso_6336_3.ring_root_2019(tooth, gears.single_contact_diameter(tooth, 1.618), 30)
    assert [21 * size for size in (root.thickness, root.fillet_radius, root.arm)] == approx(
        [57.49, 7.78, 30.35], rel=2e-3
    )


@pytest.mark.parametrize(
    ("teeth", "factors"),
    [
        ((21, 55), (0.34, 0.40)),
        ((26, 55), (0.37, 0.41)),
        ((35, 55), (0.40, 0.42)),
        ((55, 55), (0.43, 0.43)),
        ((21, 135), (0.35, 0.43)),
        ((26, 135), (0.38, 0.44)),
        ((35, 135), (0.41, 0.45)),
        ((55, 135), (0.45, 0.47)),
    ],
)
def test_agma_j_meets_its_table(teeth, factors):
    """AGMA's tables have a tool radius of 0.25, and each tooth thinned by 0.024 modules."""
    found = formulas_of(
        gear_pair(
            module=1, teeth=teeth, face_width=10, torque=1, rack_tip_radius=0.25, backlash=0.048
        )
    )
    assert (found["pinion_j"], found["wheel_j"]) == approx(factors, abs=0.015)


def test_undercut_teeth_are_rated_with_their_real_contact_ratio():
    found = formulas_of(gear_pair(module=1.4556, teeth=[10, 80], face_width=23.4, torque=0.4))
    assert (found["real_contact_ratio"], found["iso-6336-3-pinion"]) == approx(
        (1.093, 8.23), rel=1e-3
    )


def test_factors_are_continuous_where_their_ranges_meet():
    assert iso_6336_3.rim_factor(1.1999, 1) == approx(1, abs=1e-3)
    assert iso_6336_3.rim_factor(0.5, 1) == approx(2.4, abs=2e-3)
    assert iso_6336_3.ring_rim_factor(3.49) == approx(1, abs=1e-3)
    for factor, joint in ((iso_6336_1.face_load_factor, 2), (iso_6336_1.crowned_load_factor, 1.5)):
        assert factor(joint - 1e-6, 1, 1) == approx(factor(joint + 1e-6, 1, 1), abs=1e-5)
    assert iso_6336_3.sharing_factor_2019(1.6, 1.3) == approx(1 / math.sqrt(1.6))
    assert iso_6336_3.sharing_factor_2019(2.1, 0) == 0.7
