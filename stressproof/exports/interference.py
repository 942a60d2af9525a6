"""An interference, drawn into the mesh of a deck."""

from __future__ import annotations

from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from fe.body import Body
from fe.elements.assembly import scatter
from fe.elements.faces import normals_at
from fe.types import Floats

_FADING = 10.0  # Times an interference: the depth over which the slave is drawn larger.


def _normals(body: Body, region: str) -> Floats:
    """At the nodes of a region, and zero elsewhere."""
    faces = body.solid.mesh.regions[region]
    total = scatter(faces, normals_at(body.points, faces), len(body.points))
    return np.asarray(total / np.maximum(np.linalg.norm(total, axis=1, keepdims=True), 1e-300))


def growth(body: Body, region: str, overlap: float) -> Floats:
    """The shifts that move a face outward. They fade with depth, so that no fine element folds."""
    cells = body.solid.mesh.cells
    ends = np.unique(
        cells[:, list(combinations(range(cells.shape[1]), 2))].reshape(-1, 2), axis=0
    ).T
    lengths = np.linalg.norm(body.points[ends[0]] - body.points[ends[1]], axis=1)
    graph = sparse.csr_array((lengths, tuple(ends)), (len(body.points),) * 2)
    on_face = np.unique(body.solid.mesh.regions[region])
    depth = _FADING * abs(overlap)
    near = dijkstra(graph, directed=False, indices=on_face, min_only=True, limit=3 * depth) < np.inf
    apart, nearest = cKDTree(body.points[on_face]).query(body.points[near])
    shifts = np.zeros(body.points.shape)
    shares = np.maximum(1 - apart / depth, 0)[:, None]
    shifts[near] = overlap * shares * _normals(body, region)[on_face[nearest]]
    return shifts
