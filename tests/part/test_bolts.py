"""Preloaded bolts, and seats that only push."""

import math

import gmsh
import pytest
from pytest import approx

from fe.contact.complementarity import NotHeld
from geometry.errors import Impossible
from tests.part_helpers import STEEL, bar, part, rectangle, solved, values

SHANK = math.pi * 25
PRELOAD = 20_000


def joint(pull, friction=0.0, **changes):
    """A bolt of 10 mm through two rings, which are pulled apart at their rims."""
    bolt = [[0, -22], [9, -22], [9, -15], [5, -15], [5, 15], [9, 15], [9, 22], [0, 22]]
    outlines = bolt, rectangle(5.5, 0, 20, 15), rectangle(5.5, -15, 20, 0)
    pairs = ("head", "top"), ("nut", "bottom"), ("upper_face", "lower_face")
    tables = {
        "shape": [{"outline": outline} for outline in outlines],
        "bodies": {
            "bolt": {"near": [2, 0]},
            "upper": {"near": [15, 8]},
            "lower": {"near": [15, -8]},
        },
        "regions": {
            "head": {"y": 15, "body": "bolt"},
            "top": {"y": 15, "body": "upper"},
            "nut": {"y": -15, "body": "bolt"},
            "bottom": {"y": -15, "body": "lower"},
            "upper_face": {"y": 0, "body": "upper"},
            "lower_face": {"y": 0, "body": "lower"},
            "upper_rim": {"x": 20, "body": "upper"},
            "lower_rim": {"x": 20, "body": "lower"},
            "shank": {"x": 5},
        },
        "contacts": [{"between": list(pair), "friction": friction} for pair in pairs],
        "loads": [
            {"on": "shank", "preload": PRELOAD},
            {"on": "upper_rim", "force": [0, pull]},
            {"on": "lower_rim", "force": [0, -pull]},
        ],
        "quantities": {
            "bolt": {"of": "bolt_force", "on": "shank"},
            "clamp": {"of": "contact_force_y", "on": "upper_face"},
            "stress": {"of": "axial_stress", "at": [5, 0]},
        },
    }
    return part("axisymmetric", **tables | changes)


@pytest.mark.parametrize("friction", [0, 0.15])
@pytest.mark.long
def test_a_bolt_carries_its_preload(friction):
    expected = {"bolt": PRELOAD, "clamp": PRELOAD, "stress": PRELOAD / SHANK}
    assert values(joint(0, friction)) == approx(expected, 1e-3)


@pytest.mark.long
def test_a_bolt_takes_little_of_a_load_until_the_joint_opens():
    closed = values(joint(10_000))
    assert PRELOAD < closed["bolt"] < PRELOAD + 1000
    assert closed["clamp"] == approx(closed["bolt"] - 10_000, 1e-4)
    opened = values(joint(30_000))
    assert (opened["bolt"], opened["clamp"]) == approx((30_000, 0), 1e-4)


def test_a_bolt_keeps_its_length_when_its_sleeve_is_heated():
    """Both are bonded to rigid plates, so they are two springs."""
    plate = {"youngs_modulus": "1e9 MPa", "poisson_ratio": 0, "thermal_expansion": 0}
    steel = {"youngs_modulus": STEEL, "poisson_ratio": 0, "thermal_expansion": 1e-5}
    outlines = (0, 0, 5, 300), (10, 0, 11, 300), (0, -20, 11, 0), (0, 300, 11, 320)
    case = part(
        "axisymmetric",
        shape=[{"outline": rectangle(*corners)} for corners in outlines],
        bodies={"bolt": {"near": [2, 9]}, "sleeve": {"near": [10.5, 9]}},
        materials={"part": plate, "bolt": steel, "sleeve": steel},
        regions={"shank": {"x": 5}},
        loads=[{"on": "shank", "preload": 1000}, {"on": "sleeve", "temperature": 10}],
        quantities={"bolt": {"of": "bolt_force"}},
    )
    gain = 1e-4 * STEEL / (1 / SHANK + 1 / (21 * math.pi))
    assert values(case)["bolt"] == approx(1000 + gain, 1e-3)


def two_bolts(shanks):
    def build():
        occ = gmsh.model.occ
        holes = [(3, occ.addCylinder(x, 0, 0, 0, 0, 10, 3.5)) for x in (-10, 10)]
        occ.cut([(3, occ.addBox(-20, -10, 0, 40, 20, 10))], holes)
        for x in (-10, 10):
            heads = [(3, occ.addCylinder(x, 0, z, 0, 0, 4, 6)) for z in (-4, 10)]
            occ.fuse([(3, occ.addCylinder(x, 0, 0, 0, 0, 10, 3))], heads)

    return part(
        geometry=build,
        regions={"shanks": shanks},
        loads=[{"on": "shanks", "preload": "5 kN"}],
        quantities={take: {"of": "bolt_force", "take": take} for take in ("min", "max")},
    )


def test_each_shank_of_a_region_gets_the_preload():
    assert values(two_bolts({"diameter": 6})) == approx({"min": 5000, "max": 5000}, 1e-4)


@pytest.mark.parametrize(
    ("rule", "words"), [({"diameter": 7}, "hole"), ({"x": "max"}, "no cylinder"), ({"z": 14, "kind": "edge"}, "edge")]
)  # fmt: skip
def test_a_preload_on_what_is_no_shank_is_refused(rule, words):
    with pytest.raises(Impossible, match=f"shank, and .*{words}"):
        solved(two_bolts(rule))


@pytest.mark.parametrize(("grip", "stiffness"), [(10, 1.534), (20, 1.032), (40, 0.818)])
def test_the_stiffness_of_a_joint_under_a_rigid_washer(grip, stiffness):
    case = part(
        "axisymmetric",
        [{"on": "middle", "hold": "y"}, {"on": "washer", "displacement": {"y": -0.001}}],
        shape={"outline": rectangle(5, 0, 50, grip / 2)},
        regions={"middle": {"y": 0}, "washer": {"y": "max", "x": [5, 7.5]}},
        materials={"part": {"youngs_modulus": STEEL, "poisson_ratio": 0.291}},
        quantities={"force": {"of": "reaction_y", "on": "middle"}},
    )
    assert values(case)["force"] / 0.002 / (10 * STEEL) == approx(stiffness, 0.01)


def resting(force, at, **seat):
    """A tall block, whose foot is far softer than the rest."""
    return part(
        "plane-stress",
        [{"on": "foot", "hold": "normal", "compression_only": True} | seat],
        shape=[{"outline": rectangle(0, 0, 60, 0.5)}, {"outline": rectangle(0, 0.5, 60, 40)}],
        bodies={"pad": {"near": [30, 0.2]}},
        materials={"pad": {"youngs_modulus": "5 MPa", "poisson_ratio": 0}},
        regions={"foot": {"y": 0}, "top": {"y": "max"}},
        loads=[{"on": "top", "force": [0, force], "at": [at, 40]}],
        quantities={
            "force": {"of": "reaction_y", "on": "foot"},
            "moment": {"of": "reaction_moment_z", "on": "foot"},
            "pressure": {"of": "contact_pressure", "at": [45, 0], "on": "foot"},
        },
    )


def test_a_footing_lifts_off_outside_the_middle_third():
    expected = {"force": 0.03, "moment": 0.03 * 20 / 1000, "pressure": 0.001}
    assert values(resting(-0.03, 50)) == approx(expected, 0.01)


def test_a_seat_with_a_clearance_takes_the_load_once_that_is_closed():
    seat = {"on": "end", "hold": "normal", "compression_only": True, "displacement": 0.01}
    case = bar(supports=[{"on": "wall", "hold": "x"}, seat], loads=[], temperature=100)
    assert values(case)["peak"] == approx(-STEEL * (12e-4 - 0.01 / 40), 1e-5)


def test_a_seat_cannot_pull():
    with pytest.raises(NotHeld, match="free to move away"):
        solved(resting(1, 30))
