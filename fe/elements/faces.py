"""Positions, normals and integrals on curved boundary faces."""

from __future__ import annotations

import numpy as np

from fe.elements.shapes import face_shape, local_slopes
from fe.types import Floats, Indices


def evaluate(coordinates: Floats, local: Floats) -> tuple[Floats, Floats, Floats]:
    """Shape values, positions and tangents, each at one `local` point of one face (row, node, axis)."""
    values, gradients = face_shape(coordinates.shape[1])(local)
    return values, *interpolated(values, gradients, coordinates)


def interpolated(values: Floats, gradients: Floats, coordinates: Floats) -> tuple[Floats, Floats]:
    """Positions and tangents. In Fortran's order, NumPy works on long rows of points."""
    coordinates = np.asfortranarray(coordinates)
    return (
        np.einsum("pn,pnx->px", values, coordinates, order="F"),
        np.einsum("pnk,pnx->pkx", gradients, coordinates, order="F"),
    )


def area_vectors(tangents: Floats) -> Floats:
    """Outward normals, as long as the face's Jacobian."""
    if tangents.shape[-1] == 2:
        return np.stack([tangents[..., 0, 1], -tangents[..., 0, 0]], axis=-1)
    first, second = np.moveaxis(tangents, (-2, -1), (0, 1))
    components = [first[k - 2] * second[k - 1] - first[k - 1] * second[k - 2] for k in range(3)]
    return np.moveaxis(np.array(components), 0, -1)


def slopes_on(nodal: Floats, gradients: Floats) -> Floats:
    """`local_slopes`, seen as (face, point, axis, component). Those of the coordinates are the tangents."""
    return local_slopes(nodal, gradients).transpose(2, 3, 1, 0)


def unit(vectors: Floats) -> Floats:
    """Vectors on the last axis, scaled to length 1."""
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def gauss_points(points: Floats, faces: Indices) -> tuple[Floats, Floats, Floats]:
    """Shape values (point, node), and positions and weighted normals (face, point, axis)."""
    reference = face_shape(faces.shape[1])
    local, weights = reference.quadrature(6)
    values, gradients = reference(local)
    tangents = slopes_on(points[faces], gradients)
    return values, values @ points[faces], area_vectors(tangents) * weights[:, None]


def normals_at(points: Floats, faces: Indices, local: Floats | None = None) -> Floats:
    """Unit outward normals (face, point, axis) at `local` points of faces, or else at their nodes."""
    reference = face_shape(faces.shape[1])
    slopes = reference(reference.nodes if local is None else local)[1]
    return unit(area_vectors(slopes_on(points[faces], slopes)))
