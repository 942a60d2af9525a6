"""The coarse level of multigrid: the corner nodes of ten-node tetrahedra, as four-node ones.

It is solved by one cycle of PyAMG's smoothed aggregation, which is given the six rigid motions.
"""

from __future__ import annotations

import numpy as np
import pyamg
from scipy import sparse

from fe.constraints.nodal import NodalConstraints
from fe.constraints.rigid_body_modes import rigid_modes
from fe.elements.assembly import block_matrix
from fe.terms.matrix_free import MatrixFree
from fe.terms.term import CellMatrices
from fe.types import Floats, Indices, Mesh

_OMEGA = 2.4  # PyAMG's 4/3, raised since its local bound on the eigenvalue is about twice too high.
_GROUNDED = 1e-7  # Of the diagonal. It holds a body that only couplings support.
_CELLS_AT_ONCE = 1000
_EDGES = np.array([(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)])
_SHARES = np.vstack([np.eye(4), np.eye(4)[_EDGES].mean(axis=1)])  # Of each corner, in each node.


class CornerLevel:
    """The arguments are those of `Multigrid`."""

    def __init__(
        self,
        mesh: Mesh,
        restraint: NodalConstraints,
        matrices: CellMatrices,
        matrix_free: MatrixFree | None,
    ) -> None:
        corners, cells = np.unique(mesh.cells[:, :4], return_inverse=True)
        axes = restraint.frames.transpose(0, 2, 1) * ~restraint.fixed[:, :, None]
        self.widen = _interpolation(mesh, corners, axes)
        self.narrow = self.widen.T.tocsr()
        if matrix_free is None:
            condensed = np.empty((len(mesh.cells), 12, 12))
            others = np.arange(len(mesh.cells))
        else:
            condensed = matrix_free.corner_matrices()
            others = np.flatnonzero(restraint.fixed[mesh.cells].any(axis=(1, 2)))
        for start in range(0, len(others), _CELLS_AT_ONCE):
            some = others[start : start + _CELLS_AT_ONCE]
            moves = np.einsum("cnkx,nm->cknxm", axes[mesh.cells[some]], _SHARES).reshape(-1, 30, 12)
            condensed[some] = moves.swapaxes(1, 2) @ matrices(some) @ moves
        matrix = block_matrix(cells.reshape(-1, 4), len(corners), condensed.__getitem__)
        diagonal = matrix.diagonal()  # A corner whose every neighbour is held has none.
        grounding = np.where(diagonal > 0, _GROUNDED * diagonal, diagonal.mean())
        matrix = matrix + sparse.diags_array(grounding).tobsr((3, 3))
        self._cycle = pyamg.smoothed_aggregation_solver(
            sparse.bsr_matrix(matrix),
            rigid_modes(mesh.points[corners]).reshape(-1, 6),
            smooth=("jacobi", {"weighting": "local", "omega": _OMEGA}),
            improve_candidates=None,
            max_coarse=500,
            coarse_solver="splu",
        ).aspreconditioner(cycle="W")

    def correction(self, residual: Floats) -> Floats:
        """The displacements of all unknowns that the corners give under these forces, in single precision."""
        moved = self._cycle @ (self.narrow @ residual).astype(float)
        return np.asarray(self.widen @ moved.astype(np.float32))


def _interpolation(mesh: Mesh, corners: Indices, axes: Floats) -> sparse.csr_array:
    """The map from the corners' displacements to all free unknowns."""
    ends = np.zeros((len(mesh.points), 2), np.intp)
    ends[corners] = corners[:, None]
    ends[mesh.cells[:, 4:]] = mesh.cells[:, _EDGES]
    columns = np.searchsorted(corners, ends).ravel().astype(np.int32)
    rows = np.arange(0, ends.size + 1, 2, dtype=np.int32)
    blocks = np.repeat((axes / 2).astype(np.float32), 2, axis=0)
    matrix = sparse.bsr_array((blocks, columns, rows), (mesh.points.size, 3 * len(corners))).tocsr()
    matrix.eliminate_zeros()
    return matrix
