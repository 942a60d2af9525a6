"""Large deflection, against exact solutions and NAFEMS."""

import math

import numpy as np
import pytest
from pytest import approx

from fe.linalg import choice
from tests.part_helpers import STEEL, bar, part, rectangle, solved, values

NO_POISSON = {"part": {"youngs_modulus": STEEL, "poisson_ratio": 0}}
TIP = {axis: {"of": f"displacement_{axis}", "on": "end", "take": "mean"} for axis in "xy"}


def cantilever(load, length=100, depth=1, **changes):
    tables = {
        "shape": {"outline": rectangle(0, 0, length, depth), "thickness": depth},
        "materials": NO_POISSON,
        "supports": {"wall": "xy"},
        "loads": [{"on": "end", **load}],
        "quantities": TIP,
    }
    return bar(**tables | changes)


def plate(pressure, **changes):
    tables = {
        "shape": {"outline": rectangle(0, 0, 100, 1)},
        "regions": {"rim": {"x": "max"}, "top": {"y": "max"}},
        "loads": [{"on": "top", "pressure": pressure}],
        "quantities": {"sag": {"of": "displacement"}},
    }
    return part("axisymmetric", {"rim": "xy"}, **tables | changes)


def arch(**changes):
    """A shallow roof between two walls, which snaps through at about 19 N."""
    tables = {
        "shape": {"outline": [[0, 0], [50, 3], [50, 4], [0, 1]]},
        "regions": {"wall": {"x": 0}, "end": {"x": "max"}},
        "quantities": {"y": TIP["y"]},
    }
    return part("plane-strain", {"wall": "xy", "end": "x"}, **tables | changes)


@pytest.mark.parametrize(
    ("k", "deflection", "shortening"), [(1, 30.172, 5.643), (10, 81.061, 55.5)]
)
def test_the_elastica(k, deflection, shortening):
    found = solved(cantilever({"force": [0, 1.75 * k]}))
    assert found.sample.values == approx({"x": -shortening, "y": deflection}, 1e-3)
    assert any("solved at large deflection" in text for text in found.notes)
    (chart,) = found.sample.charts
    assert chart.series[0].y[-1] == 100
    assert chart.series[0].x[-1] == approx(math.hypot(deflection, shortening), 0.02)


def test_a_moment_rolls_a_strip_into_a_half_circle_with_true_stress():
    stress = {"of": "stress_yy", "at": [50, 0]}  # There the strip now runs along y.
    case = cantilever({"moment": math.pi * 175 / 1000}, quantities=TIP | {"stress": stress})
    found = values(case)
    assert (found["x"], found["y"]) == approx((-100, 200 / math.pi), 3e-3)
    assert found["stress"] == approx(STEEL * math.pi / 200, 0.03)


def test_von_karman_s_clamped_plate():
    def through(radius, take):
        return {"of": "radial_stress", "along": [[radius, 0], [radius, 1]], "take": take}

    quantities = {
        "sag": {"of": "displacement"},
        "membrane": through(100, "membrane"),
        "bending": through(100, "bending"),
    }
    found = values(plate(9.146 * STEEL / 1e8, quantities=quantities))
    assert found["sag"] == approx(1, 2e-3)
    assert (found["membrane"], found["bending"]) == approx((0.505 * 21, 5.449 * 21), 5e-3)


def test_a_strip_that_is_clamped_at_both_ends():
    case = bar(
        shape={"outline": rectangle(0, 0, 100, 2)},
        materials=NO_POISSON,
        regions={"wall": {"x": 0}, "end": {"x": "max"}, "top": {"y": "max"}},
        supports={"wall": "xy", "end": "x"},
        loads=[{"on": "top", "pressure": 0.2}],
        quantities={
            "y": TIP["y"],
            "membrane": {"of": "stress_xx", "along": [[100, 0], [100, 2]], "take": "membrane"},
            "bending": {"of": "stress_xx", "along": [[0, 0], [0, 2]], "take": "bending"},
        },
    )
    assert values(case) == approx({"y": -2.6345, "membrane": 89.35, "bending": 606}, 5e-3)


def test_nafems_gnl5_is_followed_past_buckling_with_a_bar_for_its_strain():
    case = cantilever({"force": [-3.844e6, 3844]}, 3200, 100, large_deflection=True)
    found = solved(case)
    assert found.sample.values == approx({"x": -5088, "y": 1332}, 5e-3)
    assert not found.sample.withheld
    assert any("elastic strain reaches" in text for text in found.notes)
    assert found.estimates["y"].error_bar > 0.05 * 1332
    farthest = cantilever(
        {"force": [-0.19 * 3.844e6, 0.19 * 3844]}, 3200, 100, large_deflection=True
    )
    assert values(farthest)["y"] == approx(2580, 5e-3)
    assert "unstable" in solved(case | {"large_deflection": "auto"}).sample.withheld["y"]


def test_a_perfect_column_is_not_followed_past_buckling():
    found = solved(cantilever({"force": [-8, 0]}, large_deflection=True))
    assert "nothing leads it" in found.sample.withheld["x"]


def test_an_arch_snaps_through_only_if_that_is_asked_for():
    case = arch(loads=[{"on": "end", "force": [0, -25]}])
    assert "unstable" in solved(case).sample.withheld["y"]
    found = solved(case | {"large_deflection": True})
    assert np.diff(found.sample.charts[0].series[0].y).min() < 0
    assert found.estimates["y"].value < -5
    assert solved(case | {"loads": [{"on": "end", "force": [0, -5]}]}).estimates["y"].value < 0


def test_linear_theory_on_request_gets_a_warning():
    found = solved(plate(0.05, large_deflection=False))
    assert found.estimates["sag"].value == approx(4.0626, 1e-3)
    assert "Linear theory was asked for" in found.sample.warnings[0]


def test_a_stiff_part_stays_linear_and_lists_what_was_tested():
    found = solved(bar())
    assert not found.sample.warnings
    tested = " ".join(found.tested)
    assert all(word in tested for word in ("Yield", "Small deflection", "Stability", "passes"))


def test_the_forms_give_the_same_solution():
    case = plate(0.02, shape={"outline": rectangle(0, 0, 100, 5)}, large_deflection=True)
    fast = values(case)
    with choice.using("scikit-fem"):
        assert values(case) == approx(fast, 1e-6)


def test_a_wire_in_tension_is_stiffened_and_stable():
    """The tip moves by (H/P)·(L − tanh(kL)/k), with k² = P/EI."""
    found = solved(cantilever({"force": [200, 0.5]}, 300))
    k = math.sqrt(200 * 12 / STEEL)
    assert found.estimates["y"].value == approx(0.5 / 200 * (300 - math.tanh(300 * k) / k), 5e-3)
    assert (found.sample.warnings, len(found.notes)) == ([], 1)


def test_the_change_that_tension_makes_is_found_where_the_elastic_series_diverges():
    """The same wire, at seven times the pull that would buckle it as a push."""
    found = solved(cantilever({"force": [30, 1e-3]}, large_deflection=False))
    reach = 100 * math.sqrt(30 * 12 / STEEL)
    stiffened = 3 * (reach - math.tanh(reach)) / reach**3
    assert found.convergence.theory.changes["y"].share == approx(1 - stiffened, rel=0.01)
