"""Sums over elements: of nodal vectors, and of matrices."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from fe.types import Floats, Indices, Mesh


def scatter(nodes: Indices, values: Floats, count: int) -> Floats:
    """Sum rows of `values` onto the nodes that they belong to."""
    columns = values.reshape(nodes.size, values.shape[-1]).T
    sums = [np.bincount(nodes.ravel(), column, count) for column in columns]
    return np.column_stack(sums).astype(float, copy=False)


def summed(matrices: Floats, mesh: Mesh) -> sparse.csr_array:
    """The global matrix of all cells' matrices, whose unknowns are ordered by direction, then node."""
    directions = matrices.shape[1] // mesh.cells.shape[1]
    unknowns = directions * mesh.cells[:, None] + np.arange(directions)[:, None]
    unknowns = unknowns.reshape(len(matrices), -1)
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None])
    size = directions * len(mesh.points)
    return sparse.csr_array((matrices.ravel(), (rows.ravel(), columns.ravel())), (size, size))
