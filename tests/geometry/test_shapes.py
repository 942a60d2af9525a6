import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fe.terms.batched_elasticity import ElementIntegrals
from geometry.cad_shapes.step import write_step
from geometry.chains.meshes import ring
from geometry.chains.sprocket import Sprocket
from geometry.meshing.grading import spaced
from geometry.rollers.ball_groove import BallGroove
from geometry.spherical_roller.roller_mesh import Zone, roller_mesh, seated_shapes
from geometry.spherical_roller.track import Roller, Track, about
from tests.helpers import solver_of


def volume(part):
    return ElementIntegrals(part, 1, 1).weights.sum()


@pytest.mark.parametrize("patch", [(0.01, 0.1), (0.1, 0.3), (0.2, 3)])
def test_ball_mesh_is_an_eighth_of_a_ball(patch):
    ball = BallGroove(3, 3.01, math.inf, 2.1).ball(patch, 4)
    assert volume(ball) == approx(math.pi * 27 / 6, rel=1e-2)
    assert np.linalg.norm(ball.points[ball.nodes("face")] - (0, 0, 3), axis=1) == approx(3)


def test_plane_mesh_follows_its_curves():
    assert volume(ring(5, 3, [], 6)) == approx(16 * math.pi, rel=1e-5)


@pytest.mark.parametrize("stem", [4.8, 4, 1.8])
def test_roller_mesh_and_cad_solid_have_one_volume(stem, tmp_path):
    roller = Roller(5, stem, 0.5, 12, 1, 0.015)
    solid = {"roller": seated_shapes(solver_of("srp-roller").groove, roller, 0.8)["roller"]}
    assert 2 * volume(roller_mesh(roller, Zone(0.8, 1, 0.2), 3)) == approx(
        write_step(solid, tmp_path / "a.step"), rel=1e-3
    )


@given(st.integers(3, 12), st.floats(0.002, 0.05), st.floats(0, 6))
def test_every_roller_rides_the_one_track(periods, tilt, t):
    track = Track(40, 40 * tilt, periods)
    for k in range(periods + 1):
        angle = 2 * math.pi * k / (periods + 1)
        assert 40 * (track.generator(t) @ about(2, angle))[:, 0] == approx(
            track.centre(np.array(t + angle)), abs=1e-9
        )


def test_a_shallow_track_bends_like_a_sine_wave():
    assert Track(40, 0.1, 12).least_radius() == approx(40**2 / (0.1 * (12**2 - 1)), rel=5e-3)


@given(st.integers(9, 120), st.floats(1.4, 2))
def test_sprocket_head_has_the_standards_centre(teeth, ratio):
    """GOST 591-69 puts it 1.24·D from the seat's centre, on the chord to the next seat."""
    sprocket = Sprocket(20 * ratio, 20, 20, teeth)
    head = sprocket.profile["head"]
    centre = (
        head.start + np.array([math.sin(head.heading), -math.cos(head.heading)]) / head.curvature
    )
    chord = np.array([math.cos(math.pi / teeth), -math.sin(math.pi / teeth)])
    assert centre == approx((0, sprocket.pitch_diameter / 2) + 1.24 * 20 * chord, abs=1e-6)


@given(st.floats(1e-4, 0.1), st.floats(0.1, 2))
def test_stations_follow_the_size_field(first, growth):
    stations = spaced([0, 0.5, 1], lambda x: first + growth * x)
    assert 0.5 in stations
    assert (np.diff(stations) <= 1.3 * (first + growth * stations[1:])).all()
