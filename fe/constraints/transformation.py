"""The constraints of a body together, as u = T·v. The stiffness of the unknowns v is Tᵀ·K·T."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fe.constraints.cyclic import HalfTurn
from fe.constraints.nodal import NodalConstraints
from fe.terms.term import CellMatrices
from fe.types import Floats, Indices, Mask


@dataclass(frozen=True, eq=False)
class Transformation:
    """The supports at the nodes, in any direction, and the ties of a `cyclic` symmetry.

    Held nodes may yet make the orthonormal motions (node, direction, motion) that are `released`.
    """

    nodal: NodalConstraints
    cyclic: HalfTurn | None = None
    released: Floats | None = None

    @cached_property
    def is_turned(self) -> bool:
        """Whether any node has axes of its own."""
        return bool(self.nodal.turned.any())

    @property
    def is_identity(self) -> bool:
        """Whether v is u."""
        return not (self.is_turned or self.cyclic)

    @cached_property
    def idle(self) -> Mask:
        """Which (node, direction) have no unknown of their own."""
        return self.nodal.fixed | self.cyclic.follows[:, None] if self.cyclic else self.nodal.fixed

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """T."""
        if not self.is_turned:
            return self.cyclic.matrix if self.cyclic else sparse.eye_array(self.idle.size).tocsr()
        return self.nodal.matrix() @ self.cyclic.matrix if self.cyclic else self.nodal.matrix()

    def reduce(self, forces: Floats) -> Floats:
        """Tᵀ·f. A further axis holds several loads."""
        return forces if self.is_identity else _times(self.matrix.T, forces)

    def expand(self, unknowns: Floats) -> Floats:
        """T·v."""
        return unknowns if self.is_identity else _times(self.matrix, unknowns)

    def reactions(self, residual: Floats) -> Floats:
        """The part of a residual that lies along the held directions."""
        if self.is_turned:
            held = self.nodal.outward(self.nodal.inward(residual) * self.nodal.fixed)
        else:
            held = residual * self.nodal.fixed
        if self.released is None:
            return held
        return np.asarray(held - self.released @ np.tensordot(residual, self.released, 2))

    def tied(self, cells: Indices) -> Indices:
        """The cells, by the nodes whose unknowns move them."""
        return self.cyclic.leader[cells] if self.cyclic else cells

    def reduced(self, cells: Indices, matrices: CellMatrices) -> CellMatrices:
        """Tᵀ·K·T, cell by cell."""
        if self.is_turned:
            matrices = self._turned(cells, matrices)
        return self.cyclic.signed(cells, matrices) if self.cyclic else matrices

    def _turned(self, cells: Indices, matrices: CellMatrices) -> CellMatrices:
        has_own_axes = np.asarray(self.nodal.turned[cells].any(axis=1))

        def in_own_axes(chosen: Indices) -> Floats:
            found = matrices(chosen)
            if (turned := has_own_axes[chosen]).any():
                frames = self.nodal.frames[cells[chosen[turned]]]
                turn = np.einsum("cnxk,nm->cxnkm", frames, np.eye(frames.shape[1]))
                turn = turn.reshape(found[turned].shape)
                found[turned] = turn.transpose(0, 2, 1) @ found[turned] @ turn
            return found

        return in_own_axes


def _times(matrix: sparse.sparray, vectors: Floats) -> Floats:
    return np.asarray(matrix @ vectors.reshape(matrix.shape[1], -1)).reshape(vectors.shape)
