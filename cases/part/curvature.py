"""The curvature of faces, and what it does to a support that slides on one.

A node that slides by u on a face of curvature κ = ∇n must also move by −½·u·κ·u along n, and its
reaction turns by κ·u. Linear theory leaves out both.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cases.part.named_regions import Layout
from fe.elements.assembly import scatter
from fe.elements.basis import surface_gradients
from fe.terms.element_matrices import ElementMatrices
from fe.types import Floats, Indices

_FLAT = 0.05  # Radians, over the size of the part. A face that turns less is flat.


@dataclass(frozen=True, eq=False)
class CurvedFace:
    """The `nodes` of a smooth face in the structure, their outward `normals`, and κ, which is positive if convex."""

    name: str
    nodes: Indices
    normals: Floats
    curvatures: Floats

    def sag(self, displacement: Floats) -> Floats:
        """The displacement along the normals that keeps sliding nodes on the face."""
        slide = displacement[self.nodes]
        sag = np.zeros(displacement.shape)
        depth = np.einsum("ni,nij,nj->n", slide, self.curvatures, slide) / 2
        sag[self.nodes] = -depth[:, None] * self.normals
        return sag

    def stiffness(self, reactions: Floats, directions: int) -> ElementMatrices:
        """The stiffness that comes of the reactions turning."""
        outward = (reactions[self.nodes] * self.normals).sum(axis=1)
        missing = directions - self.normals.shape[1]
        curvatures = np.pad(self.curvatures, ((0, 0), (0, missing), (0, missing)))
        return ElementMatrices(self.nodes[:, None], -outward[:, None, None] * curvatures)


def curved_faces(layout: Layout, faces: Indices, name: str = "") -> list[CurvedFace]:
    """Each smooth face among these."""
    mesh = layout.mesh
    found = []
    tags = np.unique(mesh.tag[faces])
    for tag, (nodes, normals) in zip(tags, layout.normals(faces), strict=True):
        rows = mesh.faces[faces[mesh.tag[faces] == tag]]
        local = np.searchsorted(nodes, rows)
        by_face = surface_gradients(mesh.points, rows).mean(axis=1) @ normals[local]
        by_node = np.repeat(by_face.reshape(len(rows), 1, -1), rows.shape[1], axis=1)
        mean = scatter(local, by_node, len(nodes)) / np.bincount(local.ravel())[:, None]
        curvatures = mean.reshape(len(nodes), *by_face.shape[1:])
        curvatures = (curvatures + curvatures.swapaxes(1, 2)) / 2
        found.append(CurvedFace(name, layout.joint[nodes], normals, curvatures))
    return found


def curved_supports(layout: Layout) -> list[CurvedFace]:
    """The curved faces that are held along their normals alone."""
    return [
        face
        for support in layout.part.support_kinds
        if support.directions() == ["normal"]
        for face in curved_faces(layout, layout.outer(support.on).faces, support.on)
        if np.abs(face.curvatures).max() * layout.mesh.extent > _FLAT
    ]
