"""A hard case over a softer core."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import stressproof
from stressproof import InputError
from tests.cases.test_friction_and_yield import MILD, ball, values
from tests.helpers import formulas_of
from tests.part_helpers import bar, rectangle
from tests.part_helpers import values as of_part

CORE, CASE = 400, 1200


def hardened(depth):
    return MILD | {"case_depth": depth, "case_yield_strength": CASE}


def hertz_first_yield(depth):
    """From Huber's stresses on the axis of a rigid ball of radius 10."""
    modulus = 200_000 / 0.91

    def excess(radius):
        z = np.append(np.geomspace(0.01, 50, 4000), depth / radius)
        stress = np.abs(1.5 / (1 + z**2) - 1.3 * (1 - z * np.arctan(1 / z)))
        strength = np.where(z < depth / radius, CASE, CORE)
        return (2 * modulus * radius / (10 * math.pi) * stress / strength).max() - 1

    return 4 * modulus * brentq(excess, 0.01, 1) ** 3 / 30


@pytest.mark.parametrize("depth", [0.01, 0.1, 1.0])
def test_first_yield_is_that_of_hertz_s_field(depth):
    case = ball("rigid", hardened(depth), load=50)
    exact = hertz_first_yield(depth)
    assert values(case, "draft")["first_yield_load"] == approx(exact, rel=0.03)
    assert formulas_of(case)["hertz-first-yield"] == approx(exact, rel=0.005)


def test_a_deeper_case_keeps_a_smaller_dent():
    hard = MILD | {"yield_strength": CASE}
    soft, thin, deep, through = (
        values(ball("rigid", other, load=1500, plastic=True), "draft")["residual_dent"]
        for other in (MILD, hardened(0.2), hardened(3), hard)
    )
    assert soft > 1.1 * thin > 1.5 * deep
    assert deep == approx(through, rel=0.02)


def test_a_stretched_rod_flows_in_its_core_while_its_case_holds():
    case = bar(
        "axisymmetric",
        shape={"outline": rectangle(0, 0, 10, 10)},
        regions={"foot": {"y": 0}, "top": {"y": 10}},
        supports=[{"on": "foot", "hold": "y"}, {"on": "top", "hold": "y", "displacement": 0.04}],
        loads=[],
        materials={"part": hardened(2) | {"poisson_ratio": 0.499}},
        plastic=True,
        quantities={"force": {"of": "reaction_y", "on": "top"}},
    )
    assert of_part(case)["force"] == approx(math.pi * (64 * CORE + 36 * 800), rel=0.01)


@pytest.mark.parametrize(
    ("material", "cause"),
    [
        (MILD | {"case_depth": 1}, "give all three"),
        (hardened(1) | {"case_yield_strength": 300}, "swap them"),
    ],
)
def test_half_a_case_is_refused(material, cause):
    with pytest.raises(InputError, match=cause):
        formulas_of(ball("rigid", material, load=50))


def test_a_case_that_flows_is_not_exported(tmp_path):
    with pytest.raises(InputError, match="hard case"):
        stressproof.export(
            ball("rigid", hardened(1), load=50, plastic=True), out=tmp_path, quality="draft"
        )
