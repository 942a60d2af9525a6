"""The linearised problem of a solid with contacts, as one sparse matrix.

    (K + Cᵀ·D·B)·δu = −r + Cᵀ·D·e

K is the tangent of the solid, its loads and the contact forces as they stand. C, B and e are the contacts' rows, their
derivatives and their overlaps, and D is their law. Rigid regions, couplings and bolts border the matrix.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from fe.analysis.drag import Drag
from fe.analysis.sliding_contact import SlidingState
from fe.analysis.sparse_tangent import WEAK, SparseTangent
from fe.analysis.step import Misfit, State, Unknowns
from fe.contact.deformed_mortar import block_diagonal
from fe.linalg.sparse_lu import SparseLU
from fe.terms.element_matrices import ElementMatrices
from fe.types import Floats, Indices

_FEW_MODES = 8
_ALIKE = 0.5  # Of a spring. One that is stiffer by less counts as the same.
_SMALL_TURN = 0.05  # Radians, of a closed node's normal.
_MOST_UPDATED = 90  # Rows whose law has changed. With more, a new factor is the quicker.


class ContactTangent:
    """That of a `state` and its `contact`. The `drag` may hold the solid back."""

    def __init__(self, state: State, contact: SlidingState, drag: Drag) -> None:
        system, bolts = state.held.system, state.step.bolts
        assert system
        self.ordering = contact.contacts.ordering
        cells = ElementMatrices(system.mesh.cells, state.response.matrices())
        self._tightened = np.flatnonzero(bolts.tightened) if bolts else np.zeros(0, np.intp)
        pulls, own = (
            bolts.stiffnesses(cells.matrices, state.response)
            if bolts
            else (np.zeros(0), np.zeros(0))
        )
        self._bolts = len(own)
        terms = [
            (factor, term)
            for factor, one in state.step.loads_at(state.share)
            for term in one.stiffness(state.displacement)
        ]
        terms += [(1.0, term) for term in (*state.held.stiffness(state.reactions), *drag.rolling)]
        others = contact.stiffness()
        springs = drag.steadying + (0.0 if drag.stiffnesses is None else drag.stiffnesses)
        others += sparse.diags_array(np.broadcast_to(springs, state.displacement.shape).ravel())
        further = [(pulls[k], (1 + WEAK) * own[k]) for k in self._tightened]
        self.solid = SparseTangent(system, cells, terms, others, further)
        self.derivatives = sparse.vstack([one.derivatives for one in contact.mortars], format="csr")
        rows = sparse.vstack([one.rows for one in contact.mortars], format="csr")
        self._rows, self._derivatives = map(self.solid.reduced, (rows, self.derivatives))
        self._pressing = rows.T.tocsr()
        self._frames, self._is_opposed = contact.frames, contact.is_opposed
        self._factor: SparseLU | None = None
        self._matrix = self.solid.matrix
        self._steadying = drag.steadying
        self.factors = 0
        self._closing = sparse.csr_array((0, 0))

    def still_serves(self, contact: SlidingState) -> bool:
        """Whether it may stand for the tangent of a later state, which is close to its own."""
        is_closed = contact.is_closed & contact.is_opposed
        turn = np.abs(contact.frames - self._frames)[is_closed].max(initial=0.0)
        is_undamped = self._matrix is self.solid.matrix
        return bool(is_undamped and turn < _SMALL_TURN and self._is_opposed[is_closed].all())

    @property
    def is_far_from_definite(self) -> bool:
        """Whether its factor has more negative pivots than any path would, as after an iteration that went astray."""
        return bool(self._factor and self.solid.soft_modes(self._factor) > _FEW_MODES)

    def damp(self, stiffnesses: Floats) -> None:
        """Add a spring at each node (node, 1) to the matrix alone. That shortens a correction, and leaves the solution as it is."""
        self._matrix, self._factor = self.solid.matrix + self._springs(stiffnesses), None

    def _springs(self, stiffnesses: Floats) -> sparse.csr_array:
        """The matrix of springs at the nodes."""
        roots = sparse.diags_array(np.sqrt(np.broadcast_to(stiffnesses, self.solid.shape).ravel()))
        rows = self.solid.reduced(sparse.csr_array(roots))
        return rows.T.tocsr() @ rows

    def load(self, misfit: Misfit, contact: SlidingState) -> None:
        """Take what the next solves are to make up for. The rows of the `contact` may have moved on from its own."""
        solid, self._motion = self.solid, misfit.motion
        motion = misfit.motion.ravel()
        # A spring's force is in the misfit already, and the motion meets a rigid coupling.
        border = -(solid.border @ motion) * (solid.corner != 0)
        border[len(border) - len(self._tightened) :] += misfit.deficits[self._tightened]
        forces = (contact.forces - misfit.forces).ravel() - solid.stiffness @ motion
        forces -= self._pressing @ contact.local_forces.ravel()
        self._right = np.concatenate([solid.basis.T @ forces, border])
        overlaps = contact.overlaps.copy()
        overlaps[~self._is_opposed, 0] = -contact.contacts.pairs[0].extent
        self._overlaps = overlaps.ravel() - self.derivatives @ motion
        if self._factor:
            self._unknowns = self._factor.solve(self._right + self._closing @ self._overlaps)

    def _factorise(self, laws: Floats) -> SparseLU:
        springs = block_diagonal(laws.copy())  # Its zeros are dropped in place.
        springs.eliminate_zeros()
        self._closing = closing = self._rows.T.tocsr() @ springs
        self._factor = self.solid.factor(self._matrix + closing @ self._derivatives, self.ordering)
        self._laws, self.factors = laws, self.factors + 1
        self._unknowns = self._factor.solve(self._right + closing @ self._overlaps)
        self._updated: Indices = np.zeros(0, np.intp)
        self._responses = np.zeros((len(self._right), 0))
        self._compliances = np.zeros((len(self._overlaps), 0))
        return self._factor

    def solve(self, laws: Floats) -> tuple[Unknowns, Floats]:
        """The change and the overlaps after it, under some laws D (node, row, row).

        Where they differ from the factor's at a few nodes, Woodbury's identity makes up for that.
        """
        factor = self._factor or self._factorise(laws)
        is_changed = np.abs(laws - self._laws).max(axis=2) > 0
        new = np.setdiff1d(np.flatnonzero(is_changed), self._updated)
        if len(new) + len(self._updated) > _MOST_UPDATED:
            self._factorise(laws)
        elif len(new):
            responses = factor.solve(self._rows[new].toarray().T)
            self._updated = np.concatenate([self._updated, new])
            self._responses = np.hstack([self._responses, responses])
            self._compliances = np.hstack([self._compliances, self._derivatives @ responses])
        unknowns = self._unknowns
        if len(self._updated):
            changes = block_diagonal(laws - self._laws)[self._updated]
            overlaps = self._overlaps - self._derivatives @ unknowns
            matrix = np.eye(len(self._updated)) + changes @ self._compliances
            try:
                unknowns = unknowns + self._responses @ np.linalg.solve(matrix, changes @ overlaps)
            except np.linalg.LinAlgError:  # A body has come free, but for its weak springs.
                self._factorise(laws)
                unknowns = self._unknowns
        displacement = self._motion + self.solid.displacement(unknowns)
        shortenings = np.zeros(self._bolts)
        shortenings[self._tightened] = unknowns[len(unknowns) - len(self._tightened) :]
        overlaps = (self._overlaps - self._derivatives @ unknowns).reshape(laws.shape[:2])
        return Unknowns(0.0, displacement, shortenings), overlaps

    def is_stable(self, sticking: Floats, steadying: Floats) -> bool:
        """Whether every small motion takes work, while the closed nodes have these symmetric laws.

        Springs that are only in the tangent count up to this `steadying`. The last factor shows it, unless it has stiffer ones or a negative pivot too many.
        """
        solid, excess = self.solid, np.maximum(self._steadying - steadying, 0.0)
        is_its_own = self._matrix is solid.matrix and not (excess > _ALIKE * steadying).any()
        if self._factor and is_its_own and solid.is_definite(self._factor):
            return True
        matrix = solid.matrix + self._rows.T.tocsr() @ block_diagonal(sticking) @ self._rows
        matrix -= self._springs(excess)
        return solid.is_definite(solid.factor((matrix + matrix.T) / 2, self.ordering))
