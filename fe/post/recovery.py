"""Patch recovery on free surfaces, where peaks lie, and an estimate of each cell's error.

A quadratic is fitted round each node, face by face, to the readings of `fe.post.surface_stress`.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.spatial import cKDTree

from fe.elements.faces import unit
from fe.elements.shapes import shape
from fe.post.nodal_stress import gauss_stress, sampled_stress
from fe.solid import Solid
from fe.types import Floats, Indices

Gauge = Callable[[Indices, Floats], tuple[Floats, Floats, Floats]]
"""From faces and their pressures to readings, as `gauge_stress` gives them."""
_NEIGHBOURS = {2: 6, 3: 24}  # Readings in one fit: those of 3 segments, or of 8 triangles.
_WIDER = 54, 108
_MORE_SCATTER = 2.0  # A wider fit that misses its readings by more than this many times is biased.
_RIDGE = 1e-5  # Damps the curvature across a face that is one element wide.
_UPPER = [0, 1, 2, 4, 5, 8]  # The six components of a symmetric tensor, and the tensor from them.
_SYMMETRIC = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


def _fitted(
    at: Floats, where: Floats, normals: Floats, readings: Floats, count: int, is_judged: bool = True
) -> tuple[Floats, Floats]:
    """Tensors from the `count` nearest readings, and if the fit `is_judged`, the readings' scatter about it."""
    count = min(count, len(where))
    dimension = at.shape[1]
    apart, near = cKDTree(where).query(at, count)
    arms = (where[near] - at[:, None]) / apart[:, -1, None, None]
    normal = normals[near[:, 0]]
    if dimension == 2:
        along = (arms @ (normal[:, ::-1] * (1, -1))[:, :, None])[..., 0]
        terms = [np.ones_like(along), along, along**2]
    else:
        first = unit(np.cross(normal, np.eye(3)[np.abs(normal).argmin(axis=1)]))
        s, t = (np.stack([first, np.cross(normal, first)], axis=1) @ arms.swapaxes(1, 2)).swapaxes(
            0, 1
        )
        terms = [np.ones_like(s), s, t, s * s, s * t, t * t]
    basis = np.stack(terms, axis=1)
    facing = (normals[near] @ normal[:, :, None])[..., 0] > 0  # Not the far side of a thin wall.
    weights = facing * (1.1 - (apart / apart[:, -1:]) ** 2)
    weighted = basis * weights[:, None]
    values = readings.reshape(-1, 9)[:, _UPPER][near]
    ridge = np.diag([0.0] + [_RIDGE**2] * (dimension - 1) + [_RIDGE] * (len(terms) - dimension))
    fit = np.linalg.solve(weighted @ basis.swapaxes(1, 2) + ridge, weighted @ values)
    scatter = np.zeros(len(at))
    if is_judged:
        misses = (basis.swapaxes(1, 2) @ fit - values) ** 2 @ np.bincount(_SYMMETRIC.ravel())
        scatter = np.sqrt((weights * misses).sum(axis=1) / weights.sum(axis=1))
    return fit[:, 0][:, _SYMMETRIC], scatter


def _widest(at: Floats, where: Floats, normals: Floats, readings: Floats) -> Floats:
    """The fit to the most readings that a quadratic still suits.

    Readings on tetrahedra scatter, and the largest of many scattered values is too high.
    """
    found, scatter = _fitted(at, where, normals, readings, _NEIGHBOURS[3])
    suits = np.ones(len(at), bool)
    for count in _WIDER:
        wider, now = _fitted(at, where, normals, readings, count)
        suits &= now <= _MORE_SCATTER * scatter
        found[suits] = wider[suits]
    return found


def with_surfaces(
    solid: Solid,
    gauge: Gauge,
    stress: Floats,
    faces: Indices,
    tags: Indices,
    pressure: Floats,
    only: Indices | None = None,
) -> Floats:
    """The nodal tensors, with better ones on the given faces. `only` some nodes get a wider, dearer fit."""
    total = np.zeros_like(stress)
    count = np.zeros(len(stress))
    for tag in np.unique(tags):
        own = tags == tag
        nodes = np.unique(faces[own]) if only is None else np.intersect1d(faces[own], only)
        if len(nodes):
            at = solid.mesh.points[nodes]
            gauges = gauge(faces[own], pressure[own])
            total[nodes] += (
                _fitted(at, *gauges, _NEIGHBOURS[solid.dimension], is_judged=False)[0]
                if only is None
                else _widest(at, *gauges)
            )
            count[nodes] += 1
    return np.where(count[:, None, None] > 0, total / np.maximum(count, 1)[:, None, None], stress)


def cell_errors(
    solid: Solid, displacement: Floats, smooth: Floats, plastic: Floats | None = None
) -> Floats:
    """How far each cell's own stress lies from the `smooth` one (Zienkiewicz and Zhu, 1987), in MPa."""
    mesh = solid.mesh
    reference = shape(solid.mesh.kind)
    if plastic is None:
        local = reference.quadrature(2)[0]
        own = sampled_stress(solid, mesh.points, displacement, mesh.cells)[1]
    else:
        local = reference.quadrature()[0]
        own = gauss_stress(solid, mesh.points, displacement, plastic)
    return departures(solid, local, own, smooth)


def departures(solid: Solid, local: Floats, own: Floats, smooth: Floats) -> Floats:
    """The same, from the cells' `own` tensors at `local` points."""
    interpolated = shape(solid.mesh.kind)(local)[0] @ smooth.reshape(-1, 9)[solid.mesh.cells]
    difference = interpolated - own.reshape(len(own), -1, 9)
    return np.asarray(np.sqrt((difference**2).sum(axis=2).mean(axis=1)))
