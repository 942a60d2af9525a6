"""Finding the cell or the face that is nearest to a point."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np
from scipy.spatial import cKDTree

from geometry.freeform.part_mesh import quadratic_weights
from geometry.mesh import Floats, Indices

_CANDIDATES = (8, 64, 1024)  # The nearest cells that are tried, round by round.
_FARTHEST_BULGE = 1.0  # In barycentric coordinates. No cell that is fit to use bulges so far.
_NEWTON_STEPS = 12
_CONVERGED = 1e-7  # Of a cell's size.
_FACES_TRIED = 8
_WELL_INSIDE = 1e-6  # A barycentric coordinate. A point nearer to a corner is that corner.
_LEAST_BULGE = 0.05  # The same. A point further outside the straight cell is taken to be outside.
_FLAT_PIECES = {3: [[0, 2], [2, 1]], 6: [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]}


def locate(
    points: Floats, cells: Indices, wanted: Floats, rounds: Sequence[int] = _CANDIDATES
) -> tuple[Indices, Floats]:
    """The cell of each wanted point, and its barycentric coordinates: some are negative outside.

    Cells that are given by their corners alone are straight.
    """
    tree = cKDTree(points[cells].mean(axis=1))
    found = np.zeros(len(wanted), np.intp)
    shares = np.full((len(wanted), points.shape[1] + 1), -np.inf)
    for count in rounds:
        lost = np.flatnonzero(shares.min(axis=1) < -1e-9)
        for some in np.array_split(lost, 1 + len(lost) * count // 200_000) if len(lost) else ():
            near = tree.query(wanted[some], min(count, len(cells)))[1].reshape(len(some), -1)
            tried = _shares(points[cells[near]], wanted[some, None])
            best = np.arange(len(some)), tried.min(axis=2).argmax(axis=1)
            found[some] = near[best]
            shares[some] = tried[best]
    return found, shares


def locate_roughly(points: Floats, cells: Indices, wanted: Floats) -> tuple[Indices, Floats]:
    """The same for a first guess, much sooner: the cell is the best of the nearest, taken as straight."""
    corners = cells[:, : points.shape[1] + 1]
    found, shares = locate(points, corners, wanted, _CANDIDATES[:2])
    bulges = points[cells[:, corners.shape[1] :]].mean(axis=1) - points[corners].mean(axis=1)
    is_curved = (np.abs(bulges).max(axis=1) > _CONVERGED * np.ptp(points))[found]
    curved = _shares(points[cells[found[is_curved], None]], wanted[is_curved, None])[:, 0]
    has_converged = curved.max(axis=1, keepdims=True) > 0
    shares[is_curved] = np.where(has_converged, curved, shares[is_curved])
    return found, shares


def enclosed(points: Floats, cells: Indices, wanted: Floats) -> tuple[Indices, Indices, Floats]:
    """Each wanted point that lies well inside a cell: its index, the cell, and its barycentric coordinates.

    Unlike `locate`, it finds every cell of a point where cells overlap.
    """
    corners = points[cells[:, : points.shape[1] + 1]]
    centres = corners.mean(axis=1)
    radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
    near = cKDTree(wanted).query_ball_point(centres, radii, return_sorted=False)
    cell = np.repeat(np.arange(len(cells)), [len(found) for found in near])
    which = np.fromiter(chain.from_iterable(near), np.intp, len(cell))
    inverse = np.linalg.inv(corners[:, 1:] - corners[:, :1])
    straight = _from_local(np.einsum("px,pxk->pk", wanted[which] - corners[cell, 0], inverse[cell]))
    is_likely = (straight.min(axis=1) > -_LEAST_BULGE) & (straight.max(axis=1) < 1 - _WELL_INSIDE)
    cell = cell[is_likely]
    which = which[is_likely]
    shares = _shares(points[cells[cell, None]], wanted[which, None])[:, 0]
    is_inside = (shares.min(axis=1) > -_WELL_INSIDE) & (shares.max(axis=1) < 1 - _WELL_INSIDE)
    return which[is_inside], cell[is_inside], shares[is_inside]


def _shares(xyz: Floats, wanted: Floats) -> Floats:
    """Barycentric coordinates in each of some cells, as (point, cell, corner).

    In a curved cell they are found by Newton's method, from those in the straight cell. A point far
    outside may have none, and keeps the straight cell's, which then show it to be outside.
    """
    corners = xyz.shape[-1] + 1
    inverse = np.linalg.inv(xyz[..., 1:corners, :] - xyz[..., :1, :])
    shares = _from_local(np.einsum("pcx,pcxk->pck", wanted - xyz[..., 0, :], inverse))
    if xyz.shape[2] == corners:
        return shares
    near = shares.min(axis=2) > -_FARTHEST_BULGE
    cells = xyz[near]
    goals = np.broadcast_to(wanted, (*near.shape, corners - 1))[near]
    found = _newton(cells, goals, shares[near], inside=False)
    miss = np.linalg.norm(_placed(found, cells) - goals, axis=1)
    has_converged = miss <= _CONVERGED * np.ptp(cells, axis=1).max(axis=1)
    shares[near] = np.where(has_converged[:, None], found, -_FARTHEST_BULGE)
    return shares


def _from_local(local: Floats) -> Floats:
    return np.concatenate([1 - local.sum(axis=-1, keepdims=True), local], axis=-1)


def _placed(shares: Floats, xyz: Floats) -> Floats:
    return np.asarray(np.einsum("pn,pnx->px", quadratic_weights(shares), xyz))


def _newton(xyz: Floats, goals: Floats, shares: Floats, *, inside: bool) -> Floats:
    """Gauss and Newton's steps toward the goals, in cells or on faces. They may be kept `inside`."""
    directions = _from_local(np.eye(shares.shape[1] - 1)) - np.eye(shares.shape[1])[0]
    for _ in range(_NEWTON_STEPS):
        # A central difference is exact for a quadratic.
        slopes = np.stack(
            [(_placed(shares + d, xyz) - _placed(shares - d, xyz)) / 2 for d in directions], axis=1
        )
        metric = slopes @ slopes.transpose(0, 2, 1)
        metric += (
            1e-14 * np.trace(metric, axis1=1, axis2=2)[:, None, None] * np.eye(len(directions))
        )
        step = np.linalg.solve(metric, slopes @ (goals - _placed(shares, xyz))[..., None])[..., 0]
        shares = shares + np.clip(step, -0.5, 0.5) @ directions
        if inside:
            shares = np.maximum(shares, 0)
            shares /= shares.sum(axis=1, keepdims=True)
        if np.abs(step).max(initial=0.0) < _CONVERGED:
            break
    return shares


def project(points: Floats, faces: Indices, point: Floats) -> tuple[int, Floats, float]:
    """The nearest place on curved faces: its face, the weights of that face's nodes, and its distance."""
    near = np.argsort(distances(points, faces, point))[:_FACES_TRIED]
    xyz = points[faces[near]]
    corners = (faces.shape[1] + 1) // 2
    start = np.full((len(near), corners), 1 / corners)
    goals = np.broadcast_to(point, (len(near), len(point)))
    weights = quadratic_weights(_newton(xyz, goals, start, inside=True))
    apart = np.linalg.norm(np.einsum("pn,pnx->px", weights, xyz) - point, axis=1)
    best = apart.argmin()
    return int(near[best]), weights[best], float(apart[best])


def distances(points: Floats, rows: Indices, point: Floats) -> Floats:
    """The distance from a point to each face, segment or node."""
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


def is_in_the_way(points: Floats, faces: Indices, start: Floats, direction: Floats) -> bool:
    """Whether a ray meets any of these triangles, taken as flat (Möller and Trumbore)."""
    corner, second, third = points[faces[:, :3]].swapaxes(0, 1)
    matrices = np.stack(
        [second - corner, third - corner, np.broadcast_to(-direction, corner.shape)], axis=2
    )
    crosses = np.linalg.det(matrices) != 0
    u, v, distance = np.linalg.solve(matrices[crosses], (start - corner)[crosses, :, None])[
        ..., 0
    ].T
    return bool(((u >= 0) & (v >= 0) & (u + v <= 1) & (distance > 0)).any())
