"""The compliance of all the gaps of a sprocket, and of the rollers in them.

Only the gap on the y axis is meshed finely. Each other is that one turned, so how gap j answers to
a load in gap k depends only on j − k. Gaps are counted anticlockwise.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from fe.contact.influence import unit_loads
from fe.solid import Solid, prepare
from fe.types import Elastic, Floats, Indices
from geometry.cad_shapes.outlines import rotation
from geometry.chains import meshes
from geometry.chains.sprocket import Sprocket
from geometry.meshing.planar import Spot

_TRACED = 20_001  # Points along a gap, to which the mesh's nodes are matched.
LOADS_AT_ONCE = 64
_PIECES = 4  # Of a face, for the roller's compliance under a hat.


class Gaps:
    """Hat-shaped pressures on the corner nodes of each gap, at these `arcs` along it.

    A hat's force acts at its `centre`, with a `spread` about it, on its `area`.
    """

    def __init__(
        self, sprocket: Sprocket, material: Elastic, spots: Sequence[Spot], n: int
    ) -> None:
        self.sprocket = sprocket
        self.angle = 2 * math.pi / sprocket.teeth
        mesh = meshes.whole_sprocket(sprocket, spots, n)
        faces = mesh.boundary()
        x, y = mesh.points[faces[:, 2]].T
        gap = np.rint(np.arctan2(-x, y) / self.angle).astype(int) % sprocket.teeth
        arcs, is_on_a_side = self._traced(mesh.points[faces], gap)
        mesh = replace(mesh, regions={**mesh.regions, "gap": faces[is_on_a_side & (gap == 0)]})
        self.solid = Solid(mesh, material, {"bore": "xy"}, thickness=sprocket.full_width)
        prepare([self.solid], exact=True)

        hats = unit_loads(mesh, "gap")
        along = np.zeros(len(mesh.points))
        along[faces[is_on_a_side]] = arcs[is_on_a_side]
        order = np.argsort(along[hats.nodes])
        self.nodes = hats.nodes[order]
        self.arcs = along[self.nodes]
        self.centres = hats.centres[order]
        self.areas = hats.areas[order] * sprocket.full_width
        steps = np.pad(np.diff(self.arcs), 1)
        self.spreads = (steps[1:] ** 2 + steps[1:] * steps[:-1] + steps[:-1] ** 2) / 18
        own = hats.forces[order]
        directions = own @ np.tile(np.eye(2), (len(mesh.points), 1))
        others = [
            self._point_loads(faces[chosen], arcs[chosen], directions @ self.turn(k).T)
            for k in range(1, sprocket.teeth)
            for chosen in [is_on_a_side & (gap == k)]
        ]
        self.loads = sparse.vstack([own, *others], format="csr")
        self.blocks = self._blocks(own)

    def turn(self, gap: int) -> Floats:
        """The rotation that takes the gap on the y axis to another."""
        return rotation(gap * self.angle)

    def add_roller(self, material: Elastic, pin_diameter: float, n: int) -> None:
        """Add a roller's own compliance to that of each gap. Where they touch, an arc of one is an arc of the other."""
        radius = self.sprocket.roller_diameter / 2
        steps = np.diff(self.arcs)
        mesh = meshes.roller_on_its_pin(radius, pin_diameter / 2, steps.min() / 2, n)
        solid = Solid(mesh, material, {"pin": "xy"}, thickness=self.sprocket.full_width)
        hats = unit_loads(mesh, "face")
        angles = np.arctan2(*mesh.points[hats.nodes].T)
        load = hats.forces[[int(np.abs(angles).argmin())]].toarray().reshape(-1, 2)
        sinking = hats.forces @ solid.solve(load)[0].ravel()
        shares = (np.arange(_PIECES) + 0.5) / _PIECES
        places = (self.arcs[:-1, None] + steps[:, None] * shares).ravel()
        weights = np.array([np.interp(places, self.arcs, one) for one in np.eye(len(self.arcs))])
        weights *= np.repeat(steps, _PIECES)
        weights /= weights.sum(axis=1, keepdims=True)
        kernel = np.interp((places[:, None] - places) / radius, angles, sinking, period=2 * math.pi)
        self.blocks[0] += weights @ (kernel + kernel.T) @ weights.T / 2

    def compliance(self, moved: tuple[Indices, Indices], loaded: tuple[Indices, Indices]) -> Floats:
        """How some hats sink under others. Each is given by its gap and its number."""
        count = len(self.arcs)
        # A gap before the loaded one has a negative index, which counts from the last block.
        rows, columns = (moved[0] * count + moved[1]) * count, loaded[1] - loaded[0] * count**2
        return np.asarray(self.blocks.take(rows[:, None] + columns, mode="wrap"))

    def pressures(self, forces: Floats) -> Floats:
        """Of the forces (gap, hat), as means over each hat. The hats' own heights ripple near a patch's edge."""
        heights = forces / self.areas
        steps = np.diff(self.arcs)
        flow = np.diff(heights, axis=1) * steps / 6
        change = np.diff(np.pad(flow, ((0, 0), (1, 1))), axis=1)
        return np.asarray(heights + change * self.sprocket.full_width / self.areas)

    def nodal_forces(self, forces: Floats, first: int) -> Floats:
        """Of the forces (gap, hat) in successive gaps, from the gap `first`."""
        every = np.zeros((self.sprocket.teeth, len(self.arcs)))
        np.add.at(every, (first + np.arange(len(forces))) % len(every), forces)
        return np.asarray(self.loads.T @ every.ravel()).reshape(-1, 2)

    def _traced(self, points: Floats, gap: Indices) -> tuple[Floats, np.ndarray]:
        """The arcs of the nodes (face, node, xy) along their faces' gaps, and the faces that lie on a gap's side."""
        length = self.sprocket.side_length
        arcs = np.linspace(-length, length, _TRACED)
        curve = self.sprocket.gap(arcs)
        turned = points @ np.array([self.turn(k) for k in range(self.sprocket.teeth)])[gap]
        apart, nearest = cKDTree(curve).query(turned)
        tangents = np.gradient(curve, arcs, axis=0)[nearest]
        beyond = ((turned - curve[nearest]) * tangents).sum(axis=2)
        return arcs[nearest] + beyond, apart.max(axis=1) < arcs[1] - arcs[0]

    def _point_loads(self, faces: Indices, arcs: Floats, directions: Floats) -> sparse.csr_array:
        """The hats of a coarse gap, each as a force at a point of one of its faces."""
        order = np.argsort(arcs[:, 2])
        face = order[np.searchsorted(arcs[order].max(axis=1)[:-1], self.arcs)]
        t = (self.arcs - arcs[face, 0]) / (arcs[face, 1] - arcs[face, 0])
        shares = np.column_stack([(1 - t) * (1 - 2 * t), t * (2 * t - 1), 4 * t * (1 - t)])
        entries = shares[:, :, None] * directions[:, None]
        columns = 2 * faces[face][:, :, None] + np.arange(2)
        shape = len(t), self.solid.mesh.points.size
        return sparse.csr_array(
            (entries.ravel(), columns.ravel(), 6 * np.arange(len(t) + 1)), shape
        )

    def _blocks(self, own: sparse.csr_array) -> Floats:
        """The compliance (gaps apart, hat, loaded hat)."""
        count = len(self.arcs)
        columns = []
        for start in range(0, count, LOADS_AT_ONCE):
            loads = own[start : start + LOADS_AT_ONCE].toarray().T
            moved = self.solid.factor.solve(loads.reshape(-1, 2, loads.shape[1]))
            columns.append(self.loads @ moved.reshape(loads.shape))
        blocks = np.hstack(columns).reshape(-1, count, count)
        return np.ascontiguousarray((blocks + np.roll(blocks[::-1], 1, axis=0).swapaxes(1, 2)) / 2)
