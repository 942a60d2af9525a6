"""A linear term that is held as the matrices of its cells, its faces or its nodes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fe.elements.assembly import scatter
from fe.terms.term import CellMatrices
from fe.types import Floats, Indices


@dataclass(frozen=True, eq=False)
class ElementMatrices:
    """The `matrices` of some `rows` of nodes, with the unknowns ordered by direction, then node."""

    rows: Indices
    matrices: Floats

    def internal_forces(self, displacement: Floats) -> Floats:
        """K·u."""
        nodal = displacement[self.rows].swapaxes(1, 2)
        forces = (self.matrices @ nodal.reshape(len(nodal), -1, 1)).reshape(nodal.shape)
        return scatter(self.rows, forces.swapaxes(1, 2), len(displacement))

    def tangent(self, displacement: Floats | None = None) -> CellMatrices:
        """The symmetric part, if the rows are the mesh's cells. Only that can be factored."""

        def of_cells(cells: Indices) -> Floats:
            matrices = self.matrices[cells]
            return (matrices + matrices.swapaxes(1, 2)) / 2

        return of_cells

    def add(self, other: ElementMatrices, factor: float = 1.0) -> None:
        """Add another's matrices, each to a row of these that has all its nodes."""
        if other.rows.shape == self.rows.shape:
            self.matrices[:] += factor * other.matrices
            return
        count = self.rows.max() + 1
        shared = _incidence(other.rows, count) @ _incidence(self.rows, count).T
        owners = np.asarray(shared.argmax(axis=1)).ravel()
        nodes = (other.rows[:, :, None] == self.rows[owners, None]).argmax(axis=2)
        starts = np.arange(0, self.matrices.shape[1], self.rows.shape[1])
        places = (starts[:, None] + nodes[:, None]).reshape(len(nodes), -1)
        entries = owners[:, None, None], places[:, :, None], places[:, None]
        np.add.at(self.matrices, entries, factor * other.matrices)


def _incidence(rows: Indices, count: int) -> sparse.csr_array:
    starts = np.arange(0, rows.size + 1, rows.shape[1])
    return sparse.csr_array((np.ones(rows.size), rows.flatten(), starts), (len(rows), count))
