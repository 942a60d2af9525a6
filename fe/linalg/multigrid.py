"""Conjugate gradients for large solids, whose time grows as their size.

The preconditioner smooths the second-order unknowns with Chebyshev's polynomial, and corrects on
the corner nodes alone with one cycle of PyAMG's smoothed aggregation, which is given the six rigid
motions. It works in single precision; the iteration and its residual are in double.

Couplings border the preconditioner as they do a factor. Its corrections then meet the rigid ones
exactly (Gould, Hribar and Nocedal, 2001).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg, eigsh

from fe.constraints.couplings import DistributingCoupling
from fe.constraints.nodal import NodalConstraints
from fe.constraints.rigid_body_modes import rigid_modes
from fe.types import Floats, Indices, Mesh, SolveError

BYTES_PER_UNKNOWN = 4500
"""The peak, measured, with the integrals that are kept beside the matrix."""
TOLERANCE = 1e-6
"""Of the load's norm. The error that is left in a stress is far under the least error bar."""
MOST_STEPS = 200
_SMOOTHED = 10.0  # The smoother damps eigenvalues down to the largest over this.
_OMEGA = 2.4  # PyAMG's 4/3, raised since its local bound on the eigenvalue is about twice too high.
_CELLS_AT_ONCE = 1000  # Their matrices fit in the processor's cache.
_EDGES = np.array([(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)])


def block_matrix(
    cells: Indices, nodes: int, matrices: Callable[[Indices], Floats]
) -> sparse.bsr_array:
    """The sum of the cells' matrices, with a 3 by 3 block for each pair of nodes."""
    width = cells.shape[1]
    incidence = sparse.csr_array(
        (
            np.ones(cells.size, np.int8),
            cells.ravel().astype(np.int32),
            np.arange(0, cells.size + 1, width, dtype=np.int32),
        ),
        (len(cells), nodes),
    ).astype(bool)
    pattern = (incidence.T @ incidence).tocsr()
    pattern.sort_indices()
    slots = sparse.csr_array(
        (np.arange(pattern.nnz), pattern.indices, pattern.indptr), pattern.shape
    )
    data = np.zeros(9 * pattern.nnz)
    within = np.arange(9).reshape(3, 1, 3, 1)
    for some in np.array_split(np.arange(len(cells)), 1 + len(cells) // _CELLS_AT_ONCE):
        slot = slots[
            np.repeat(cells[some], width, axis=1).ravel(), np.tile(cells[some], width).ravel()
        ]
        np.add.at(
            data,
            (9 * slot.reshape(-1, 1, width, 1, width) + within).ravel(),
            matrices(some).ravel(),
        )
    return sparse.bsr_array((data.reshape(-1, 3, 3), pattern.indices, pattern.indptr))


class Multigrid:
    """Solves K·u = f on ten-node tetrahedra, in the nodes' own axes. `steps` counts the last solve's."""

    def __init__(
        self,
        mesh: Mesh,
        restraint: NodalConstraints,
        matrices: Callable[[Indices], Floats],
        couplings: Sequence[DistributingCoupling] = (),
    ) -> None:
        import pyamg

        self.free = ~restraint.fixed
        self.steps = 0
        self.matrix = block_matrix(mesh.cells, len(mesh.points), matrices)
        self.scale = float(self.matrix.diagonal().mean())
        _hold(self.matrix, self.free)
        self.single = sparse.bsr_array(
            (
                (self.matrix.data / self.scale).astype(np.float32),
                self.matrix.indices,
                self.matrix.indptr,
            )
        )
        self.jacobi = 1 / self.single.diagonal()
        corners, self.widen = _interpolation(mesh, restraint)
        self.narrow = self.widen.T
        coarse = self.narrow @ (self.single @ self.widen)
        coarse.data = coarse.data.astype(float)
        diagonal = coarse.diagonal()  # A corner whose every neighbour is held has none.
        coarse = coarse + sparse.diags_array(np.where(diagonal > 0, 1e-7 * diagonal, 1.0)).tobsr(
            (3, 3)
        )
        modes = rigid_modes(mesh.points[corners]).reshape(-1, 6)
        self.cycle = pyamg.smoothed_aggregation_solver(
            sparse.bsr_matrix(coarse),
            modes,
            smooth=("jacobi", {"weighting": "local", "omega": _OMEGA}),
            improve_candidates=None,
            max_coarse=500,
            coarse_solver="splu",
        ).aspreconditioner(cycle="W")
        root = np.sqrt(self.jacobi)
        scaled = LinearOperator(
            self.single.shape, lambda x: root * (self.single @ (root * x)), dtype=np.float32
        )
        start = np.random.default_rng(0).standard_normal(len(root)).astype(np.float32)
        self.largest = 1.1 * float(
            eigsh(scaled, 1, v0=start, ncv=10, tol=0.05, return_eigenvectors=False)[0]
        )
        self._border(couplings)

    def _border(self, couplings: Sequence[DistributingCoupling]) -> None:
        shape = len(couplings), self.free.size
        self.weights = np.reshape([one.weights * self.free for one in couplings], shape)
        stiffnesses = np.array([one.stiffness for one in couplings])
        is_rigid = np.isinf(stiffnesses)
        self.springs = np.where(is_rigid, 0.0, stiffnesses)
        self.forbidden = np.linalg.qr(self.weights[is_rigid].T)[0]
        sizes = np.linalg.norm(self.weights, axis=1)[:, None]
        moved = [self._precondition(row) for row in self.weights / np.maximum(sizes, 1e-300)]
        self.moved = (sizes * np.reshape(moved, shape)).T
        self.complement = self.weights @ self.moved + np.diag(1 / stiffnesses)

    def _allowed(self, forces: Floats) -> Floats:
        """Forces without the part that the rigid couplings take."""
        return np.asarray(forces - self.forbidden @ (self.forbidden.T @ forces))

    def _pushed(self, displacement: Floats) -> Floats:
        springs = (self.springs * (self.weights @ displacement)) @ self.weights
        return self._allowed(self.matrix @ displacement + springs)

    def _bordered(self, residual: Floats) -> Floats:
        guess = self._precondition(residual)
        held_back = self.moved @ np.linalg.solve(self.complement, self.weights @ guess)
        return np.asarray(guess - held_back)

    def solve(self, forces: Floats) -> Floats:
        """K⁻¹·f, as (node, direction)."""

        def count(_: Floats) -> None:
            self.steps += 1

        self.steps = 0
        load = self._allowed((forces * self.free).ravel())
        size = float(np.linalg.norm(load)) or 1.0
        preconditioner = LinearOperator(self.matrix.shape, self._bordered, dtype=float)
        found, failed = cg(
            LinearOperator(self.matrix.shape, self._pushed, dtype=float),
            load / size,
            rtol=TOLERANCE,
            maxiter=MOST_STEPS,
            M=preconditioner,
            callback=count,
        )
        if failed:
            raise SolveError("conjugate gradients did not converge")
        return np.asarray(size * found.reshape(forces.shape) * self.free)

    def _precondition(self, residual: Floats) -> Floats:
        load: Floats = residual.astype(np.float32)
        guess = self._smooth(load)
        coarse = self.cycle @ (self.narrow @ (load - self.single @ guess)).astype(float)
        guess += self.widen @ coarse.astype(np.float32)
        guess += self._smooth(load - self.single @ guess)
        return np.asarray(guess, float) / self.scale

    def _smooth(self, residual: Floats) -> Floats:
        """Two Jacobi steps, damped by the roots of Chebyshev's polynomial."""
        middle = self.largest * (1 + 1 / _SMOOTHED) / 2
        half = self.largest * (1 - 1 / _SMOOTHED) / 2
        first = self.jacobi * residual / (middle + half / 2**0.5)
        return np.asarray(
            first + self.jacobi * (residual - self.single @ first) / (middle - half / 2**0.5)
        )


def _hold(matrix: sparse.bsr_array, free: np.ndarray) -> None:
    """Leave only the diagonal in the rows and columns of held unknowns."""
    rows = np.repeat(np.arange(len(free)), np.diff(matrix.indptr))
    held = np.asarray(~free.all(axis=1))
    blocks = np.flatnonzero(held[rows] | held[matrix.indices])
    row = rows[blocks]
    column = matrix.indices[blocks]
    kept = free[row][:, :, None] & free[column][:, None]
    matrix.data[blocks] *= kept | ((row == column)[:, None, None] & np.eye(3, dtype=bool))


def _interpolation(mesh: Mesh, restraint: NodalConstraints) -> tuple[Indices, sparse.bsr_array]:
    """The corner nodes, and the map from their displacements to all free unknowns."""
    corners = np.unique(mesh.cells[:, :4])
    ends = np.zeros((len(mesh.points), 2), np.intp)
    ends[corners] = corners[:, None]
    ends[mesh.cells[:, 4:]] = mesh.cells[:, _EDGES]
    blocks = restraint.frames.transpose(0, 2, 1) * ~restraint.fixed[:, :, None] / 2
    columns = np.searchsorted(corners, ends).ravel()
    rows = np.arange(0, ends.size + 1, 2)
    matrix = sparse.bsr_array(
        (
            np.repeat(blocks, 2, axis=0).astype(np.float32),
            columns.astype(np.int32),
            rows.astype(np.int32),
        ),
        (mesh.points.size, 3 * len(corners)),
    )
    return corners, matrix
