"""Gauss points on the overlap of two intervals or two convex polygons, many pairs at once."""

from __future__ import annotations

import numpy as np

from fe.elements.shapes import shape
from fe.types import Floats, Indices


def overlap_points(first: Floats, second: Floats) -> tuple[Indices, Floats, Floats]:
    """The pair, position and weight of each point, for corners given as (pair, corner, axis).

    The polygons of `first` run counter-clockwise.
    """
    if first.shape[2] == 1:
        low = np.maximum(first.min(axis=1), second.min(axis=1))
        high = np.minimum(first.max(axis=1), second.max(axis=1))
        simplices = np.stack([low, high], axis=1)
        owner = np.arange(len(first))
        size = (high - low)[:, 0]
        whole = np.ptp(first[:, :, 0], axis=1)
        local, weights = shape("line3").quadrature(7)
    else:
        polygon = second
        for k in range(first.shape[1]):
            polygon = _cut(polygon, first[:, k - 1], first[:, k])
        fan = np.array([(0, k, k + 1) for k in range(1, polygon.shape[1] - 1)])
        simplices = polygon[:, fan].reshape(-1, 3, 2)
        owner = np.repeat(np.arange(len(first)), len(fan))
        size = np.abs(_cross(simplices[:, 1] - simplices[:, 0], simplices[:, 2] - simplices[:, 0]))
        whole = np.abs(_cross(first[:, 1] - first[:, 0], first[:, 2] - first[:, 0]))
        local, weights = shape("triangle6").quadrature(5)
    kept = size > 1e-9 * whole[owner]
    simplices = simplices[kept]
    points = simplices[:, :1] + local @ (simplices[:, 1:] - simplices[:, :1])
    return (
        np.repeat(owner[kept], len(weights)),
        points.reshape(-1, first.shape[2]),
        np.outer(size[kept], weights).ravel(),
    )


def _cross(a: Floats, b: Floats) -> Floats:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


def _cut(polygon: Floats, start: Floats, end: Floats) -> Floats:
    """The part of each polygon left of a line (Sutherland-Hodgman), padded with its last corner."""
    side = _cross((end - start)[:, None], polygon - start[:, None])
    following = np.roll(polygon, -1, axis=1)
    next_side = np.roll(side, -1, axis=1)
    crosses = (side >= 0) != (next_side >= 0)
    fraction = side / np.where(crosses, side - next_side, 1.0)
    candidates = np.stack([polygon, polygon + fraction[..., None] * (following - polygon)], axis=2)
    valid = np.stack([side >= 0, crosses], axis=2).reshape(len(polygon), 2 * polygon.shape[1])
    order = np.argsort(~valid, axis=1, kind="stable")
    last = np.maximum(valid.sum(axis=1) - 1, 0)
    picks = np.take_along_axis(
        order, np.minimum(np.arange(polygon.shape[1] + 1), last[:, None]), axis=1
    )
    return np.take_along_axis(candidates.reshape(*valid.shape, 2), picks[..., None], axis=1)
