"""Stress at the nodes, and the measures that engineers read from it."""

from __future__ import annotations

from functools import cache

import numpy as np

from fe.assembly import hooke, scatter
from fe.shapes import physical_gradients, shape
from fe.solid import Solid
from fe.types import Floats, Indices


@cache
def _sampling(kind: str) -> tuple[Floats, Floats, Floats]:
    """Values and gradients at the Barlow points, where stress is most accurate, and the map to the nodes."""
    local, _ = shape(kind).quadrature(3 if kind in ("quad8", "hexahedron20") else 2)
    linear = shape(kind, linear=True)
    return *shape(kind)(local), linear(shape(kind).nodes)[0] @ np.linalg.inv(linear(local)[0])


def sampled_stress(
    solid: Solid, points: Floats, displacement: Floats, cells: Indices
) -> tuple[Floats, Floats]:
    """Positions (cell, point, axis) and tensors (cell, point, 3, 3) at the Barlow points of `cells`."""
    values, local_gradients, _ = _sampling(solid.mesh.kind)
    gradients, _ = physical_gradients(points[cells], local_gradients)
    dimension = solid.dimension
    stress = np.zeros((*gradients.shape[:2], 3, 3))
    stress[..., :dimension, :dimension] = hooke(
        gradients @ displacement[cells][:, None], *solid.lame
    )
    if dimension == 2 and solid.plane == "strain":
        stress[..., 2, 2] = solid.material.poisson_ratio * (stress[..., 0, 0] + stress[..., 1, 1])
    return values @ points[cells], stress


def nodal_stress(solid: Solid, points: Floats, displacement: Floats) -> Floats:
    """Tensors (node, 3, 3), extrapolated from each cell's Barlow points and averaged."""
    cells = solid.mesh.cells
    _, sampled = sampled_stress(solid, points, displacement, cells)
    total = scatter(
        cells, _sampling(solid.mesh.kind)[2] @ sampled.reshape(len(cells), -1, 9), len(points)
    )
    return np.asarray(total / np.bincount(cells.ravel())[:, None]).reshape(-1, 3, 3)


def axis_stress(solid: Solid, points: Floats, displacement: Floats) -> tuple[Floats, Floats]:
    """Heights and tensors on the last axis, where the symmetry planes of a block mesh meet.

    Normal stresses are even across those planes. So each layer of Barlow points beside the axis is
    extrapolated to it in the squares of the coordinates, which is exact to fourth order.
    """
    on_axis = (np.abs(points[:, :-1]) < 1e-12 * np.abs(points).max()).all(axis=1)
    cells = solid.mesh.cells[on_axis[solid.mesh.cells].sum(axis=1) == 3]
    where, stress = sampled_stress(solid, points, displacement, cells)
    reference = shape(solid.mesh.kind)
    upward = np.ptp(reference.nodes[np.nonzero(on_axis[cells])[1].reshape(-1, 3)], axis=1)
    order = np.argsort(upward @ reference.quadrature(3)[0].T, axis=1)[..., None]
    samples = np.concatenate([where[..., -1:], stress.diagonal(axis1=-2, axis2=-1)], axis=2)
    samples = np.take_along_axis(samples, order, axis=1).reshape(2 * len(cells), -1, 4)
    squares = np.take_along_axis(where[..., :-1] ** 2, order, axis=1).reshape(
        *samples.shape[:2], -1
    )
    terms = np.concatenate(
        [np.ones_like(squares[..., :1]), squares / squares.max(axis=1, keepdims=True)], axis=2
    )
    fitted = (np.linalg.pinv(terms) @ samples)[:, 0]
    return fitted[:, 0], fitted[:, 1:, None] * np.eye(3)


def von_mises(stress: Floats) -> Floats:
    """The equivalent stress of tensors on the last two axes."""
    deviator = stress - np.trace(stress, axis1=-2, axis2=-1)[..., None, None] * np.eye(3) / 3
    return np.asarray(np.sqrt(1.5 * (deviator**2).sum(axis=(-2, -1))))


def largest_principal(stress: Floats) -> Floats:
    """σ₁."""
    return np.asarray(np.linalg.eigvalsh(stress)[..., -1])


def principal_shear(stress: Floats) -> Floats:
    """(σ₁ − σ₃)/2. Pass the 2 by 2 corner of the tensors for the shear in the plane."""
    return np.asarray(np.ptp(np.linalg.eigvalsh(stress), axis=-1) / 2)
