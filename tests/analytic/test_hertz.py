import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import special

from analytic import hertz

HARRIS = [
    (0.3204, 1.2623, 0.8114, 0.9761),
    (0.6716, 1.8258, 0.6245, 0.8733),
    (0.87366, 2.800, 0.4863, 0.7169),
    (0.93657, 3.738, 0.4166, 0.6112),
    (0.97290, 5.267, 0.3490, 0.4960),
]


@pytest.mark.parametrize("row", HARRIS)
def test_coefficients_match_harris_table(row):
    assert hertz.coefficients(row[0]) == approx(row[1:], rel=1e-3)


@given(st.floats(0.002, 0.999))
def test_elliptic_integrals_match_scipy(ratio):
    m = 1 - ratio**2
    assert hertz.elliptic_integrals(ratio) == approx(
        (special.ellipk(m), (special.ellipk(m) - special.ellipe(m)) / m), rel=1e-9
    )


def test_sphere_matches_vm63_and_johnson():
    circle = hertz.point_contact(60 * math.pi, (1 / 8, 1 / 8), 1000 / 0.91)
    shear, depth = circle.max_shear(0.3)
    assert circle.semi_major == approx(1.010, abs=5e-4)
    assert (shear / circle.peak_pressure, depth / circle.semi_major) == approx(
        (0.31, 0.48), abs=2e-3
    )


def test_line_contact_matches_nafems():
    strip = hertz.line_contact(35_000, 1 / 50, 1 / (0.91 / 210_000 + 0.91 / 70_000))
    assert (strip.half_width, strip.peak_pressure) == approx((6.21, 3585.4), rel=1e-3)
    assert strip.max_shear() == approx(
        (0.300 * strip.peak_pressure, 0.786 * strip.half_width), rel=2e-3
    )


@given(st.floats(1, 1e5), st.floats(1e-3, 1), st.floats(1e-3, 1))
def test_pressure_carries_the_load(load, first, second):
    found = hertz.point_contact(load, (first, second), 1e5)
    assert 2 / 3 * math.pi * found.semi_major * found.semi_minor * found.peak_pressure == approx(
        load
    )
