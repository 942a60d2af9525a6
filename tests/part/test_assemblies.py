"""Contact on the general path, against Hertz, Lamé and Coulomb."""

import math

import gmsh
import pytest
from pytest import approx

from geometry.errors import Impossible
from tests.part_helpers import STEEL, part, solved, values, written

MODULUS = STEEL / (2 * 0.91)


@pytest.mark.long
def test_ball_on_a_block_from_step(tmp_path):
    def build(occ):
        occ.addSphere(0, 0, 10, 10, angle2=0, angle3=math.pi / 2)
        occ.addBox(0, 0, -10, 10, 10, 10)

    case = part(
        geometry=written(tmp_path / "ball.step", build),
        regions={
            "ball": {"radius": 10},
            "seat": {"z": 0},
            "top": {"z": 10},
            "foot": {"z": -10},
            "cuts": [{"x": 0}, {"y": 0}],
        },
        supports={"foot": "z", "cuts": "normal"},
        loads=[{"on": "top", "force": [0, 0, -250]}],
        contacts=[{"between": ["ball", "seat"]}],
        quantities={"peak": {"of": "contact_pressure"}, "force": {"of": "contact_force"}},
    )
    hertz = (6 * 1000 * MODULUS**2 / (math.pi**3 * 100)) ** (1 / 3)
    assert values(case) == approx({"peak": hertz, "force": 250}, 0.015)


def test_a_free_roller_is_held_by_its_contact_alone():
    def build():
        occ = gmsh.model.occ
        occ.cut([(2, occ.addDisk(0, 10, 0, 10, 10))], [(2, occ.addRectangle(-20, 15, 0, 40, 10))])
        occ.addRectangle(-20, -20, 0, 40, 20)

    case = part(
        "plane-strain",
        {"foot": "xy"},
        geometry=build,
        regions={"roller": {"radius": 10}, "seat": {"y": 0}, "top": {"y": 15}, "foot": {"y": -20}},
        loads=[{"on": "top", "force": [0, -200]}],
        contacts=[{"between": ["roller", "seat"]}],
        quantities={
            "peak": {"of": "contact_pressure", "on": "seat"},
            "shear": {"of": "max_shear", "on": "part"},
        },
    )
    peak = math.sqrt(200 * MODULUS / (math.pi * 10))
    found = values(case)
    assert found["peak"] == approx(peak, 0.005)
    # A disc adds a tension of P/(πR) across the load's line to Hertz's stresses.
    assert found["shear"] == approx(0.3003 * peak + 200 / (20 * math.pi), 0.005)
    with pytest.raises(Impossible, match="with no friction it is free to slide along x"):
        solved(case | {"loads": [{"on": "top", "force": [20, -200]}]})


def fit(drawn=0.0, **contact):
    def build():
        gmsh.model.occ.addRectangle(0, 0, 0, 10 + drawn, 20)
        gmsh.model.occ.addRectangle(10, 0, 0, 10, 20)

    return part(
        "axisymmetric",
        {"foot": "y"},
        geometry=build,
        bodies={"shaft": {"near": [5, 5]}, "hub": {"near": [15, 5]}},
        regions={
            "seat": {"x": 10 + drawn, "body": "shaft"},
            "bore": {"x": 10, "body": "hub"},
            "foot": {"y": 0, "body": "hub"},
            "end": {"y": 20, "body": "shaft"},
        },
        contacts=[{"between": ["seat", "bore"], **contact}],
        quantities={"mean": {"of": "contact_pressure", "take": "mean"}},
    )


@pytest.mark.parametrize("case", [fit(interference="10 um"), fit(drawn=0.01)])
def test_press_fit_meets_lame(case):
    assert values(case)["mean"] == approx(STEEL * 0.001 * (1 - 1 / 4) / 2, 0.003)


def test_friction_carries_a_push_on_a_fit():
    found = solved(
        fit(interference=0.01, friction=0.2) | {"loads": [{"on": "end", "force": [0, -5000]}]}
    )
    assert found.reactions["foot"] == approx([0, 5000], abs=1)
    assert found.sample.values["mean"] == approx(78.75, 0.05)
