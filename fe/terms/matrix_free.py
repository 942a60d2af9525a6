"""K·u on ten-node tetrahedra, from the Jacobians alone.

The stiffness is never assembled. An iteration then starts several times as soon, and takes less memory.
The integrals are those of `fe.terms.batched_elasticity`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np
from scipy import sparse

from fe.elements.shapes import shape
from fe.resources.threads import side_by_side
from fe.terms.batched_elasticity import ElementIntegrals
from fe.types import Floats, Indices, Mask

EDGES = np.array([(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)])
"""The corners at the ends of each mid-side node's edge."""
_CELLS_AT_ONCE = 3000  # Their arrays fit in the processor's cache.
_BLOCKS = 4  # Each is a thread's job. Their number is fixed, so that threads change no sum.
_WORTH_THREADS = 15_000  # Cells. Fewer are one block.


@runtime_checkable
class ElasticTerm(Protocol):
    """A term that is linear elasticity and nothing else."""

    @property
    def bodies(self) -> Sequence[tuple[ElementIntegrals, Indices]]:
        """The integrals of each material, and the numbers of its nodes in the whole."""


@dataclass(frozen=True, eq=False)
class _Batch:
    """Some cells of one material.

    `nodes` is (node, cell), `roots` is √(μ·w) at (point, cell), and `inverse` is ∂ξ/∂x times that, as
    (local axis, direction, point and cell). `lam` and `projected` are over μ.
    """

    nodes: Indices
    roots: Floats
    inverse: Floats
    lam: float
    projected: float

    def as_type(self, dtype: Any) -> _Batch:
        """The same, in another precision."""
        roots, inverse = self.roots.astype(dtype), self.inverse.astype(dtype)
        return _Batch(self.nodes, roots, inverse, self.lam, self.projected)

    def forces(self, displacement: Floats, slopes: Floats) -> Floats:
        """The cells' forces (direction, node, cell), under a displacement (direction, node)."""
        nodal = displacement.take(self.nodes, axis=1, mode="wrap")  # The quickest mode.
        along_axes = slopes @ nodal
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

    def diagonal(self, slopes: Floats) -> Floats:
        """Of the cells' matrices, as (direction, node, cell)."""
        gradients = self.gradients(slopes)
        squares = np.einsum("xpnc,xpnc->xnc", gradients, gradients)
        found = (self.lam + 1) * squares + squares.sum(axis=0)
        if self.projected:
            found += self.projected * self.mean_gradients(gradients) ** 2
        return np.asarray(found)

    def edge_blocks(self, slopes: Floats) -> Floats:
        """λ·G + μ·Gᵀ + μ·tr G·I with G = ∫ ∇N ⊗ ∇M, as (direction, direction, edge, cell).

        N and M are the linear shape functions of the edge's lower and higher node.
        """
        gradients = self.gradients(slopes)
        means = self.mean_gradients(gradients) if self.projected else None
        blocks = np.empty((3, 3, len(EDGES), self.nodes.shape[1]))
        for edge, (start, end) in enumerate(EDGES):
            products = np.einsum("xpc,ypc->xyc", gradients[:, :, start], gradients[:, :, end])
            block = self.lam * products + products.swapaxes(0, 1)
            block[range(3), range(3)] += np.trace(products)
            if means is not None:
                block += self.projected * means[:, None, start] * means[None, :, end]
            ascends = self.nodes[start] < self.nodes[end]
            blocks[:, :, edge] = np.where(ascends, block, block.swapaxes(0, 1))
        return blocks

    def gradients(self, slopes: Floats) -> Floats:
        """Of shape functions with these local `slopes`, times the `roots`, as (direction, point, node, cell)."""
        inverse = self.inverse.reshape(3, 3, *self.roots.shape).transpose(1, 2, 0, 3)
        return np.asarray(slopes @ inverse)

    def mean_gradients(self, gradients: Floats) -> Floats:
        """Their integrals over the root of the volume, as (direction, node, cell)."""
        shares = self.roots / np.linalg.norm(self.roots, axis=0)
        return np.asarray(np.einsum("xpnc,pc->xnc", gradients, shares))


@dataclass(frozen=True, eq=False)
class _Block:
    """Neighbouring `batches`, and the `sums` of their cells' values onto a range of `nodes`."""

    batches: Sequence[_Batch]
    nodes: slice
    sums: sparse.coo_array

    @classmethod
    def of(cls, batches: Sequence[_Batch]) -> _Block:
        """The block of some batches."""
        rows = np.concatenate([batch.nodes.ravel() for batch in batches]).astype(np.int32)
        columns = np.arange(len(rows), dtype=np.int32)
        sums = sparse.coo_array((np.ones(len(rows)), (rows - rows.min(), columns)))
        return cls(batches, slice(rows.min(), rows.max() + 1), sums)

    def as_type(self, dtype: Any) -> _Block:
        """The same, in another precision."""
        sums = sparse.coo_array((self.sums.data.astype(dtype), self.sums.coords))
        return _Block([batch.as_type(dtype) for batch in self.batches], self.nodes, sums)

    def summed(self, of_cells: Callable[[_Batch], Floats]) -> list[Floats]:
        """For each direction, the sums of values (direction, node, cell)."""
        values = np.hstack([of_cells(batch).reshape(3, -1) for batch in self.batches])
        return [self.sums @ one for one in values]


class MatrixFree:
    """The stiffness of some bodies, each with the numbers of its nodes among so many."""

    def __init__(self, bodies: Sequence[tuple[ElementIntegrals, Indices]], count: int) -> None:
        self.count = count
        self.batches = list(_batches(bodies))
        self.slopes = bodies[0][0].slopes
        is_large = sum(len(body.mesh.cells) for body, _ in bodies) > _WORTH_THREADS
        shares = np.array_split(np.arange(len(self.batches)), _BLOCKS if is_large else 1)
        self._double = [_Block.of([self.batches[k] for k in share]) for share in shares]
        self._single = [block.as_type(np.float32) for block in self._double]

    def times(self, displacement: Floats) -> Floats:
        """K·u as (node, direction), in the precision of u."""
        precision = displacement.dtype
        by_direction = np.ascontiguousarray(displacement.T)
        slopes = self.slopes.transpose(2, 0, 1).reshape(-1, self.slopes.shape[1]).astype(precision)
        return self._summed(lambda batch: batch.forces(by_direction, slopes), precision)

    def diagonal(self) -> Floats:
        """Of K, as (node, direction)."""
        return self._summed(lambda batch: batch.diagonal(self.slopes), np.float64)

    def _summed(self, of_cells: Callable[[_Batch], Floats], precision: Any) -> Floats:
        blocks = self._single if precision == np.float32 else self._double
        total = np.zeros((3, self.count), precision)
        each = side_by_side(lambda block: block.summed(of_cells), blocks)
        for block, sums in zip(blocks, each, strict=True):
            for direction, one in enumerate(sums):
                total[direction, block.nodes] += one
        return np.column_stack(list(total))

    def edge_blocks(self, is_counted: Mask) -> Floats:
        """The stiffness of some cells, if each mid-side node moves as the mean of its edge's ends.

        It is given at the mid-side nodes, each as the 3 by 3 block of its lower and its higher end.
        """
        linear = shape("tetra10", linear=True)
        slopes = linear(linear.quadrature()[0])[1]
        blocks = np.concatenate([batch.edge_blocks(slopes) for batch in self.batches], axis=3)
        middles = np.hstack([batch.nodes[4:] for batch in self.batches])
        middles = np.where(is_counted, middles, self.count).ravel()
        sums = [np.bincount(middles, one, self.count + 1) for one in blocks.reshape(9, -1)]
        return np.stack(sums, axis=1, dtype=float)[:-1].reshape(-1, 3, 3)


def _batches(bodies: Sequence[tuple[ElementIntegrals, Indices]]) -> Iterator[_Batch]:
    for body, nodes in bodies:
        count = len(body.mesh.cells)
        pairs = 1 + count // (2 * _CELLS_AT_ONCE)  # An even number of batches suits two threads.
        for some in np.array_split(np.arange(count), min(count, 2 * pairs)):
            own = slice(some[0], some[-1] + 1)
            roots = np.sqrt(body.mu * body.weights[own]).T.copy()
            inverse = (body.inverse[:, :, own].swapaxes(2, 3) * roots).reshape(3, 3, -1)
            cells = nodes[body.mesh.cells[own]].T.copy()
            lam, projected = float(body.lam / body.mu), float(body.projected / body.mu)
            yield _Batch(cells, roots, inverse, lam, projected)
