"""Parts whose contacts slide far, snap or meet themselves. The case sets no key for that."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from cases.error_bars import remeshing
from cases.part.adapt import whole_part
from cases.part.adapt.load_cases import solve_cases
from cases.part.adapt.meshes import Mesher
from cases.part.meshed_part import MeshedPart
from cases.part.theory.choice import Theory
from fe.resources import clock
from fe.types import SolveError
from geometry.errors import Impossible
from stressproof.inputs.casefile import from_mapping
from stressproof.inputs.checking import check_case
from tests.part_helpers import assert_right, part, rectangle, solved

PLASTIC = {"youngs_modulus": 2400, "poisson_ratio": 0.35}
SLOPE = math.tan(math.radians(30))


def wedge(push=4.0, friction=0.2, level=(), **changes):
    """A steel ramp drives a round follower against a spring of 10 N/mm. Past its crest the ramp is level."""
    touch = 2 / math.cos(math.radians(30)) + SLOPE
    ramp = [[-3, -2], [9, -2], [9, 4 * SLOPE], [4, 4 * SLOPE], [0, 0], [-3, 0]]
    follower = [[-1, touch - 2, 2], [3, touch - 2, 2], [3, 8], [-1, 8]]
    tables = {
        "shape": [{"outline": ramp}, {"outline": follower}],
        "bodies": {"follower": {"near": [1, 6]}},
        "regions": {
            "base": {"y": -2},
            "ramp": [{"near": [2, 2 * SLOPE], "body": "part"}, *level],
            "nose": {"radius": 2},
            "top": {"y": 8},
        },
        "contacts": [{"between": ["nose", "ramp"], "friction": friction}],
        "quantities": {"push": {"of": "reaction_x", "on": "base"}},
    }
    supports = [
        {"on": "base", "displacement": [-push, 0]},
        {"on": "top", "hold": "x", "no_rotation": "z", "spring": {"y": 10}},
    ]
    return part("plane-strain", supports, thickness=10, **tables | changes)


def mating_force(lift, friction):
    return -10 * lift * (friction + SLOPE) / (1 - friction * SLOPE)


def test_a_ramp_lifts_a_follower_by_its_slope():
    found = solved(wedge(1.5))
    assert_right(found, 0.003, rounded=0.002, push=mating_force(1.5 * SLOPE, 0.2))
    assert (
        "with finite sliding, since the contact between nose and ramp slides far" in found.notes[0]
    )
    assert found.sample.charts[0].y_label == "Force on base, N"


@pytest.mark.long
def test_the_largest_force_is_found_at_the_crest_between_two_increments():
    """The follower leaves the slope after 2 mm of travel, where the force has a kink."""
    quantities = {"push": {"of": "reaction_x", "on": "base", "during": "on"}}
    case = wedge(
        3.7, 0.0, level=[{"y": 4 * SLOPE, "body": "part"}], steps=["on"], quantities=quantities
    )
    assert_right(solved(case), 0.015, push=mating_force(2 * SLOPE, 0.0))


@pytest.mark.long
def test_a_face_that_slides_off_its_contact_and_into_another_has_no_value():
    reason = solved(wedge(5.0, 0.0)).estimates["push"].reason
    assert "passes through another face" in reason


def hook(push, **changes):
    """A round edge rides over a hook's crest. The hook then snaps in behind it."""
    outline = [[0, 0], [23, 0], [23, 2], [21, 3], [20, 3, 0.2], [20, 2], [0, 2]]
    tables = {
        "steps": ["push"],
        "shape": [{"outline": outline}, {"outline": [[22.6, 2.3, 0.5], [24, 2.3, 0.3], [24, 5], [22.6, 5]]}],
        "bodies": {"edge": {"near": [23, 4]}},
        "materials": {"part": PLASTIC, "edge": "steel"},
        "regions": {
            "root": {"x": 0},
            "barb": {"x": [19, 23], "y": [2, 4], "body": "part"},
            "edge_faces": {"y": [2, 4], "body": "edge"},
            "grip": {"y": 5},
        },
        "contacts": [{"between": ["barb", "edge_faces"]}],
        "quantities": {
            "dip": {"of": "displacement_y", "at": [20.5, 0], "during": "push"},
            "left": {"of": "displacement_y", "at": [20.5, 0], "case": "push"},
        },
    }  # fmt: skip
    supports = [{"on": "root", "hold": "xy"}, {"on": "grip", "displacement": [-push, 0]}]
    return part("plane-stress", supports, thickness=5, **tables | changes)


@pytest.mark.long
def test_a_hook_that_has_snapped_in_is_at_rest_and_was_bent_on_the_way():
    found = solved(hook(4.6))
    assert found.estimates["left"].value == approx(0, abs=1e-4)
    assert found.estimates["dip"].value == approx(-0.72, abs=0.02)
    assert found.stresses["part"] > 11  # At its root, by beam theory.


def fork(**changes):
    """Two arms are squeezed until their tips meet."""
    outline = [[-5, -3], [30, -3], [30, -0.1], [0, -0.1], [0, 0.1], [30, 0.1], [30, 3], [-5, 3]]
    tables = {
        "shape": {"outline": outline, "thickness": 10},
        "regions": {
            "back": {"x": "min"},
            "upper": {"near": [30, 2]},
            "lower": {"near": [30, -2]},
            "slit": [{"y": 0.1}, {"y": -0.1}],
        },
        "contacts": [{"between": ["slit", "slit"]}],
        "loads": [{"on": "upper", "force": [0, -200]}, {"on": "lower", "force": [0, 200]}],
        "quantities": {"close": {"of": "displacement_y", "at": [30, 0.1]}},
    }
    return part("plane-stress", {"back": "xy"}, **tables | changes)


def test_a_slit_closes_on_itself():
    assert_right(solved(fork()), 0.01, close=-0.1)
    with pytest.raises(Impossible, match="name each side apart"):
        solved(fork(large_deflection=False))


def cord(squeeze):
    """A quarter of a straight rubber cord of 4 mm, on a plate."""
    return part(
        "plane-strain",
        [
            {"on": "axis", "hold": "normal", "symmetry": True},
            {"on": "middle", "hold": "y"},
            {"on": "base", "displacement": [0, 2 * squeeze]},
        ],
        thickness=1,
        shape=[{"outline": [[0, -2], [2, -2, 2], [2, 0], [0, 0]]}, {"outline": rectangle(0, -3, 3, -2)}],
        bodies={"cord": {"near": [0.5, -0.5]}},
        materials={"cord": {"c10": 1.0, "bulk_modulus": 20_000}, "part": "steel"},
        regions={"axis": {"x": 0, "body": "cord"}, "middle": {"y": 0}, "base": {"y": -3}, "skin": {"radius": 2}, "plate": {"y": -2, "body": "part"}},
        contacts=[{"between": ["skin", "plate"]}],
        quantities={"force": {"of": "reaction_y", "on": "base"}, "peak": {"of": "contact_pressure", "on": "plate"}},
    )  # fmt: skip


@pytest.mark.parametrize(
    ("squeeze", "force", "peak"),
    [(0.2, 0.1514, 0.368), pytest.param(0.4, 0.634, 0.836, marks=pytest.mark.long)],
)
@pytest.mark.long
def test_a_rubber_cord_between_plates(squeeze, force, peak):
    """The values are those of a separate code, over E·d and E. They are good to 0.6 % and 2 %."""
    found = solved(cord(squeeze))
    assert_right(found, 0.01, rounded=0.006, force=force * 6 * 4 / 2)
    assert_right(found, 0.02, rounded=0.02, peak=peak * 6)


def test_a_solve_that_meets_its_time_limit_keeps_what_it_has(monkeypatch):
    """The clock stands still until the second mesh, and then runs out."""
    stages = []

    def now():
        stages[:] = clock._clock.get().stages if clock._clock.get() else ()
        return 1e9 * ("mesh 2" in stages)

    monkeypatch.setattr(clock, "time", type("Clock", (), {"monotonic": staticmethod(now)}))
    with clock.running(100):
        reason = solved(fork()).estimates["close"].reason
    assert "The meshes give -0.1" in reason
    assert "the time limit came at 0 % of mesh 2: raise --time-limit" in reason


def test_a_long_stage_reports_its_name_and_its_share(monkeypatch):
    monkeypatch.setattr(clock, "_LONG", 0.0)
    heard = []
    with clock.running(100, lambda *words: heard.append(words)):
        solved(cord(0.05) | {"steps": ["press"], "quantities": {"force": {"of": "reaction_y", "on": "base", "case": "press"}}})  # fmt: skip
    own = [share for name, share in heard if name == "mesh 2, step 1, press"]
    assert own == [0, 0.25, 0.5, 0.75, 1]


def test_the_increments_are_doubled_only_where_friction_sticks():
    def has_a_history(case):
        description = check_case(from_mapping(case, "case")).description
        meshed = MeshedPart(description, Mesher(description).for_sliding())
        (fields,) = solve_cases(meshed, {"": Theory(0.01, True)}, 0).values()
        ends = [one.displacement for one in (fields.solved, fields.solved.finer(2))]
        return fields.solved.path.has_a_history, np.abs(ends[1] - ends[0]).max()

    assert has_a_history(wedge(1.5)) == (False, approx(0, abs=1e-5))
    assert has_a_history(fork(contacts=[{"between": ["slit", "slit"], "friction": 0.3}]))[0]


def test_three_meshes_stand_if_a_finer_one_finds_no_equilibrium(monkeypatch):
    def coarse_only(meshed, theories, mesh):
        if mesh == 3:
            raise SolveError("no equilibrium")
        return solve_cases(meshed, theories, mesh)

    monkeypatch.setattr(whole_part, "solve_cases", coarse_only)
    monkeypatch.setattr(remeshing, "allowed", lambda *_: 0.0)
    found = solved(fork())
    assert_right(found, 0.01, close=-0.1)
    assert "a finer mesh finds no equilibrium" in found.convergence.stopped


@pytest.mark.long
def test_a_ring_with_no_friction_enters_a_bore_and_is_stable_there():
    """In the straight bore nothing holds it along the axis, and it takes no force to push."""
    ring = [[*corner, 1.5] for corner in rectangle(12, 0, 15, 3)]
    piston = [[10, -2], [14.4, -2], [14.4, 0, 0.2], [12, 0], [12, 5], [10, 5]]
    bore = [[15.2, 2], [17, 2], [17, 9], [14.55, 9], [14.55, 4, 1.5]]
    case = part(
        "axisymmetric",
        [{"on": "base", "hold": "xy"}, {"on": "grip", "displacement": [0, -4.5]}],
        shape=[{"outline": one} for one in (ring, piston, bore)],
        bodies={"ring": {"near": [13.5, 1.5]}, "bore": {"near": [16, 6]}},
        materials={"ring": {"shore_a": 70}, "part": "steel", "bore": "steel"},
        regions={"base": {"x": "min"}, "grip": {"x": "max"}, "skin": {"radius": 1.5, "body": "ring"}, "seat": [{"x": 12, "body": "part"}, {"y": 0, "body": "part"}], "face": {"x": [14.5, 15.2], "y": [2, 8.9], "body": "bore"}},
        contacts=[{"between": ["skin", "seat"]}, {"between": ["skin", "face"]}],
        quantities={"push": {"of": "reaction_y", "on": "base"}},
    )  # fmt: skip
    description = check_case(from_mapping(case, "case")).description
    theory, meshed = Theory(0.01, True), MeshedPart(description, Mesher(description).for_sliding())
    (fields,) = solve_cases(meshed, {"": theory}, 0).values()
    theory.test(fields, ())
    squeeze = fields.solved.solution.patches[1].load
    assert squeeze > 100
    assert fields.reactions["base"][1] == approx(0, abs=1e-3 * squeeze)
    assert not (theory.lost_symmetry or theory.untested)


def leaf(travel, friction=0.0, **quantities):
    """A round nose bends a steel leaf at 60 mm from its root."""
    return part(
        "plane-stress",
        [{"on": "root", "hold": "xy"}, {"on": "drive", "displacement": travel}],
        thickness=10,
        shape=[{"outline": rectangle(0, 0, 70, 1)}, {"outline": [[58, 1, 2], [62, 1, 2], [62, 8], [58, 8]]}],
        bodies={"nose": {"near": [60, 5]}},
        materials={"part": {"youngs_modulus": 200_000, "poisson_ratio": 0, "density": 7850}, "nose": "steel"},
        regions={"root": {"x": 0}, "face": {"y": 1, "body": "part"}, "tip": {"radius": 2}, "drive": {"y": 8}},
        contacts=[{"between": ["face", "tip"], "friction": friction}],
        quantities=quantities or {"along": {"of": "reaction_x", "on": "drive"}},
    )  # fmt: skip


def test_friction_turns_round_where_a_slip_reverses_late_in_a_step():
    """The leaf shortens ever faster, and overtakes the nose. The force then lies on the other edge of the cone of friction."""
    description = check_case(from_mapping(leaf([-3.9, -15], 0.2), "case")).description
    meshed = MeshedPart(description, Mesher(description).for_sliding())
    (fields,) = solve_cases(meshed, {"": Theory(0.01, True)}, 0).values()
    contact = fields.solved.sliding
    normal = contact.pressure @ contact.frames[:, 0]
    along, across = fields.reactions["drive"]
    slope = math.atan(normal[0] / normal[1])
    assert math.atan(along / across) == approx(slope - math.atan(0.2), abs=1e-3)


@pytest.mark.long
def test_the_turn_of_a_contact_s_force_is_in_the_bar_of_small_sliding():
    """It is square to the leaf, which has the slope 3·w/(2·L) there."""
    across = 3 * 200_000 * 10 / 12 / 60**3
    estimate = solved(leaf([0, -1])).estimates["along"]
    assert abs(estimate.value + across * 1.5 / 60) < estimate.error_bar < 0.03 * across


@pytest.mark.long
def test_a_tool_s_long_travel_does_not_count_as_a_gap_in_the_test_of_a_frequency():
    """At its frequency, the clamped span of 40 mm and the overhang of 30 mm resist no turn of the prop."""

    def stiffness(wave, length, sign):
        x = wave * length
        return (
            sign
            * (np.sin(x) * np.cosh(x) - np.cos(x) * np.sinh(x))
            / (1 - sign * np.cos(x) * np.cosh(x))
        )

    wave = brentq(lambda k: stiffness(k, 40, 1) + stiffness(k, 30, -1), 0.02, 0.06)
    found = solved(leaf([-20, -0.5], first={"of": "frequency"}))
    assert_right(
        found, 0.01, rounded=0.005, first=wave**2 * math.sqrt(200e3 / 12 / 7.85e-9) / math.tau
    )
