"""The coarse level of multigrid: the corner nodes of ten-node tetrahedra, as four-node ones.

It is solved by one cycle of smoothed aggregation, which is given the six rigid motions.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from fe.constraints.nodal import NodalConstraints
from fe.constraints.rigid_body_modes import rigid_modes
from fe.elements.assembly import block_matrix, scatter
from fe.linalg.aggregation import Aggregation
from fe.terms.matrix_free import EDGES, MatrixFree
from fe.terms.term import CellMatrices
from fe.types import Floats, Indices, Mesh

_GROUNDED = 1e-7  # Of the diagonal. It holds a body that only couplings support.
_SHARES = np.vstack([np.eye(4), np.eye(4)[EDGES].mean(axis=1)])  # Of each corner, in each node.


class CornerLevel:
    """The arguments are those of `Multigrid`."""

    def __init__(
        self,
        mesh: Mesh,
        restraint: NodalConstraints,
        matrices: CellMatrices,
        matrix_free: MatrixFree | None,
    ) -> None:
        corners = np.flatnonzero(np.bincount(mesh.cells[:, :4].ravel()))
        ends = _ends(mesh, corners)
        axes = restraint.frames.transpose(0, 2, 1) * ~restraint.fixed[:, :, None]
        self.widen = _interpolation(ends, axes)
        self.narrow = self.widen.T
        # Each cell with a held node needs its whole matrix, since that node does not follow the corners.
        is_held = np.asarray(restraint.fixed.any(axis=1))
        is_whole = np.asarray(is_held[mesh.cells].any(axis=1)) | (matrix_free is None)
        whole = np.flatnonzero(is_whole)

        def condensed(some: Indices) -> Floats:
            own = whole[some]
            moves = np.einsum("cnkx,nm->cknxm", axes[mesh.cells[own]], _SHARES).reshape(-1, 30, 12)
            return np.asarray(moves.swapaxes(1, 2) @ matrices(own) @ moves)

        terms = []
        if matrix_free is not None:
            terms.append(_of_edges(ends, matrix_free.edge_blocks(~is_whole), len(corners)))
        if len(whole):
            terms.append(block_matrix(ends[mesh.cells[whole, :4], 0], len(corners), condensed))
        matrix = sum(terms[1:], terms[0])
        diagonal = matrix.diagonal()  # A corner whose every neighbour is held has none.
        grounding = np.where(diagonal > 0, _GROUNDED * diagonal, diagonal.mean())
        matrix = matrix + sparse.diags_array(grounding).tobsr((3, 3))
        self._cycle = Aggregation(matrix, rigid_modes(mesh.points[corners]).reshape(-1, 6))

    def correction(self, residual: Floats) -> Floats:
        """The displacements of all unknowns that the corners give under these forces, in single precision."""
        return np.asarray(self.widen @ self._cycle.solve(self.narrow @ residual))


def _of_edges(ends: Indices, blocks: Floats, corners: int) -> sparse.bsr_array:
    """The corners' stiffness, from the block of each edge. A translation gives no force, which sets the diagonal."""
    is_edge = ends[:, 0] != ends[:, 1]
    low, high = np.sort(ends[is_edge], axis=1).T
    both_ways = np.concatenate([blocks[is_edge], blocks[is_edge].swapaxes(1, 2)])
    rows = np.concatenate([low, high])
    diagonal = -scatter(rows, both_ways.reshape(-1, 9), corners).reshape(-1, 3, 3)
    every = np.arange(corners)
    rows = np.concatenate([rows, every])
    columns = np.concatenate([high, low, every]).astype(np.int32)
    order = np.argsort(rows * corners + columns)
    starts = np.searchsorted(rows[order], np.arange(corners + 1)).astype(np.int32)
    return sparse.bsr_array((np.concatenate([both_ways, diagonal])[order], columns[order], starts))


def _ends(mesh: Mesh, corners: Indices) -> Indices:
    """For each node, the two corners that it lies between, by their places among the corners."""
    ends = np.zeros((len(mesh.points), 2), np.intp)
    ends[corners] = np.arange(len(corners))[:, None]
    ends[mesh.cells[:, 4:]] = ends[:, 0][mesh.cells[:, EDGES]]
    return ends


def _interpolation(ends: Indices, axes: Floats) -> sparse.csr_array:
    """The map from the corners' displacements to all free unknowns."""
    rows = np.arange(0, ends.size + 1, 2, dtype=np.int32)
    blocks = np.repeat(axes.astype(np.float32) / 2, 2, axis=0)
    matrix = sparse.bsr_array((blocks, ends.ravel().astype(np.int32), rows)).tocsr()
    matrix.eliminate_zeros()
    return matrix
