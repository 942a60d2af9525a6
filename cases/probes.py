"""Stress at chosen points inside a solved body."""

from __future__ import annotations

import numpy as np

from fe.solution import BodyState
from fe.types import Floats
from geometry.freeform.locating import locate
from geometry.freeform.part_mesh import quadratic_weights


def stress_at(state: BodyState, places: Floats) -> Floats:
    """The stress tensors at points of a body of triangles or tetrahedra."""
    cells = state.body.solid.mesh.cells
    owners, shares = locate(state.body.points, cells, places)
    return np.asarray(
        np.einsum("pn,pnij->pij", quadratic_weights(shares), state.stress[cells[owners]])
    )
