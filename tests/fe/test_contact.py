import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from fe.analysis.contact_problem import ContactProblem, solve
from fe.body import Body, Contact, Slide
from fe.post.curves import contact_edge
from fe.solid import Solid
from fe.types import Elastic, SolveError
from geometry.cad_shapes.edges import circular, line
from geometry.meshing.planar import Spot, triangulate
from tests.fe.test_elasticity import tetrahedra
from tests.helpers import box

STEEL, SOFT = Elastic(210_000, 0.3), Elastic(70_000, 0.33)


def stack(lower, upper):
    """Two blocks on rollers, the upper one pressed down on the lower."""
    up = "xyz"[lower.points.shape[1] - 1]
    sides = {f"{axis}0": axis for axis in "xyz"[: lower.points.shape[1] - 1]}
    lift = np.eye(lower.points.shape[1])[-1]
    base = Body("lower", Solid(lower, STEEL, {**sides, f"{up}0": up}))
    top = Body(
        "upper",
        Solid(upper.moved(lambda points: points + 1.01 * lift), SOFT, {**sides, f"{up}1": up}),
        {"down": Slide(tuple(-lift))},
    )
    return ContactProblem([base, top], [Contact(base, f"{up}1", top, f"{up}0")])


def with_sides(mesh):
    return mesh.named(
        **{
            f"{axis}{end}": np.isclose(mesh.points[:, k], end)
            for k, axis in enumerate("xyz")
            for end in (0, 1)
        }
    )


@pytest.mark.parametrize(
    "meshes",
    [
        lambda: (box([0, 0.2, 0.45, 1], [0, 1]), box([0, 0.3, 0.5, 0.9, 1], [0, 0.5, 1])),
        lambda: (
            box([0, 0.2, 1], [0, 0.6, 0.8, 1], [0, 1]),
            box([0, 0.3, 0.5, 1], [0, 0.4, 1], [0, 1]),
        ),
        lambda: (with_sides(tetrahedra(0.4)), box([0, 0.3, 1], [0, 0.4, 1], [0, 1])),
        lambda: (with_sides(tetrahedra(0.3)), with_sides(tetrahedra(0.55))),
    ],
    ids=["plane", "hexahedra", "mixed", "tetrahedra"],
)
def test_patch_test_on_meshes_that_do_not_match(meshes):
    solution = stack(*meshes()).solve({"down": 100})
    assert solution.patches[0].nodal == approx(100, rel=1e-7)
    for state in solution.bodies.values():
        up = state.body.solid.dimension - 1
        assert state.stress[:, up, up] == approx(-100, rel=1e-7)


def test_a_corrupted_compliance_fails_the_solvers_own_check():
    assembly = stack(box([0, 0.5, 1], [0, 1]), box([0, 1], [0, 1]))
    assembly.compliance *= 1.02
    with pytest.raises(SolveError, match="penetrate"):
        assembly.solve({"down": 100})


@pytest.mark.parametrize("clearance", [0.002, 0.01])
def test_perssons_pin_in_a_hole(clearance):
    """Persson's closed form, for equal materials and a pin that is loaded at its centre."""
    load, modulus = 500, 210_000 / 0.91

    def mismatch(b):
        return (2 - math.log(1 + b**2) - 2 * b**4) / (
            math.pi * b**2 * (1 + b**2)
        ) - modulus * clearance / load

    b = brentq(mismatch, 0.01, 0.92)
    peak = (
        load
        / (math.pi * 10)
        * (2 * b / math.sqrt(1 + b**2) + math.log(math.sqrt(1 + b**2) + b) / (b**2 * (1 + b**2)))
    )
    hole, far = 10 + clearance, 2000
    fine = [
        Spot(
            np.column_stack([10 * np.sin(a := np.linspace(0, 1.6, 30)), -10 * np.cos(a)]), 0.1, 0.3
        )
    ]
    pin = triangulate(
        [
            [
                circular(10, 0, math.pi / 2),
                circular(10, math.pi / 2, math.pi, "face"),
                line((0, -10), (0, 0), "axis"),
                line((0, 0), (0, 10), "axis"),
            ]
        ],
        fine,
        8,
    )
    loop = [
        circular(far, 0, math.pi, "far"),
        line((0, -far), (0, -hole), "axis"),
        circular(hole, math.pi, math.pi / 2, "face"),
        circular(hole, math.pi / 2, 0),
        line((0, hole), (0, far), "axis"),
    ]
    plate = Body("plate", Solid(triangulate([loop], fine, 8), STEEL, {"axis": "x", "far": "xy"}))
    body = Body(
        "pin",
        Solid(pin, STEEL, {"axis": "x"}, [(pin.nearest(0, 0), "y")]),
        {"down": Slide((0, -1))},
    )
    patch = solve(
        [body, plate], [Contact(body, "face", plate, "face")], {"down": load / 2}
    ).patches[0]
    angle = np.arctan2(patch.points[:, 0], -patch.points[:, 1])
    order = np.argsort(angle)
    assert contact_edge(angle[order], patch.nodal[order], patch.averaged[order]) == approx(
        2 * math.atan(b), rel=0.01
    )
    assert patch.pressure[order[0]] == approx(peak, rel=0.01)
