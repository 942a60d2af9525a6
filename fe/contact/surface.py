"""One side of a contact, and the search for the faces that are near it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from scipy.spatial import cKDTree

from fe.contact.mortar import centres
from fe.elements.assembly import scatter
from fe.elements.faces import area_vectors, normals_at, unit
from fe.elements.shapes import face_shape
from fe.types import Floats, Indices, Mask

FACING = -0.1
"""The cosine between the normals of two faces that may meet."""
_LARGEST_TURN = 0.3  # Radians. Over so small a turn, a surface counts as flat.
_SHARP = 0.1  # Radians, between two faces.
_SLACK = 3.0  # Radii of a face. Faces that are so much further than the nearest are found too.
_ANY_DIRECTION = np.array([0.53, 0.81, 0.25])  # That no drawn face is likely to be square to.


@dataclass(frozen=True, eq=False)
class Surface:
    """Some `faces` of a mesh, with its nodes at these `points`."""

    points: Floats
    faces: Indices

    @cached_property
    def xyz(self) -> Floats:
        """The nodes of each face, as (face, node, axis)."""
        return self.points[self.faces]

    @cached_property
    def _middles(self) -> tuple[Floats, Floats]:
        return centres(self.xyz)

    @property
    def centres(self) -> Floats:
        """The middle of each face."""
        return self._middles[0]

    @property
    def tangents(self) -> Floats:
        """The local axes in the middle of each face."""
        return self._middles[1]

    @cached_property
    def normals(self) -> Floats:
        """The outward normal in the middle of each face."""
        return unit(area_vectors(self.tangents))

    @cached_property
    def radii(self) -> Floats:
        """The distance from the middle of each face to its furthest node."""
        return np.asarray(np.linalg.norm(self.xyz - self.centres[:, None], axis=2).max(axis=1))

    @cached_property
    def tree(self) -> cKDTree:
        """A search tree of the faces' middles."""
        return cKDTree(self.centres)

    @property
    def corners(self) -> Indices:
        """The corner nodes of each face."""
        return self.faces[:, : len(face_shape(self.faces.shape[1], linear=True).nodes)]

    @cached_property
    def is_on_border(self) -> Mask:
        """Which of the mesh's nodes are corners on the surface's border."""
        count, corners = len(self.points), self.corners
        if corners.shape[1] == 2:
            return np.asarray(np.bincount(corners.ravel(), minlength=count) == 1)
        middles = self.faces[:, corners.shape[1] :]
        found = np.zeros(count, bool)
        found[corners[np.bincount(middles.ravel())[middles] == 1]] = True
        return found

    @cached_property
    def is_on_an_edge(self) -> Mask:
        """Which of the mesh's nodes are corners on its border, or where its faces meet at an angle."""
        each = normals_at(self.points, self.faces)[:, : self.corners.shape[1]]
        nodal = scatter(self.corners, each, len(self.points))[self.corners]
        is_sharp = (nodal * each).sum(axis=2) < np.cos(_SHARP / 2) * np.linalg.norm(nodal, axis=2)
        found = self.is_on_border.copy()
        found[self.corners[is_sharp]] = True
        return found

    @cached_property
    def curvatures(self) -> Floats:
        """The size of each face's curvature. A sharp edge counts as its angle over the face's size."""
        each = np.repeat(self.normals[:, None], self.corners.shape[1], axis=1)
        nodal = scatter(self.corners, each, len(self.points))[self.corners]
        nodal /= np.linalg.norm(nodal, axis=2, keepdims=True) + 1e-300
        return np.asarray(np.linalg.norm(nodal - each, axis=2).max(axis=1) / self.radii)

    def flat_lengths(self, longest: float, at_border: float) -> Floats:
        """How far from each face the surface stays flat. At its border that is a face's size, or `at_border`."""
        own = _LARGEST_TURN / (self.curvatures + _LARGEST_TURN / longest)
        ends = np.maximum(self.radii, at_border)
        own = np.where(self.is_on_border[self.corners].any(axis=1), np.minimum(own, ends), own)
        features = cKDTree(np.column_stack([self.centres, own]))
        return np.asarray(features.query(np.pad(self.centres, ((0, 0), (0, 1))))[0])

    @cached_property
    def ranks(self) -> Floats:
        """Where a surface meets itself, the face of the higher rank is the slave.

        The rank goes by the normal, so that whole sides of a slit or a fold are slaves.
        """
        direction = _ANY_DIRECTION[: self.points.shape[1]]
        places = self.centres @ direction
        return np.asarray(self.normals @ direction + 1e-3 * places / (np.ptp(places) or 1.0))


def _within(tree: cKDTree, points: Floats, distances: Floats) -> tuple[Indices, Indices]:
    """Each of some points, paired with each of a tree's that is within its distance."""
    lists = tree.query_ball_point(points, distances, return_sorted=False)
    counts = np.fromiter(map(len, lists), np.intp, len(lists))
    return np.repeat(np.arange(len(lists)), counts), np.fromiter(chain(*lists), np.intp)


def nearest_faces(slave: Surface, master: Surface) -> tuple[Floats, Indices]:
    """The distance from each face of the slave to the master, at the least, and the master's face there."""
    apart, nearest = master.tree.query(slave.centres)
    radii = slave.radii + master.radii[nearest]
    return np.sqrt(np.maximum(apart**2 - radii**2, 0.0)), nearest


def facing_pairs(slave: Surface, master: Surface, least: float = 0.0) -> tuple[Indices, Indices]:
    """The faces of the slave and the master that face each other, and are about as near as any, or within `least`."""
    apart = np.maximum(master.tree.query(slave.centres)[0], least)
    first = _within(master.tree, slave.centres, apart + _SLACK * slave.radii)
    second = _within(slave.tree, master.centres, _SLACK * master.radii)[::-1]
    count = len(master.faces)
    keys = np.unique(np.concatenate([own * count + other for own, other in (first, second)]))
    own, other = np.divmod(keys, count)
    is_facing = np.einsum("px,px->p", slave.normals[own], master.normals[other]) < FACING
    return own[is_facing], other[is_facing]
