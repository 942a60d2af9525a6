import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from analytic import gears
from cases.gear_tooth.model import GearTooth
from cases.gearing import iso_tooth
from fe.terms.batched_elasticity import ElementIntegrals
from geometry.cad_shapes.edges import polar
from geometry.errors import Impossible
from geometry.gears.plane_mesh import gear_section, tooth_edges, toothed


@st.composite
def random_gears(draw):
    teeth = draw(st.integers(8, 200))
    k = teeth / draw(st.integers(math.ceil(teeth / 2), teeth))
    try:
        return GearTooth(
            module=draw(st.floats(0.5, 40)),
            teeth=teeth,
            pitch_factor=k,
            profile_shift=draw(st.floats(-0.5, 1)),
            face_width=1,
            tangential_force=1,
        ).cut()
    except Impossible as error:
        assert "pointed" in str(error)
        return assume(False)


def crossings(points):
    """How many pairs of segments of an open polyline cross."""
    start, step = points[:-1], np.diff(points, axis=0)

    def sides(ends):
        arm = ends[None] - start[:, None]
        return np.sign(step[:, None, 0] * arm[..., 1] - step[:, None, 1] * arm[..., 0])

    straddles = sides(points[:-1]) * sides(points[1:]) < 0
    return int(np.triu(straddles & straddles.T, 2).sum())


@settings(max_examples=150)
@given(random_gears())
def test_profile_is_closed_and_simple(gear):
    loop = toothed(tooth_edges(gear), [0, gear.pitch_angle], {})
    for edge, following in zip(loop, [*loop[1:], loop[0]], strict=True):
        assert edge.point(1) == approx(following.point(0), abs=1e-6 * gear.rack.module)
    assert crossings(np.vstack([edge.points(25)[:-1] for edge in loop[:-1]])) == 0


@settings(max_examples=150)
@given(random_gears())
def test_thickness_and_root_section_match_closed_forms(gear):
    module, alpha = gear.rack.module, gear.rack.pressure_angle
    chord = 2 * polar(*gear.fillet(np.array(gear.fillet_at(math.pi / 6))))[0]
    assert chord == approx(
        module * gears.root_section(iso_tooth(gear), 2 * gear.tip_radius / module).thickness,
        rel=5e-4,
    )
    arc = module * (gear.rack.pitch_factor * math.pi / 2 + 2 * gear.shift * math.tan(alpha))
    assert 2 * gear.radius * gear.flank(np.array(gear.roll_at(gear.radius)))[1] == approx(
        arc, rel=5e-4
    )


@pytest.mark.parametrize(("teeth", "shift"), [(8, -0.4), (18, 0), (40, 1)])
def test_profile_is_what_a_rolling_rack_leaves(teeth, shift):
    """The plain version: roll the rack, and find how near its flank and rounding come to each point."""
    gear = GearTooth(
        module=1, teeth=teeth, profile_shift=shift, face_width=1, tangential_force=1
    ).cut()
    radius, angle = np.hstack(
        [
            gear.fillet(np.linspace(0.01, 1, 20)),
            gear.flank(np.linspace(gear.form_roll, gear.tip_roll, 20)),
        ]
    )
    roll = np.linspace(-5, 5, 20_001)[:, None]
    x, y = polar(radius, angle + roll / gear.radius).T
    alpha = math.radians(20)
    # From the centre of the rounding; the cutter is the wedge behind it, grown by that radius.
    u, v = x - roll.T - (math.pi / 2 - gear.rack.flat), y - gear.radius - (shift - 1.25 + 0.38)
    along_flank = -u * math.sin(alpha) + v * math.cos(alpha)
    distance = np.where(
        along_flank > 0,
        -u * math.cos(alpha) - v * math.sin(alpha),
        np.where(u < 0, np.hypot(u, v), -v),
    )
    distance = np.where(u > 2 * gear.rack.flat, np.inf, distance)
    assert distance.min(axis=1) == approx(0.38, abs=1e-4)


@settings(max_examples=12)
@given(random_gears())
def test_any_gear_meshes_without_an_inverted_element(gear):
    area = ElementIntegrals(gear_section(gear, [0.0], [], 4), 1, 1).weights.sum()
    assert (
        1
        < area / (math.pi * (gear.root_radius**2 - gear.bore_radius**2))
        < (gear.tip_radius**2 - gear.bore_radius**2) / (gear.root_radius**2 - gear.bore_radius**2)
    )
