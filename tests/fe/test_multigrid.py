"""The iterative solver against the factor."""

import numpy as np
import pytest

from cases.part.named_regions import Layout
from cases.part.problem import solve
from fe.elements.assembly import block_matrix
from fe.linalg import multigrid, selection
from fe.solid import Solid
from fe.terms.matrix_free import MatrixFree
from fe.types import Elastic
from geometry.freeform import mesher
from geometry.freeform.part_mesh import EDGES
from geometry.mesh import BodyMesh
from stressproof.inputs.sources import load_cases
from tests.part_helpers import bar


@pytest.mark.parametrize("most_steps", [60, 1])
def test_iteration_gives_the_factor_s_answer_or_falls_back_to_it(monkeypatch, most_steps):
    case = bar(
        "solid",
        shape={
            "outline": [[0, 0], [40, 0], [40, 25], [0, 10]],
            "holes": [[20, 8, 3]],
            "thickness": 9,
        },
    )
    case["regions"]["floor"] = {"near": [20, 17.5, 4]}
    case["supports"][1]["hold"] = "normal"
    part = load_cases([case])[0].description
    layout = Layout(part, mesher.mesh(part.source, 3))
    monkeypatch.setattr(selection, "ITERATE_FROM", 10**9)
    direct = solve(layout, 1).displacement
    monkeypatch.setattr(selection, "ITERATE_FROM", 0)
    monkeypatch.setattr(multigrid, "MOST_STEPS", most_steps)
    solved = solve(layout, 1)
    assert solved.structure.system.is_factored == (most_steps == 1)
    assert np.abs(solved.displacement - direct).max() < 1e-5 * np.abs(direct).max()


@pytest.mark.parametrize("poisson_ratio", [0.0, 0.3, 0.47])
def test_the_matrix_free_stiffness_is_the_assembled_one(poisson_ratio):
    """On curved cells of two materials. Past ν = 0.4 the dilatation is projected."""
    shape = {"outline": [[0, 0], [40, 0], [40, 25], [0, 10]], "holes": [[20, 8, 3]], "thickness": 9}
    mesh = mesher.mesh(load_cases([bar("solid", shape=shape)])[0].description.source, 3)
    count = len(mesh.points)
    materials = Elastic(210e3, poisson_ratio), Elastic(70e3, 0.33)
    body = BodyMesh("tetra10", mesh.points, mesh.cells, {})
    bodies = [
        (Solid(body, material).integrator, np.arange(count) + k * count // 2)
        for k, material in enumerate(materials)
    ]
    total = count + count // 2
    every = np.arange(len(mesh.cells))
    matrices = np.concatenate([one.stiffness(every) for one, _ in bodies])
    cells = np.concatenate([nodes[mesh.cells] for _, nodes in bodies])
    assembled = block_matrix(cells, total, matrices.__getitem__)
    free = MatrixFree(bodies, total)
    moved = np.random.default_rng(1).standard_normal((total, 3))
    forces = assembled @ moved.ravel()
    largest = np.abs(forces).max()
    assert np.abs(free.times(moved).ravel() - forces).max() < 1e-12 * largest
    assert np.abs(free.times(moved.astype(np.float32)).ravel() - forces).max() < 1e-5 * largest
    assert free.diagonal().ravel() == pytest.approx(assembled.diagonal(), rel=1e-12)
    shares = np.kron(np.eye(3), np.vstack([np.eye(4), np.eye(4)[EDGES[3], :].mean(axis=1)]))
    condensed = shares.T @ matrices @ shares
    assert np.abs(free.corner_matrices() - condensed).max() < 1e-12 * condensed.max()


def test_multigrid_takes_the_cells_matrices_alone():
    part = load_cases([bar("solid")])[0].description
    solved = solve(Layout(part, mesher.mesh(part.source, 3)), 1)
    body = solved.structure
    solver = multigrid.Multigrid(body.mesh, body.restraint, body.integrator.stiffness)
    exact = solved.state.displacement
    assert np.abs(solver.solve(solved.state.body.loads) - exact).max() < 1e-5 * np.abs(exact).max()
