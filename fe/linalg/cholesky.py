"""Sparse Cholesky factorisation by dense fronts, on SciPy's LAPACK.

Cells go straight into the fronts, so the global matrix is never formed. A load on a few surface
nodes reaches only a few fronts, which makes the contact compliance cheap. Subtrees go to separate
threads, and the numbers do not depend on how many there are.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from fe.linalg import dense
from fe.linalg.ordering import Dissection, Front, distinct
from fe.resources.threads import side_by_side
from fe.types import Floats, Indices

_WORTH_THREADS = 4000  # Unknowns in a subtree.
_SHORTEST_RUN = 8  # Columns, on average. Shorter runs are added entry by entry.
Run = tuple[slice, slice]


class Cholesky:
    """K = L·Lᵀ, for the K that is the sum of the cells' `matrices`.

    In `single` precision it takes half the time and memory, and its solutions need refining.
    """

    def __init__(
        self,
        order: Dissection,
        cells: Indices,
        matrices: Callable[[Indices], Floats],
        single: bool = False,
    ) -> None:
        self.order = order
        self.single = single
        self.error = 0.0  # The relative error of a solution, once a trial has measured it.
        self.dtype: Any = np.float32 if single else np.float64
        self.blocks: list[tuple[Floats, Floats]] = [(np.zeros(0), np.zeros(0))] * len(order.fronts)
        self._subtree(cells, matrices, 0, len(order.fronts) - 1)

    def _subtree(
        self, cells: Indices, matrices: Callable[[Indices], Floats], first: int, root: int
    ) -> tuple[Indices, Floats]:
        """Factor the fronts from `first` to `root`, and return what is left on the root's border."""
        front = self.order.fronts[root]
        middle = (first + root) // 2
        if front.cells is not None:
            pivot, side, rest = _summed(
                front, self.order.cell_unknowns(cells[front.cells]), matrices, self.dtype
            )
            dense.eliminate(pivot, side, rest, keep=True)
        else:
            large = front.stop - self.order.fronts[first].start > _WORTH_THREADS
            child = partial(self._subtree, cells, matrices)
            ends = (middle - 1, root - 1)
            children = (side_by_side if large else map)(child, (first, middle), ends)
            pivot, side, rest = _eliminated(front, list(children))
        self.blocks[root] = pivot, side
        return front.border, rest

    def solve(self, forces: Floats) -> Floats:
        """K⁻¹·f, with f and the result as (node, direction). Fixed unknowns stay zero.

        A further axis holds several loads, which take little longer than one.
        """
        x = np.zeros((self.order.size + 1, forces[0, 0].size), self.dtype)
        x[self.order.number] = forces.reshape(*self.order.number.shape, -1)
        return self._substituted(x)[self.order.number].astype(float).reshape(forces.shape)

    def responses(self, loads: sparse.csr_array) -> Floats:
        """K⁻¹·Bᵀ for sparse rows B, as (unknown, load), in the factor's own precision."""
        entries = loads.tocoo()
        number = self.order.number.ravel()
        x = np.zeros((self.order.size + 1, loads.shape[0]), self.dtype)
        x[number[entries.col], entries.row] = entries.data
        return self._substituted(x)[number]

    def _substituted(self, x: Floats) -> Floats:
        """From loads to displacements, in place. The last row stands for the fixed unknowns.

        `np.dot` lets other threads run. `@` holds the interpreter's lock if its result is small.
        """
        x[-1] = 0.0
        steps = [
            (x[front.start : front.stop], front.border, *block)
            for front, block in zip(self.order.fronts, self.blocks, strict=True)
            if front.stop > front.start
        ]
        for own, border, pivot, side in steps:
            if own.any():
                dense.forward(pivot, own.T)
                x[border] -= np.dot(side, own)
        for own, border, pivot, side in reversed(steps):
            own -= np.dot(side.T, x.take(border, axis=0))
            dense.backward(pivot, own.T)
        return x

    def condense(self, loads: sparse.csr_array) -> Floats:
        """B·K⁻¹·Bᵀ for sparse rows B, as YᵀY with Y = L⁻¹·Bᵀ on the fronts that B reaches."""
        entries = loads.tocoo()
        position = (self.order.number.ravel()[entries.col], entries.row)
        rhs = sparse.csr_array((entries.data, position), (self.order.size + 1, loads.shape[0]))
        # Loads are ranked by the first unknown that they touch, so that a front's lie in a few runs.
        first = np.full(loads.shape[0], self.order.size)
        np.minimum.at(first, position[1], position[0])
        rank = np.argsort(np.argsort(first, kind="stable"))
        row_of = np.repeat(np.arange(rhs.shape[0]), np.diff(rhs.indptr))
        column_of = rank[rhs.indices]
        result = np.zeros((loads.shape[0],) * 2)
        waiting: list[tuple[Indices, Indices, Floats] | None] = []
        for front, (pivot, side) in zip(self.order.fronts, self.blocks, strict=True):
            children = (
                [] if front.cells is not None else [c for c in (waiting.pop(), waiting.pop()) if c]
            )
            span = slice(rhs.indptr[front.start], rhs.indptr[front.stop])
            if not children and span.start == span.stop:
                waiting.append(None)
                continue
            unknowns = front.unknowns
            own = front.stop - front.start
            columns = distinct(np.concatenate([column_of[span], *[c[1] for c in children]]))
            work = np.zeros((len(unknowns), len(columns)), self.dtype)
            work[row_of[span] - front.start, np.searchsorted(columns, column_of[span])] = rhs.data[
                span
            ]
            for rows, subset, values in children:
                _add_at(
                    work, np.searchsorted(unknowns, rows), np.searchsorted(columns, subset), values
                )
            if own:
                dense.forward(pivot, work[:own].T)
                _add_at(result, columns, columns, work[:own].T @ work[:own])
                work[own:] -= side @ work[:own]
            waiting.append((front.border, columns, work[own:]))
        return result.take(rank, axis=0).take(rank, axis=1)


def _add_at(target: Floats, rows: Indices, columns: Indices, values: Floats) -> None:
    """Add a block to the crossings of ascending rows and columns."""
    runs = _runs(columns, target.shape[1])[0]
    if len(runs) * _SHORTEST_RUN > len(columns):
        target[np.ix_(rows, columns)] += values
        return
    for own, placed in runs:
        target[rows, placed] += values[:, own]


def _summed(
    front: Front, unknowns: Indices, matrices: Callable[[Indices], Floats], dtype: Any
) -> tuple[Floats, Floats, Floats]:
    """A leaf's matrix, in blocks. Fixed unknowns fall into a last row and column, which are dropped."""
    own = front.stop - front.start
    size = front.stop - front.start + len(front.border) + 1
    whole = np.zeros((size, size), dtype)
    if front.cells is not None and len(front.cells):
        local = np.searchsorted(front.unknowns, unknowns)
        flat = (local * size)[:, :, None] + local[:, None, :]
        entries = matrices(front.cells).astype(dtype, copy=False)
        np.add.at(whole.reshape(-1), flat.ravel(), entries.ravel())
    whole = whole.T
    return whole[:own, :own].copy("F"), whole[own:-1, :own].copy("F"), whole[own:-1, own:-1]


def _eliminated(
    front: Front, children: list[tuple[Indices, Floats]]
) -> tuple[Floats, Floats, Floats]:
    """Join two children and eliminate: the lower triangles of own-own, border-own and border-border.

    The last and largest block is written by the elimination and added to after it, so it is never
    filled with zeros. Its upper triangle holds rubbish, which nothing reads.
    """
    own = front.stop - front.start
    border = len(front.border)
    dtype = children[0][1].dtype
    pivot = np.zeros((own, own), dtype, "F")
    side = np.zeros((border, own), dtype, "F")
    rest = (np.empty if own else np.zeros)((border, border), dtype, "F")
    unknowns = front.unknowns
    runs = [_runs(np.searchsorted(unknowns, rows), own) for rows, _ in children]
    with np.errstate(all="ignore"):
        for (inner, outer), (_, update) in zip(runs, children, strict=True):
            for k, (column, to_column) in enumerate(inner):
                _add(pivot[:, to_column], update[:, column], inner[k:])
                _add(side[:, to_column], update[:, column], outer)
        dense.eliminate(pivot, side, rest, keep=False)
        for (_, outer), (_, update) in zip(runs, children, strict=True):
            for k, (column, to_column) in enumerate(outer):
                _add(rest[:, to_column], update[:, column], outer[k:])
    return pivot, side, rest


def _runs(place: Indices, own: int) -> tuple[list[Run], list[Run]]:
    """A child's unknowns as stretches that stay together: in the parent's own, and in its border."""
    begins = place == own
    begins[1:] |= place[1:] != place[:-1] + 1
    begins[:1] = True
    starts = np.flatnonzero(begins)
    runs = (list[Run](), list[Run]())
    spans = pairwise([*starts.tolist(), len(place)])
    for (start, stop), target in zip(spans, place[starts].tolist(), strict=True):
        if in_border := target >= own:
            target -= own
        runs[in_border].append((slice(start, stop), slice(target, target + stop - start)))
    return runs


def _add(target: Floats, source: Floats, runs: list[Run]) -> None:
    for rows, to_rows in runs:
        block = target[to_rows]
        block += source[rows]
