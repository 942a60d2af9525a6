"""Finding the cell or the face that is nearest to a point."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from geometry.freeform.meshed import quadratic_weights
from geometry.part import Floats, Indices

_CANDIDATES = (8, 64, 1024)  # The nearest cells that are tried, round by round.
_FLAT_PIECES = {3: [[0, 2], [2, 1]], 6: [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]}


def locate(points: Floats, cells: Indices, wanted: Floats) -> tuple[Indices, Floats]:
    """The cell of each wanted point, and its barycentric coordinates: some are negative outside.

    Cells that are given by their corners alone are straight.
    """
    tree = cKDTree(points[cells].mean(axis=1))
    found, shares = (
        np.zeros(len(wanted), np.intp),
        np.full((len(wanted), points.shape[1] + 1), -np.inf),
    )
    for count in _CANDIDATES:
        lost = np.flatnonzero(shares.min(axis=1) < -1e-9)
        for some in np.array_split(lost, 1 + len(lost) * count // 200_000) if len(lost) else ():
            near = tree.query(wanted[some], min(count, len(cells)))[1].reshape(len(some), -1)
            tried = _shares(points[cells[near]], wanted[some, None])
            best = np.arange(len(some)), tried.min(axis=2).argmax(axis=1)
            found[some], shares[some] = near[best], tried[best]
    return found, shares


def _shares(xyz: Floats, wanted: Floats) -> Floats:
    """Chord iterations from the straight cell, which settle in any cell that is fit to use."""
    corners = xyz.shape[-1] + 1
    inverse = np.linalg.inv(xyz[..., 1:corners, :] - xyz[..., :1, :])
    shares, at = np.broadcast_to(np.eye(corners)[0], (*xyz.shape[:2], corners)), xyz[..., 0, :]
    for _ in range(1 if xyz.shape[2] == corners else 20):
        step = np.einsum("pcx,pcxk->pck", wanted - at, inverse)
        shares = shares + np.concatenate([-step.sum(axis=2, keepdims=True), step], axis=2)
        if xyz.shape[2] > corners:
            shares = np.clip(shares, -2, 3)
            at = np.einsum("pcn,pcnx->pcx", quadratic_weights(shares), xyz)
    return np.asarray(shares)


def distances(points: Floats, rows: Indices, point: Floats) -> Floats:
    """From a point to each face, segment or node."""
    if rows.shape[1] == 1:
        return np.asarray(np.linalg.norm(points[rows[:, 0]] - point, axis=1))
    flat = points[rows[:, _FLAT_PIECES[rows.shape[1]]]] - point
    sides = np.roll(flat, -1, axis=2) - flat
    along = np.clip(-(flat * sides).sum(axis=3) / (sides**2).sum(axis=3), 0, 1)
    found = np.linalg.norm(flat + along[..., None] * sides, axis=3).min(axis=2)
    if rows.shape[1] == 6:
        normal = np.cross(sides[:, :, 0], sides[:, :, 1])
        over = ((np.cross(flat, sides) * normal[:, :, None]).sum(axis=3) >= 0).all(axis=2)
        height = np.abs((flat[:, :, 0] * normal).sum(axis=2)) / np.linalg.norm(normal, axis=2)
        found = np.where(over, height, found)
    return np.asarray(found.min(axis=1))
