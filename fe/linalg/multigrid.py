"""Conjugate gradients for large solids, whose time grows as their size.

The preconditioner smooths the second-order unknowns with Chebyshev's polynomial, and corrects on
the corner nodes alone. It works in single precision; the iteration and its residual are in double.

Couplings border the preconditioner as they do a factor. Its corrections then meet the rigid ones
exactly (Gould, Hribar and Nocedal, 2001).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg, eigsh

from fe.constraints.couplings import DistributingCoupling
from fe.constraints.nodal import NodalConstraints
from fe.elements.assembly import block_matrix
from fe.linalg.corner_level import CornerLevel
from fe.terms.matrix_free import MatrixFree
from fe.terms.term import CellMatrices
from fe.types import Floats, Mesh, SolveError

BYTES_PER_UNKNOWN = 4500
"""The peak, measured, with the integrals that are kept beside the matrix."""
TOLERANCE = 1e-6
"""Of the load's norm. The error that is left in a stress is far under the least error bar."""
MOST_STEPS = 200
_SMOOTHED = 10.0  # The smoother damps eigenvalues down to the largest over this.
_DEGREE = 2
_ABOVE = 1.1  # Times the estimate of the largest eigenvalue, which is from below.


class Multigrid:
    """Solves K·u = f on ten-node tetrahedra, in the nodes' own axes. `steps` counts the last solve's.

    `matrices` are in those axes too. They are assembled, unless the same stiffness is given `matrix_free`.
    """

    def __init__(
        self,
        mesh: Mesh,
        restraint: NodalConstraints,
        matrices: CellMatrices,
        couplings: Sequence[DistributingCoupling] = (),
        matrix_free: MatrixFree | None = None,
    ) -> None:
        self.free = ~restraint.fixed
        self.steps = 0
        self._held = np.flatnonzero(restraint.fixed)
        self._turned = np.flatnonzero(restraint.turned)
        self._frames = restraint.frames[self._turned]
        self._matrix_free = matrix_free
        if matrix_free is None:
            self._matrix = block_matrix(mesh.cells, len(mesh.points), matrices)
            diagonal = self._matrix.diagonal()
        else:
            diagonal = matrix_free.diagonal()
            diagonal[self._turned] = np.einsum(
                "nxk,nx->nk", self._frames**2, diagonal[self._turned]
            )
        self.scale = float(diagonal.mean())
        self.jacobi = (self.free.ravel() / diagonal.ravel()).astype(np.float32)
        self.coarse = CornerLevel(mesh, restraint, matrices, matrix_free)
        root = np.sqrt(self.jacobi)
        self.largest = _ABOVE * _largest_eigenvalue(lambda x: root * self._times(root * x), root)
        self._border(couplings)

    def _times(self, unknowns: Floats) -> Floats:
        """The forces on the free unknowns, in their own precision."""
        if self._matrix_free is None:
            forces = (self._matrix @ unknowns).astype(unknowns.dtype)
        else:
            moved = unknowns.reshape(-1, 3).copy()
            moved[self._turned] = np.einsum("nxk,nk->nx", self._frames, moved[self._turned])
            forces = self._matrix_free.times(moved)
            forces[self._turned] = np.einsum("nxk,nx->nk", self._frames, forces[self._turned])
        forces.ravel()[self._held] = 0.0
        return np.asarray(forces.ravel())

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
        return self._allowed(self._times(displacement) + springs)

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
        shape = len(load), len(load)
        preconditioner = LinearOperator(shape, self._bordered, dtype=float)
        found, failed = cg(
            LinearOperator(shape, self._pushed, dtype=float),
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
        load: Floats = (self.scale * residual).astype(np.float32)
        guess = self._smooth(load)
        guess += self.coarse.correction(load - self._times(guess))
        guess += self._smooth(load - self._times(guess))
        return np.asarray(guess, float) / self.scale

    def _smooth(self, residual: Floats) -> Floats:
        """Jacobi steps, damped by the roots of Chebyshev's polynomial."""
        middle = self.largest * (1 + 1 / _SMOOTHED) / 2
        half = self.largest * (1 - 1 / _SMOOTHED) / 2
        first, *others = (middle + half * np.polynomial.chebyshev.chebpts1(_DEGREE)).tolist()[::-1]
        guess = self.jacobi * residual / first
        for root in others:
            guess += self.jacobi * (residual - self._times(guess)) / root
        return guess


def _largest_eigenvalue(times: Callable[[Floats], Floats], like: Floats) -> float:
    """Of a symmetric matrix, from below."""
    matrix = LinearOperator((len(like),) * 2, times, dtype=like.dtype)
    start = np.random.default_rng(0).standard_normal(len(like)).astype(like.dtype)
    return float(eigsh(matrix, 1, v0=start, ncv=10, tol=0.05, return_eigenvectors=False)[0])
