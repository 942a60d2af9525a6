"""Contact with finite sliding, against exact solutions and published values."""

import math

import numpy as np
import pytest
from pytest import approx

from fe.analysis.stepping import LimitError
from fe.constraints.couplings import DistributingCoupling
from fe.contact.deformed_mortar import DeformedMortar
from fe.types import Elastic
from tests.fe.sliding_helpers import Assembly
from tests.helpers import box

STEEL = Elastic(210_000, 0.3)
NO_POISSON = Elastic(210_000, 0.0)


def even(start, end, cells):
    return np.linspace(start, end, cells + 1)


def polar(flat):
    """A block whose x is the radius and whose y is the angle."""
    return flat.moved(lambda p: p[:, :1] * np.column_stack([np.cos(p[:, 1]), np.sin(p[:, 1])]))


@pytest.mark.parametrize("sides", [("top.y0", "base.y1"), ("base.y1", "top.y0")])
@pytest.mark.parametrize("kind", ["strain", "axisymmetric", "solid"])
def test_the_patch_test_on_meshes_that_do_not_match(kind, sides):
    depths = [[even(0, 2, n)] if kind == "solid" else [] for n in (2, 3)]
    base = box([0, 0.7, 1.9, 3], even(-1, 0, 1), *depths[0])
    top = box(even(0, 3, 4), even(0, 1, 1), *depths[1])
    bodies = {"base": (base, STEEL), "top": (top, STEEL)}
    both = Assembly(bodies, [(*sides, {})], kind.replace("solid", "strain"))
    held = {"base.y0": {"y": 0}, "base.x0": {"x": 0}, "top.x0": {"x": 0}}
    held |= {"base.z0": {"z": 0}, "top.z0": {"z": 0}} if kind == "solid" else {}
    state = both.to(held, both.traction("top.y1", 0, -100, *[0] * len(depths[0])))
    assert state.response.stress[..., 1, 1] == approx(-100, rel=2e-5)
    stress = state.response.true_stress[..., 1, 1].mean()
    assert state.sliding.patches()[0].nodal == approx(-stress, rel=1e-4)


@pytest.mark.parametrize("is_solid", [False, True])
def test_the_patch_test_after_sliding_by_several_elements(is_solid):
    """The base's bare top gets the pressure too, where the narrow block ends up."""
    depths = [[even(0, 1, n)] if is_solid else [] for n in (1, 2)]
    base = box([0, 1.1, 2, 3.2, 4, 5, 5.6, 7, 8], even(-1, 0, 1), *depths[0])
    top = box(even(0.3, 3.3, 4), even(0, 1, 1), *depths[1])
    x = base.points[base.regions["y1"], 0].mean(axis=1)
    base = base.chosen("bare", "y1", (x < 4) | (x > 7))
    both = Assembly(
        {"base": (base, NO_POISSON), "top": (top, NO_POISSON)}, [("top.y0", "base.y1", {})]
    )
    pressure = (0, -100, 0)[: 2 + is_solid]
    held = {"base.y0": {"y": 0}, "base.x0": {"x": 0}}
    held |= {"base.z0": {"z": 0}, "top.z0": {"z": 0}} if is_solid else {}
    both.to(held | {"top.x0": {"x": 0}}, both.traction("top.y1", *pressure), 1)
    loads = both.traction("top.y1", *pressure) + both.traction("base.bare", *pressure)
    state = both.to(held | {"top.x0": {"x": 3.7}}, loads)
    assert state.response.stress[..., 1, 1] == approx(-100, rel=1e-4)
    assert state.sliding.patches()[0].nodal == approx(100, rel=1e-4)


@pytest.mark.parametrize(
    ("friction", "rate", "left"), [(0.0, 1194, None), (0.1, 882, 0.0), (0.2, 563.9, 0.5317)]
)
def test_the_sliding_wedge_of_nafems(friction, rate, left):
    """R0081, in metres. F = K·u + G·(t ± μ)/(1 ∓ μ·t) on the way up and down."""
    slope = box(even(0, 6, 5), [0, 1]).moved(
        lambda p: p + np.outer(0.1 * p[:, 0] * p[:, 1], (0, 1))
    )
    wedge = box(even(0.5, 4.5, 3), [1, 2]).moved(
        lambda p: p + np.outer(0.1 * p[:, 0] * (2 - p[:, 1]), (0, 1))
    )
    steel = Elastic(2.06e11, 0.3)
    contacts = [("wedge.y0", "slope.y1", {"friction": friction})]
    both = Assembly({"slope": (slope, steel), "wedge": (wedge, steel)}, contacts)
    pushing = both.traction("wedge.x0", 1, 0)
    pushing /= pushing.sum()
    weight, springs = both.traction("wedge.y1", 0, -3058 / 4), [DistributingCoupling(pushing, rate)]
    held = {"slope.y0": {"x": 0, "y": 0}}
    both.to(held, weight + 1500 * pushing, couplings=springs)
    assert both.motion("wedge.x0")[0] == approx(1.0, rel=1e-3)
    if left is not None:
        both.to(held, weight, couplings=springs)
        assert both.motion("wedge.x0")[0] == approx(left, abs=1e-3)


def strip_on_a_bed():
    strip, bed = box(even(0, 100, 50), [0, 0.25]), box(even(-5, 105, 23), [-1, 0])
    bodies = {"strip": (strip, Elastic(840_000, 0.0)), "bed": (bed, Elastic(1e9, 0.0))}
    both = Assembly(bodies, [("strip.y0", "bed.y1", {"friction": 0.2})])
    held, pressure = {"bed.y0": {"x": 0, "y": 0}}, both.traction("strip.y1", 0, -10)
    both.to(held, pressure, 1)
    return both, held, pressure


def test_a_strip_on_a_rough_bed_keeps_half_of_its_stretch():
    """Its end moves F²/(2·EA·q)."""
    both, held, pressure = strip_on_a_bed()
    both.to(held, pressure + both.traction("strip.x1", 400, 0), 4)
    assert both.motion("strip.x1")[0] == approx(0.011905, rel=0.01)
    both.to(held, pressure, 4)
    assert both.motion("strip.x1")[0] == approx(0.005952, rel=0.01)


@pytest.mark.long
def test_a_pull_that_friction_cannot_hold_ends_the_step_at_its_limit():
    base, block = box([-20, 9, 60], [-1, 0]), box([2, 5, 8], [0, 1])
    contacts = [("block.y0", "base.y1", {"friction": 0.2})]
    both = Assembly({"base": (base, STEEL), "block": (block, STEEL)}, contacts)
    held, pressure = {"base.y0": {"x": 0, "y": 0}}, both.traction("block.y1", 0, -10)
    both.to(held, pressure, 1)
    with pytest.raises(LimitError) as error:
        both.to(held, pressure + both.traction("block.x1", 20, 0))
    assert error.value.share == approx(0.6, abs=0.01)


def test_the_capstan():
    """A band with straight tails is drawn round half of a drum: T₂/T₁ = exp(μ·π)."""

    def wrapped(flat):
        radius, along = flat.T
        angle = np.clip(along / 50, 0, math.pi)
        tail = along - 50 * angle
        cos, sin = np.cos(angle), np.sin(angle)
        return np.column_stack([radius * cos - tail * sin, radius * sin + tail * cos])

    stations = [
        *even(-20, 0, 8)[:-1],
        *even(0, 50 * math.pi, 64),
        *even(0, 20, 8)[1:] + 50 * math.pi,
    ]
    band = box([50, 50.2], stations).moved(wrapped)
    drum = polar(box([40, 50], even(-0.3, math.pi + 0.3, 41)))
    contacts = [("band.x0", "drum.x1", {"friction": 0.3})]
    both = Assembly({"band": (band, NO_POISSON), "drum": (drum, STEEL)}, contacts)
    held, slack = {"drum.x0": {"x": 0, "y": 0}}, both.traction("band.y0", 0, -200)
    both.to(held | {"band.y1": {"y": 0}}, slack)
    both.to(held | {"band.y1": {"y": -2}}, slack, 4)
    assert both.reaction("band.y1")[1] / slack.sum() == approx(2.5663, rel=0.01)


def quarter_disc(radius, cells):
    """A square, mapped so that its sides x1 and y0 are the arc below the x axis."""

    def rounded(p):
        return radius * p * np.sqrt(1 - p[:, ::-1] ** 2 / 2.2) * _to_the_arc(p)

    def _to_the_arc(p):
        edge = p / np.maximum(np.abs(p).max(axis=1, keepdims=True), 1e-12)
        size = np.linalg.norm(edge * np.sqrt(1 - edge[:, ::-1] ** 2 / 2.2), axis=1, keepdims=True)
        return 1 / np.maximum(size, 1e-12)

    mesh = box(even(0, 1, cells), even(-1, 0, cells)).moved(rounded)
    return mesh.named(arc=np.linalg.norm(mesh.points, axis=1) > radius * (1 - 1e-9))


def test_the_rubber_cylinder_between_plates():
    """Sussman and Bathe, 1987. The forces are those of a separate code on fine meshes."""
    shear, bulk = 2 * (0.293 + 0.177), 1424
    ratio = (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)
    rubber = Elastic(2 * shear * (1 + ratio), ratio, c01=0.177, has_rubber_constants=True)
    bodies = {
        "roll": (quarter_disc(200, 8), rubber),
        "plate": (box([0, 170, 400], [-250, -200]), STEEL),
    }
    both = Assembly(bodies, [("roll.arc", "plate.y1", {})])
    for closing, force in ((100, 253.0), (200, 1415)):
        both.to({"plate.y0": {"x": 0, "y": closing / 2}, "roll.x0": {"x": 0}, "roll.y1": {"y": 0}})
        assert 2 * both.reaction("plate.y0")[1] == approx(force, rel=0.02)


def test_a_ring_that_is_cut_open_closes_on_itself():
    """Its cut faces are one region. Once they meet, they stay together under three times the load."""
    ring = polar(box([9.5, 10], even(0.02, 2 * math.pi - 0.02, 24)))
    ring = ring.named(
        cut=np.isin(np.arange(len(ring.points)), [*ring.nodes("y0"), *ring.nodes("y1")])
    )
    one = Assembly({"ring": (ring, STEEL)}, [("ring.cut", "ring.cut", {"deepest_overlap": 0.5})])
    one.to({"ring.y0": {"x": 0, "y": 0}, "ring.y1": {"x": 0}}, one.traction("ring.y1", 0, 6))
    gap = 2 * 9.75 * math.sin(0.02)
    assert one.motion("ring.y1")[1] == approx(gap, rel=0.03)
    assert 2 < one.state.sliding.patches()[0].load < 3


def test_a_wall_goes_on_past_its_faces_and_lets_them_lift():
    one = Assembly(
        {"bar": (box(even(0, 10, 10), [0, 1]), NO_POISSON)},
        [("bar.y0", "bar.y0", {"is_a_wall": True})],
    )
    state = one.to({"bar.x0": {"x": 25}}, one.traction("bar.y1", 0, -100))
    assert state.sliding.patches()[0].nodal == approx(100, rel=1e-4)
    state = one.to({"bar.x0": {"x": 25}, "bar.y1": {"y": 1}})
    assert not state.sliding.pressure.any()


@pytest.mark.parametrize("is_solid", [False, True])
def test_the_tangent_is_the_derivative_of_the_contact_forces(is_solid):
    depths = [[even(-1, 2, 2)], [even(0, 1, 2)]] if is_solid else [[], []]
    base = box(even(-1, 4, 3), [-1, 0], *depths[0])
    top = box(even(0, 3, 4), [0, 1], *depths[1])
    both = Assembly({"base": (base, STEEL), "top": (top, STEEL)}, [("top.y0", "base.y1", {})])
    (pair,), points = both.pairs, both.mesh.points
    random = np.random.default_rng(1)
    bent, motion = 0 * points, np.sin(points @ random.normal(size=(2 + is_solid,) * 2) / 3)
    bent[:, 1] = 0.02 * points[:, 0] ** 2
    motion[len(base.points) :] *= -0.5
    forces = np.zeros((len(pair.nodes), 2 + is_solid))
    forces[:, 0] = random.uniform(1, 2, len(forces))
    now, ahead = (DeformedMortar(pair, bent + k * motion, bent, 0 * pair.areas) for k in (0, 1e-6))
    change = (ahead.nodal_forces(forces) - now.nodal_forces(forces)).ravel() / 1e-6
    assert -now.stiffness(forces) @ motion.ravel() == approx(change, abs=0.01 * abs(change).max())
    opening = (now.derivatives @ motion.ravel())[:: 2 + is_solid]
    assert opening == approx((ahead.gaps - now.gaps) / 1e-6, abs=1e-3)


def test_a_block_that_is_pushed_off_a_step_drops_to_the_floor():
    """Its rear edge leaves the step after 1.5 mm of the 2.5."""
    bodies = {
        "step": (box(even(0, 2, 4), [-0.4, 0]), STEEL),
        "floor": (box(even(1.9, 6, 4), [-1.5, -0.5]), STEEL),
        "block": (box(even(0.5, 1.5, 8), even(0, 1, 2)), STEEL),
    }
    three = Assembly(bodies, [("block.y0", "step.y1", {}), ("block.y0", "floor.y1", {})])
    held = {"step.y0": {"x": 0, "y": 0}, "floor.y0": {"x": 0, "y": 0}}
    weight = three.traction("block.y1", 0, -10)
    three.to(held | {"block.x1": {"x": 0}}, weight)
    three.to(held | {"block.x1": {"x": 2.5}}, weight)
    (jump,) = three.jumps
    assert jump.share == approx(0.6, abs=0.02)
    assert 0.43 < jump.distance <= 0.5  # Its edge first sinks by up to half a face.
    assert three.motion("block.y0") == approx([2.5, -0.5], abs=1e-3)
    assert three.reaction("floor.y0")[1] == approx(10, rel=1e-4)


@pytest.mark.parametrize("sides", [("ramp.y1", "nose.x1"), ("nose.x1", "ramp.y1")])
def test_a_flat_face_presses_along_its_normal_up_to_its_last_node_before_a_crest(sides):
    """The face is level up to its crest at x = 0, and then falls. The nose touches it one and a half faces before that."""
    ramp = box(even(-2, 2, 10), [-3, 0]).moved(
        lambda p: p - np.outer(np.maximum(p[:, 0], 0), (0, 0.5))
    )
    nose = polar(box([1, 2], even(-2.2, -0.9, 13))).moved(lambda p: p + np.array([-0.55, 2]))
    both = Assembly({"ramp": (ramp, STEEL), "nose": (nose, STEEL)}, [(*sides, {})])
    at_rest = np.zeros(both.mesh.points.shape)
    mortar = DeformedMortar(both.pairs[0], at_rest, at_rest, np.zeros(len(both.pairs[0].nodes)))
    near = np.argsort(mortar.gaps)[:2]
    assert mortar.frames[near, 0, 0] == approx(0, abs=0.004)
