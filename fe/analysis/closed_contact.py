"""The compliance of bodies whose contacts stay as they are: what presses stays closed, and sticks if it has friction."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import linalg, sparse

from fe.contact.patch import Patch
from fe.linalg.factor import Factor
from fe.types import Floats

_SLIDES = 1e-2  # A rigid motion that opens the contacts by a smaller share of itself is free.
_DAMPING = 1e-8  # Of a row's compliance. Rows that repeat one another then share their force.


class ClosedContact:
    """`factor` is that of the bodies, pinned against the rigid `motions` (node, direction, motion).

    With the closed rows B, it solves K·u = f + Bᵀ·p and B·u = 0.
    """

    def __init__(self, factor: Factor, patches: Sequence[Patch], motions: Floats) -> None:
        self.factor = factor
        self.rows = _closed_rows(patches, motions.shape[1])
        flat = motions.reshape(self.rows.shape[1], -1)
        opened = self.rows @ flat
        sizes, combinations = np.linalg.eigh(opened.T @ opened / max(len(opened), 1))
        self.motions = flat @ combinations[:, sizes > _SLIDES**2]
        compliance = factor.condense(self.rows)
        self.scale = float(compliance.diagonal().max(initial=0.0)) or 1.0
        levers = self.rows @ self.motions
        damped = compliance / self.scale + _DAMPING * np.eye(len(compliance))
        saddle = np.block([[damped, levers], [levers.T, np.zeros((levers.shape[1],) * 2)]])
        self.saddle = linalg.lu_factor(saddle)

    def respond(self, forces: Floats) -> tuple[Floats, Floats]:
        """The displacement under nodal forces, and the nodal forces of the contacts."""
        opened = self.rows @ self.factor.solve(forces).ravel()
        pushed = self.motions.T @ forces.ravel()
        found = linalg.lu_solve(self.saddle, -np.concatenate([opened / self.scale, pushed]))
        pressing = (self.rows.T @ found[: len(opened)]).reshape(forces.shape)
        travel = self.scale * self.motions @ found[len(opened) :]
        return self.factor.solve(forces + pressing) + travel.reshape(forces.shape), pressing


def _closed_rows(patches: Sequence[Patch], directions: int) -> sparse.csr_array:
    """The mean gap and slip at each node that presses. Both sides of a contact are of one body."""
    rows = []
    for patch in patches:
        coupling = patch.coupling
        closed = np.flatnonzero(patch.nodal > 0)
        per_area = sparse.diags_array(1 / patch.areas[closed])
        for slave, master in [(coupling.slave, coupling.master), *coupling.slips]:
            rows.append(per_area @ (slave + master)[closed])
    nodes, dimension = patches[0].contact.slave.points.shape
    widened = sparse.kron(sparse.eye_array(nodes), sparse.eye_array(dimension, directions))
    return sparse.csr_array(sparse.vstack(rows) @ widened)
