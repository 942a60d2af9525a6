"""Each fast routine against a plain, slow one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, sparse, spatial
from scipy.sparse.linalg import splu

from fe.contact.clipping import overlap_points
from fe.contact.complementarity import solve_contact
from fe.solid import Solid
from fe.types import Elastic, SolveError
from tests.fe.test_contact import stack
from tests.helpers import box

SEEDS = st.integers(0, 10_000)


def block():
    return Solid(
        box(*[np.linspace(0, 1, n) ** 2 for n in (9, 8, 8)]),
        Elastic(1000, 0.3),
        {"z0": "xyz", "x0": "x"},
    )


def test_cholesky_and_condensation_match_superlu():
    solid, random = block(), np.random.default_rng(0)
    cells, free = solid.mesh.cells, ~solid.fixed.ravel()
    unknowns = (3 * cells[:, None] + np.arange(3)[:, None]).reshape(len(cells), -1)
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None])
    stiffness = sparse.csc_array(
        (solid.integrator.stiffness(np.arange(len(cells))).ravel(), (rows.ravel(), columns.ravel()))
    )
    plain = splu(stiffness[free][:, free])
    forces = random.normal(size=solid.fixed.shape)
    assert solid.factor.solve(forces).ravel()[free] == approx(
        plain.solve(forces.ravel()[free]), rel=1e-7, abs=1e-9
    )
    loads = sparse.random_array((12, len(free)), density=0.001, rng=random, format="csr")
    assert solid.factor.condense(loads) == approx(
        loads[:, free] @ plain.solve(loads[:, free].T.toarray()), rel=1e-7, abs=1e-10
    )


def test_threads_change_no_bit(monkeypatch):
    results = []
    for threads in "13":
        monkeypatch.setenv("STRESSPROOF_THREADS", threads)
        solid = block()
        results.append(solid.factor.solve(np.ones(solid.fixed.shape)))
    assert np.array_equal(*results)


@given(SEEDS)
def test_contact_pivoting_matches_a_general_minimiser(seed):
    random = np.random.default_rng(seed)
    root, gap = random.normal(size=(8, 12)), random.uniform(0, 5, 8)
    compliance = root @ root.T
    pressure, _ = solve_contact(compliance, gap, -np.ones((8, 1)), np.array([2.0]))
    plain = optimize.minimize(
        lambda p: p @ compliance @ p / 2 + gap @ p,
        np.full(8, 0.25),
        method="SLSQP",
        bounds=[(0, None)] * 8,
        constraints={"type": "eq", "fun": lambda p: p.sum() - 2},
        tol=1e-13,
    )
    assert pressure == approx(plain.x, abs=1e-4)


def test_contact_cannot_hold_a_pull():
    with pytest.raises(SolveError, match="free to move away"):
        solve_contact(np.eye(2), np.zeros(2), -np.ones((2, 1)), np.array([-1.0]))


@given(SEEDS)
def test_clipping_matches_qhull(seed):
    random = np.random.default_rng(seed)
    angles = (
        np.arange(4) * np.pi / 2 + random.uniform(0, 0.8, (2, 4)) + random.uniform(0, 6, (2, 1))
    )
    polygons = np.stack([np.cos(angles), np.sin(angles)], axis=-1) + random.uniform(
        -0.2, 0.2, (2, 1, 2)
    )
    walls = np.vstack([spatial.ConvexHull(polygon).equations for polygon in polygons])
    plain = spatial.ConvexHull(
        spatial.HalfspaceIntersection(walls, np.zeros(2)).intersections
    ).volume
    assert overlap_points(polygons[:1], polygons[1:])[2].sum() == approx(plain)


def pressed_and_loaded():
    """A block that contact and a nodal load bend together."""
    stations = [np.linspace(0, 1, n) ** 2 for n in (5, 6, 4)]
    assembly = stack(box(*stations), box(*stations[::-1]))
    load = np.zeros(assembly.bodies[0].points.shape)
    load[:, 2] = -3 * assembly.bodies[0].points[:, 0] ** 4
    solution = assembly.solve({"down": 100}, {"lower": load})
    return solution, [body.solid.factor.single for body in assembly.bodies]


def test_single_precision_refines_to_the_same_contact(monkeypatch):
    plain, single = pressed_and_loaded()
    assert not any(single)
    monkeypatch.setattr("fe.linalg.selection.LARGE_FACTOR", 0)
    fast, single = pressed_and_loaded()
    assert all(single)
    assert fast.patches[0].pressure == approx(plain.patches[0].pressure, abs=1e-6)
    assert fast.bodies["lower"].stress == approx(plain.bodies["lower"].stress, abs=1e-6)


def test_a_slender_beam_falls_back_to_double_precision(monkeypatch):
    monkeypatch.setattr("fe.linalg.selection.LARGE_FACTOR", 0)
    solid = Solid(box(np.linspace(0, 300, 200), [0, 1]), Elastic(1000, 0), {"x0": "xy"})
    forces = np.zeros(solid.fixed.shape)
    forces[solid.mesh.points[:, 0].argmax(), 1] = 1
    assert solid.solve(forces)[0][:, 1].max() == approx(4 * 300**3 / 1000, rel=0.002)
    assert not solid.factor.single
