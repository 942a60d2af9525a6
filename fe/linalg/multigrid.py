"""Conjugate gradients for large solids, whose time grows as their size.

The preconditioner smooths the second-order unknowns with Chebyshev's polynomial, and corrects on
the corner nodes alone. It works in single precision; the iteration and its residual are in double.

Couplings border the preconditioner as they do a factor. Its corrections then meet the rigid ones
exactly (Gould, Hribar and Nocedal, 2001).
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from fe.constraints.couplings import DistributingCoupling
from fe.constraints.nodal import NodalConstraints
from fe.elements.assembly import block_matrix
from fe.linalg.corner_level import CornerLevel
from fe.resources.threads import both
from fe.terms.matrix_free import MatrixFree
from fe.terms.term import CellMatrices
from fe.types import Floats, Mesh, SolveError

BYTES_PER_UNKNOWN = 4500
"""The most that an assembled stiffness takes, with the integrals that are kept beside it."""
MATRIX_FREE_BYTES = 2500
"""The same, if it is not assembled."""
TOLERANCE = 1e-7
"""Of the forces, both summed by size. Those of heat or a prescribed displacement far exceed what they leave, and need so little."""
LOADS_TOLERANCE = 0.02
"""The same, for true loads. What is left balances itself from node to node, and its resultant is about 10⁻⁵."""
_LAST_GAIN = 1e-10  # Of the energy, in one step. The worst cell's stress is then within 0.02 %.
MOST_STEPS = 200
_SMOOTHED = 10.0  # The smoother damps eigenvalues down to the largest over this.
_DEGREE = 2  # Of the smoother's polynomial.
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
        self.coarse, self.largest = both(
            lambda: CornerLevel(mesh, restraint, matrices, matrix_free), self._largest_eigenvalue
        )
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
        if not self.forbidden.size:
            return forces
        return np.asarray(forces - self.forbidden @ (self.forbidden.T @ forces))

    def _pushed(self, displacement: Floats) -> Floats:
        forces = self._times(displacement)
        if self.springs.any():
            forces += (self.springs * (self.weights @ displacement)) @ self.weights
        return self._allowed(forces)

    def _bordered(self, residual: Floats) -> Floats:
        guess = self._precondition(residual)
        if not self.weights.size:
            return guess
        held_back = self.moved @ np.linalg.solve(self.complement, self.weights @ guess)
        return np.asarray(guess - held_back)

    def solve(self, forces: Floats) -> Floats:
        """K⁻¹·f, as (node, direction)."""
        return self.iterate(forces)[0]

    def iterate(self, forces: Floats, *, are_loads: bool = False) -> tuple[Floats, Floats]:
        """K⁻¹·f, and the forces that it leaves out of balance.

        A spring may hold nearly all the energy, which then says too little of the stresses.
        """
        is_lenient = are_loads and not self.springs.any()
        tolerance = LOADS_TOLERANCE if is_lenient else TOLERANCE
        residual = self._allowed((forces * self.free).ravel())
        size = float(np.abs(residual).sum())
        found, direction = np.zeros((2, len(residual)))
        residual /= size or 1.0
        energy, left, self.steps = 0.0, 1.0, 0
        gain = np.inf if size else 0.0
        while np.abs(residual).sum() > tolerance or gain > _LAST_GAIN * energy:
            if self.steps == MOST_STEPS:
                raise SolveError("conjugate gradients did not converge")
            self.steps += 1
            correction = self._bordered(residual)
            left, before = float(residual @ correction), left
            direction = correction + left / before * direction
            pushed = self._pushed(direction)
            if not (curvature := float(direction @ pushed)) > 0:
                raise SolveError("the stiffness is not positive definite")
            found += left / curvature * direction
            residual -= left / curvature * pushed
            gain = left**2 / curvature
            energy += gain
        return size * found.reshape(forces.shape) * self.free, size * residual.reshape(forces.shape)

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

    def _largest_eigenvalue(self) -> float:
        """Of the stiffness over its diagonal."""
        root = np.sqrt(self.jacobi)
        shape = len(root), len(root)
        scaled = LinearOperator(shape, lambda x: root * self._times(root * x), dtype=np.float32)
        start = np.random.default_rng(0).standard_normal(len(root)).astype(np.float32)
        found = eigsh(scaled, 1, v0=start, ncv=8, tol=0.05, return_eigenvectors=False)
        return _ABOVE * float(found[0])
