"""One cycle of smoothed aggregation (Vaněk, Mandel and Brezina, 1996), on the levels that PyAMG makes.

PyAMG's own cycle takes three times as long: it sweeps block by block, in double precision.
"""

from __future__ import annotations

import numpy as np
import pyamg
from pyamg.relaxation.relaxation import gauss_seidel
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fe.types import Floats, SolveError

_OMEGA = 2.4  # PyAMG's 4/3, raised since its local bound on the eigenvalue is about twice too high.
_MOST_FACTORED = 400  # Nodes or aggregates, on the last level.


class Aggregation:
    """An approximate inverse of a stiffness with 3 by 3 blocks, whose `rigid` motions are (unknown, motion)."""

    def __init__(self, stiffness: sparse.bsr_array, rigid: Floats) -> None:
        *finer, last = pyamg.smoothed_aggregation_solver(
            sparse.bsr_matrix(stiffness),
            rigid,
            smooth=("jacobi", {"weighting": "local", "omega": _OMEGA}),
            presmoother=None,
            postsmoother=None,
            improve_candidates=None,
            max_coarse=_MOST_FACTORED,
        ).levels
        self._matrices = [_single(level.A) for level in finer]
        self._prolongations = [_single(level.P) for level in finer]
        self._restrictions = [one.T for one in self._prolongations]
        self._last = _BandedCholesky(sparse.csr_array(last.A))

    def solve(self, forces: Floats, level: int = 0) -> Floats:
        """A W-cycle with a Gauss-Seidel sweep each way, in single precision."""
        if level == len(self._matrices):
            return self._last.solve(forces).astype(np.float32)
        matrix = self._matrices[level]
        moved = np.zeros_like(forces)
        gauss_seidel(matrix, moved, forces, sweep="symmetric" if level else "forward")
        for _ in range(2 if level + 1 < len(self._matrices) else 1):
            residual = self._restrictions[level] @ (forces - matrix @ moved)
            moved += self._prolongations[level] @ self.solve(residual, level + 1)
        gauss_seidel(matrix, moved, forces, sweep="symmetric" if level else "backward")
        return moved


def _single(matrix: sparse.bsr_array) -> sparse.csr_array:
    values = matrix.data.astype(np.float32)
    return sparse.bsr_array((values, matrix.indices, matrix.indptr), matrix.shape).tocsr()


class _BandedCholesky:
    """In Cuthill and McKee's order. An aggregate with too few nodes leaves empty rows, which stay at rest."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self._order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
        self._place = np.argsort(self._order)
        entries = matrix.tocoo()
        rows = self._place[entries.row]
        columns = self._place[entries.col]
        is_lower = rows >= columns
        bands = np.zeros(((rows - columns).max() + 1, len(self._order)), order="F")
        bands[(rows - columns)[is_lower], columns[is_lower]] = entries.data[is_lower]
        bands[0, bands[0] == 0] = bands[0].max()
        try:
            self._factor = linalg.cholesky_banded(bands, overwrite_ab=True, lower=True)
        except linalg.LinAlgError:
            raise SolveError("the coarsest level is not positive definite") from None

    def solve(self, forces: Floats) -> Floats:
        """K⁻¹·f."""
        ordered = forces[self._order]
        moved = linalg.cho_solve_banded((self._factor, True), ordered, check_finite=False)
        return np.asarray(moved[self._place])
