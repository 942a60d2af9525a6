"""A hard case: a layer under some faces of a body, whose yield strength is higher than the core's."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from fe.elements.faces import gauss_points, unit
from fe.elements.shapes import shape
from fe.types import Elastic, Floats, Mesh

HARDENED = "face"
"""The region of a mesh that the case lies under."""


def depths(mesh: Mesh, points: Floats) -> Floats:
    """How far some points lie under the hardened faces."""
    _, places, normals = gauss_points(mesh.points, mesh.regions[HARDENED])
    places, normals = (array.reshape(-1, points.shape[-1]) for array in (places, normals))
    nearest = cKDTree(places).query(points)[1]
    return np.asarray(np.abs(((points - places[nearest]) * unit(normals)[nearest]).sum(axis=-1)))


def added_strength(mesh: Mesh, material: Elastic) -> Floats:
    """At each (cell, Gauss point). A point near the case's border has its share, so that results vary smoothly with the mesh."""
    reference = shape(mesh.kind)
    below = depths(mesh, reference(reference.quadrature()[0])[0] @ mesh.points[mesh.cells])
    layer = np.ptp(below, axis=1, keepdims=True) / 2
    return np.asarray(
        material.case_gain * np.clip(0.5 + (material.case_depth - below) / layer, 0, 1)
    )
