"""How a surface answers to unit loads: one solve for many positions of a moving contact."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fe.elements.assembly import scatter
from fe.elements.faces import gauss_points
from fe.elements.shapes import face_shape
from fe.types import Floats, Indices, Mesh


@dataclass(frozen=True, eq=False)
class UnitLoads:
    """For each corner node of a region, a pressure shaped as its hat function, of force 1.

    `forces` has a row of nodal forces for each of `nodes`. `centres` is where each acts.
    """

    nodes: Indices
    forces: sparse.csr_array
    centres: Floats
    areas: Floats


def unit_loads(mesh: Mesh, region: str) -> UnitLoads:
    """The unit loads of a region. In the plane, `areas` are lengths."""
    faces = mesh.regions[region]
    dimension = mesh.points.shape[1]
    values, positions, normals = gauss_points(mesh.points, faces)
    hats = face_shape(faces.shape[1], linear=True)(face_shape(faces.shape[1]).quadrature(6)[0])[0]
    nodes, row = np.unique(faces[:, : hats.shape[1]], return_inverse=True)
    row = row.reshape(len(faces), -1)
    weights = np.linalg.norm(normals, axis=-1)
    areas = np.bincount(row.ravel(), (weights @ hats).ravel()).astype(float)
    moments = scatter(row, hats.T @ (positions * weights[..., None]), len(nodes))
    entries = -np.einsum("ph,pn,fpx->fhnx", hats, values, normals) / areas[row][:, :, None, None]
    rows, columns = np.broadcast_arrays(
        row[:, :, None, None], faces[:, None, :, None] * dimension + np.arange(dimension)
    )
    forces = sparse.csr_array(
        (entries.ravel(), (rows.ravel(), columns.ravel())), (len(nodes), mesh.points.size)
    )
    return UnitLoads(nodes, forces, moments / areas[:, None], areas)
