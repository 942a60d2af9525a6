"""K·u on ten-node tetrahedra, from the Jacobians alone.

The stiffness is never assembled. An iteration then starts several times as soon, and takes less memory.
The integrals are those of `fe.terms.batched_elasticity`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np
from scipy import sparse

from fe.elements.shapes import shape
from fe.resources.threads import side_by_side
from fe.terms.batched_elasticity import ElementIntegrals, isotropic_blocks
from fe.types import Floats, Indices

_CELLS_AT_ONCE = 2500  # Their arrays fit in the processor's cache.


@runtime_checkable
class Elastic(Protocol):
    """A term that is linear elasticity and nothing else."""

    @property
    def bodies(self) -> Sequence[tuple[ElementIntegrals, Indices]]:
        """The integrals of each material, and the numbers of its nodes in the whole."""


@dataclass(frozen=True, eq=False)
class _Batch:
    """Some cells of one material, which begin at the cell `start`.

    `nodes` is (node, cell), `roots` is √(μ·w) at (point, cell), and `inverse` is ∂ξ/∂x times that, as
    (local axis, direction, point and cell). `lam` and `projected` are over μ.
    """

    start: int
    nodes: Indices
    roots: Floats
    inverse: Floats
    lam: float
    projected: float

    def as_type(self, dtype: Any) -> _Batch:
        """The same, in another precision."""
        roots, inverse = self.roots.astype(dtype), self.inverse.astype(dtype)
        return _Batch(self.start, self.nodes, roots, inverse, self.lam, self.projected)

    def forces(self, displacement: Floats, slopes: Floats) -> Floats:
        """The cells' forces (direction, node, cell), under a displacement (direction, node)."""
        along_axes = slopes @ displacement.take(self.nodes, axis=1, mode="wrap")
        gradient = np.einsum("ikn,kjn->ijn", along_axes.reshape(3, 3, -1), self.inverse)
        dilatation = gradient[0, 0] + gradient[1, 1] + gradient[2, 2]
        tension = self.lam * dilatation
        if self.projected:
            integral = (self.roots * dilatation.reshape(self.roots.shape)).sum(axis=0)
            mean = integral / (self.roots**2).sum(axis=0)
            tension += (self.projected * mean * self.roots).ravel()
        stress = gradient + gradient.swapaxes(0, 1)
        stress.reshape(9, -1)[::4] += tension
        work = np.einsum("ijn,kjn->ikn", stress, self.inverse)
        return np.asarray(slopes.T @ work.reshape(3, len(slopes), -1))

    def gradients(self, slopes: Floats) -> Floats:
        """Of shape functions with these local `slopes`, times the `roots`, as (direction, point, node, cell)."""
        inverse = self.inverse.reshape(3, 3, *self.roots.shape).transpose(1, 2, 0, 3)
        return np.asarray(slopes @ inverse)

    def mean_gradients(self, gradients: Floats) -> Floats:
        """Their integrals over the root of the volume, as (direction, node, cell)."""
        shares = self.roots / np.linalg.norm(self.roots, axis=0)
        return np.asarray(np.einsum("xpnc,pc->xnc", gradients, shares))


class MatrixFree:
    """The stiffness of some bodies, each with the numbers of its nodes among so many."""

    def __init__(self, bodies: Sequence[tuple[ElementIntegrals, Indices]], count: int) -> None:
        self.count = count
        self.batches = list(_batches(bodies))
        self.slopes = bodies[0][0].slopes
        rows = np.concatenate([batch.nodes.ravel() for batch in self.batches]).astype(np.int32)
        starts = np.arange(len(rows) + 1, dtype=np.int32)
        sums = sparse.csc_array((np.ones(len(rows)), rows, starts), (count, len(rows))).tocsr()
        by_axis = self.slopes.transpose(2, 0, 1).reshape(-1, self.slopes.shape[1])
        singles = [batch.as_type(np.float32) for batch in self.batches]
        self._in_precision: dict[int, tuple[list[_Batch], Floats, sparse.csr_array]] = {
            8: (self.batches, by_axis, sums),
            4: (singles, by_axis.astype(np.float32), sums.astype(np.float32)),
        }

    def times(self, displacement: Floats) -> Floats:
        """K·u as (node, direction), in the precision of u."""
        batches, slopes, sums = self._in_precision[displacement.itemsize]
        by_direction = np.ascontiguousarray(displacement.T)
        forces = np.empty((3, sums.shape[1]), displacement.dtype)

        def fill(batch: _Batch) -> None:
            first = len(batch.nodes) * batch.start
            found = batch.forces(by_direction, slopes)
            forces[:, first : first + batch.nodes.size] = found.reshape(3, -1)

        side_by_side(fill, batches)
        return np.column_stack([sums @ one for one in forces])

    def diagonal(self) -> Floats:
        """Of K, as (node, direction)."""
        found = []
        for batch in self.batches:
            gradients = batch.gradients(self.slopes)
            squares = np.einsum("xpnc,xpnc->xnc", gradients, gradients)
            own = (batch.lam + 1) * squares + squares.sum(axis=0)
            if batch.projected:
                own += batch.projected * batch.mean_gradients(gradients) ** 2
            found.append(own.reshape(3, -1))
        return np.asarray(self._in_precision[8][2] @ np.hstack(found).T)

    def corner_matrices(self) -> Floats:
        """The cells' matrices, if each mid-side node moves as the mean of its edge's ends."""
        linear = shape("tetra10", linear=True)
        slopes = linear(linear.quadrature()[0])[1]
        found = []
        for batch in self.batches:
            gradients = batch.gradients(slopes)
            scaled = gradients.transpose(3, 1, 0, 2).reshape(batch.nodes.shape[1], len(slopes), -1)
            found.append(isotropic_blocks(scaled, 3, batch.lam, 1.0))
            if batch.projected:
                mean = batch.mean_gradients(gradients).reshape(scaled.shape[2], -1).T
                found[-1] += batch.projected * mean[:, :, None] * mean[:, None]
        return np.concatenate(found)


def _batches(bodies: Sequence[tuple[ElementIntegrals, Indices]]) -> Iterator[_Batch]:
    start = 0
    for body, nodes in bodies:
        count = len(body.mesh.cells)
        for some in np.array_split(np.arange(count), 1 + count // _CELLS_AT_ONCE):
            own = slice(some[0], some[-1] + 1)
            roots = np.sqrt(body.mu * body.weights[own]).T.copy()
            inverse = (body.inverse[:, :, own].swapaxes(2, 3) * roots).reshape(3, 3, -1)
            cells = nodes[body.mesh.cells[own]].T.copy()
            lam, projected = float(body.lam / body.mu), float(body.projected / body.mu)
            yield _Batch(start + own.start, cells, roots, inverse, lam, projected)
        start += count
