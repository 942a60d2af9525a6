"""The handbooks' fits at their limits, and where their ranges join. A misprint shows there."""

import pytest
from pytest import approx

from analytic.handbook import fits, notches

CUBICS = list(notches._CUBICS)
LOADINGS = "tension", "bending", "torsion"


def peterson(shape, loading, y, q):
    """At y = 2h/D and q = h/r."""
    return notches.peterson(shape, loading, 1, 1 - y, y / (2 * q)).value


@pytest.mark.parametrize(("shape", "loading"), CUBICS)
def test_kt_falls_to_1_as_the_net_section_vanishes(shape, loading):
    rows = notches._CUBICS[shape, loading]
    for q in (rows[0][0], 1, 2, 2.01, min(rows[-1][1], 10)):
        assert peterson(shape, loading, 1, q) == approx(1, abs=0.12)


@pytest.mark.parametrize(("shape", "loading"), CUBICS)
@pytest.mark.parametrize("y", [0.05, 0.3, 0.6])
def test_ranges_join(shape, loading, y):
    assert peterson(shape, loading, y, 2) == approx(peterson(shape, loading, y, 2.0001), 0.05)


@pytest.mark.parametrize("loading", LOADINGS)
def test_a_shoulder_with_no_step_raises_no_stress(loading):
    for radius in (0.1, 0.3):
        assert notches.tipton(loading, 1, 1, radius).value == approx(1, abs=0.05)
        for shape in ("shaft-shoulder", "shaft-groove"):
            assert notches.din_743(shape, loading, 1 + 1e-9, 1, radius).value == approx(1, abs=1e-3)


def test_tipton_in_tension_meets_an_outside_study():
    for radius, found in ((0.05, 2.690), (0.1, 2.113), (0.2, 1.702)):
        assert notches.tipton("tension", 1.5, 1, radius).value == approx(found, 0.012)


def test_small_holes_have_kirsch_s_factors():
    assert (notches.plate_hole(1, 0).value, notches.plate_hole(1, 1).value) == approx((3, 2))
    assert [notches.peterson_hole(loading, 1, 0).value for loading in LOADINGS] == [3, 3, 4]
    assert [notches.din_743_hole(loading, 1, 0).value for loading in LOADINGS] == approx(
        [3, 3, 2], 0.02
    )


@pytest.mark.parametrize("loading", ["bending", "torsion"])
def test_a_keyseat_s_factor_falls_as_its_fillet_grows(loading):
    factors = [notches.keyseat(loading, 1, r).value for r in (0.005, 0.01, 0.02, 0.04)]
    assert factors == sorted(factors, reverse=True) and factors[-1] > 1


@pytest.mark.parametrize(
    ("name", "diameter", "microns"),
    [("h7/k6", 50, (-23, 18)), ("h7/n6", 25, (-6, 28)), ("h7/s6", 50, (18, 59)),
     ("p7/h6", 20, (1, 35)), ("p7/h6", 2, (0, 16)), ("h7/js6", 50, (-33, 8))],
)  # fmt: skip
def test_iso_fits(name, diameter, microns):
    assert [1000 * limit for limit in fits.iso_fit(name, diameter)] == approx(microns)


@pytest.mark.parametrize(("name", "message"), [("h7/g6", "clearance"), ("h7/t6", "at 20 mm")])
def test_iso_fits_that_cannot_grip(name, message):
    with pytest.raises(ValueError, match=message):
        fits.iso_fit(name, 20)
