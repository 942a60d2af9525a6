"""Curved faces as flat triangles, with the true normals.

Normals that are guessed from the triangles are far off where an element is long, thin and curved.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pyvista as pv

from fe.elements.faces import normals_at
from fe.elements.shapes import face_shape
from geometry.mesh import Floats, Indices

CREASE = 40
"""Degrees. A sharper edge is drawn as a line."""


def tessellated(points: Floats, faces: Indices, values: Floats, steps: int) -> Any:
    """A surface with its "value" and its normals, on which each face has `steps` along a side."""
    local, triangles = _pattern(faces.shape[1] // 2, steps)
    weights, _ = face_shape(faces.shape[1])(local)
    joined: Any = triangles + len(local) * np.arange(len(faces))[:, None, None]
    surface: Any = pv.PolyData.from_regular_faces(
        (weights @ points[faces]).reshape(-1, 3), joined.reshape(-1, 3)
    )
    surface["value"] = (values[faces] @ weights.T).ravel()
    surface.point_data.active_normals = normals_at(points, faces, local).reshape(-1, 3)
    return surface


def sides(faces: Indices) -> Indices:
    """Each side of each face in turn, as its start, its middle and its end."""
    corners, middles = np.split(faces, 2, axis=1)
    return np.stack([corners, middles, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 3)


def creases(points: Floats, faces: Indices, flat: bool) -> Indices:
    """The sides at which two faces meet at an angle, or the rim of a `flat` surface."""
    every = sides(faces)
    nodes = face_shape(faces.shape[1]).nodes
    count = np.bincount(every[:, 1])[every[:, 1]]
    if flat:
        return np.asarray(every[count == 1])
    total = np.zeros(points.shape)
    np.add.at(
        total, every[:, 1], normals_at(points, faces, nodes[len(nodes) // 2 :]).reshape(-1, 3)
    )
    smooth = np.linalg.norm(total[every[:, 1]], axis=1) > 2 * np.cos(np.radians(CREASE) / 2)
    return np.asarray(every[(count == 2) & ~smooth])


def _pattern(corners: int, steps: int) -> tuple[Floats, Indices]:
    """Local points of a triangle or a square, and the triangles among them."""
    grid = [
        (i, j) for i in range(steps + 1) for j in range(steps + 1) if corners == 4 or i + j <= steps
    ]
    number = {point: k for k, point in enumerate(grid)}
    triangles = []
    for i, j in grid:
        for three in ((i, j), (i + 1, j), (i, j + 1)), ((i + 1, j), (i + 1, j + 1), (i, j + 1)):
            if all(point in number for point in three):
                triangles.append([number[point] for point in three])
    return np.array(grid) / steps, np.array(triangles)
