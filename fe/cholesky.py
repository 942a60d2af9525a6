"""Sparse Cholesky factorisation by dense fronts, on SciPy's LAPACK.

Cells go straight into the fronts, so the global matrix is never formed. A load on a few surface
nodes reaches only a few fronts, which makes the contact compliance cheap.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from fe.dissection import Dissection, Front
from fe.types import Floats, Indices, SolveError


class Cholesky:
    """K = L·Lᵀ, for the K that is the sum of the cells' `matrices`."""

    def __init__(self, order: Dissection, cells: Indices, matrices: Callable[[Indices], Floats]) -> None:
        self.order = order
        self.blocks: list[tuple[Floats, Floats]] = []
        waiting: list[tuple[Indices, Floats]] = []
        for front in order.fronts:
            own = front.stop - front.start
            if front.cells is None:
                pivot, side, rest = _joined(front, [waiting.pop(), waiting.pop()])
            else:
                whole = _summed(front, order.cell_unknowns(cells[front.cells]), matrices)
                pivot, side, rest = (
                    np.asfortranarray(block) for block in (whole[:own, :own], whole[own:, :own], whole[own:, own:])
                )
            if own:
                scale = pivot.diagonal().copy()
                pivot, failed = lapack.dpotrf(pivot, lower=1, clean=0, overwrite_a=1)
                if failed or (pivot.diagonal() ** 2 < 1e-13 * scale).any():
                    raise SolveError("the stiffness matrix is singular: a body lacks supports")
            if side.size:
                side = blas.dtrsm(1.0, pivot, side, side=1, lower=1, trans_a=1, overwrite_b=1)
                rest = blas.dsyrk(-1.0, side, beta=1.0, c=rest, lower=1, overwrite_c=1)
            self.blocks.append((pivot, side))
            waiting.append((front.border, rest))

    def solve(self, forces: Floats) -> Floats:
        """K⁻¹·f, with f and the result as (node, direction). Fixed unknowns stay zero."""
        x = np.zeros(self.order.size + 1)
        x[self.order.number] = forces
        x[-1] = 0.0
        steps = [(f, *block) for f, block in zip(self.order.fronts, self.blocks, strict=True) if f.stop > f.start]
        for front, pivot, side in steps:
            if x[front.start : front.stop].any():
                x[front.start : front.stop] = blas.dtrsv(pivot, x[front.start : front.stop], lower=1)
                if side.size:
                    x[front.border] -= blas.dgemv(1.0, side, x[front.start : front.stop])
        for front, pivot, side in reversed(steps):
            if side.size:
                x[front.start : front.stop] -= blas.dgemv(1.0, side, x[front.border], trans=1)
            x[front.start : front.stop] = blas.dtrsv(pivot, x[front.start : front.stop], lower=1, trans=1)
        return x[self.order.number]

    def condense(self, loads: sparse.csr_array) -> Floats:
        """B·K⁻¹·Bᵀ for sparse rows B, as YᵀY with Y = L⁻¹·Bᵀ on the fronts that B reaches."""
        entries = loads.tocoo()
        position = (self.order.number.ravel()[entries.col], entries.row)
        rhs = sparse.csr_array((entries.data, position), (self.order.size + 1, loads.shape[0]))
        row_of = np.repeat(np.arange(rhs.shape[0]), np.diff(rhs.indptr))
        result = np.zeros((loads.shape[0],) * 2)
        waiting: list[tuple[Indices, Indices, Floats] | None] = []
        for front, (pivot, side) in zip(self.order.fronts, self.blocks, strict=True):
            children = [] if front.cells is not None else [c for c in (waiting.pop(), waiting.pop()) if c]
            span = slice(rhs.indptr[front.start], rhs.indptr[front.stop])
            if not children and span.start == span.stop:
                waiting.append(None)
                continue
            unknowns, own = front.unknowns, front.stop - front.start
            columns = np.unique(np.concatenate([rhs.indices[span], *[child[1] for child in children]]))
            work = np.zeros((len(unknowns), len(columns)))
            work[row_of[span] - front.start, np.searchsorted(columns, rhs.indices[span])] = rhs.data[span]
            for rows, subset, values in children:
                work[np.ix_(np.searchsorted(unknowns, rows), np.searchsorted(columns, subset))] += values
            if own:
                solved = blas.dtrsm(1.0, pivot, work[:own].T, side=1, lower=1, trans_a=1)
                result[np.ix_(columns, columns)] += blas.dgemm(1.0, solved, solved, trans_b=1)
                if side.size:
                    work[own:] -= blas.dgemm(1.0, solved, side, trans_b=1).T
            waiting.append((front.border, columns, work[own:]))
        return result


def _summed(front: Front, unknowns: Indices, matrices: Callable[[Indices], Floats]) -> Floats:
    """A leaf's matrix. Fixed unknowns fall into a last row and column, which are dropped."""
    size = len(front.unknowns) + 1
    if front.cells is None or not len(front.cells):
        return np.zeros((size - 1, size - 1))
    local = np.searchsorted(front.unknowns, unknowns)
    flat = (local * size)[:, :, None] + local[:, None, :]
    return np.bincount(flat.ravel(), matrices(front.cells).ravel(), size * size).reshape(size, size).T[:-1, :-1]


def _joined(front: Front, children: list[tuple[Indices, Floats]]) -> tuple[Floats, Floats, Floats]:
    """The lower triangle of the children's sum, as the blocks own-own, border-own, border-border."""
    own, border = front.stop - front.start, len(front.border)
    pivot, side, rest = (np.zeros(shape, order="F") for shape in ((own, own), (border, own), (border, border)))
    unknowns = front.unknowns
    for rows, update in children:
        place = np.searchsorted(unknowns, rows)
        starts = np.flatnonzero((np.diff(place, prepend=-2) != 1) | (place == own)).tolist()
        runs = []
        for start, stop in zip(starts, [*starts[1:], len(place)], strict=False):
            first = int(place[start])
            target = first - own * (first >= own)
            runs.append((slice(start, stop), slice(target, target + stop - start), first >= own))
        for k, (column, to_column, column_in_border) in enumerate(runs):
            for row, to_row, row_in_border in runs[k:]:
                block = (rest if column_in_border else side if row_in_border else pivot)[to_row, to_column]
                block += update[row, column]
    return pivot, side, rest
