"""Plane bodies from exact boundary curves, in triangles that grow away from chosen spots."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import gmsh
import numpy as np

from geometry import session
from geometry.grading import spaced
from geometry.outlines import Outline
from geometry.part import FACES, Floats, Indices, Part, oriented


@dataclass(frozen=True, eq=False)
class Edge:
    """A smooth curve for t from 0 to 1. Its faces join the region `name`, if it has one."""

    at: Callable[[Floats], Floats]
    name: str = ""

    def backwards(self) -> Edge:
        """The same curve from its other end."""
        return Edge(lambda t: self.at(1 - t), self.name)

    def mapped(self, matrix: Floats, name: str = "", origin: Floats | float = 0.0) -> Edge:
        """The curve turned or mirrored about `origin`, which moves to zero, and named anew."""
        return Edge(lambda t: (self.at(t) - origin) @ matrix.T, name)

    def point(self, t: float) -> Floats:
        """One point."""
        return np.asarray(self.at(np.array([t]))[0])

    def normal(self, t: float) -> Floats:
        """The unit normal on the left of the curve, which is outward on a clockwise loop."""
        x, y = self.point(t + 1e-5) - self.point(t - 1e-5)
        return np.array([-y, x]) / math.hypot(x, y)

    def points(self, count: int = 41) -> Floats:
        """Points from end to end."""
        return self.at(np.linspace(0, 1, count))


def line(start: Sequence[float] | Floats, end: Sequence[float] | Floats, name: str = "") -> Edge:
    """A straight edge."""
    return Edge(lambda t: np.outer(1 - t, start) + np.outer(t, end), name)


def polar(radius: Floats | float, angle: Floats | float) -> Floats:
    """Points at angles that run clockwise from the y axis."""
    return np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=-1)


def circular(
    radius: float,
    start: float,
    stop: float,
    name: str = "",
    centre: Sequence[float] | Floats = (0, 0),
) -> Edge:
    """An arc between two angles, which run clockwise from the y axis."""
    return Edge(lambda t: np.array(centre) + polar(radius, start + t * (stop - start)), name)


def outline_of(loop: Sequence[Edge]) -> Outline:
    """A loop as points, for CAD."""
    curves = [edge.points() for edge in _with_length(loop)]
    return curves if len(curves) > 1 else [curves[0][:21], curves[0][20:]]


@dataclass(frozen=True, eq=False)
class Spot:
    """Elements are `size` long within `radius` of any of the `centres`."""

    centres: Floats
    size: float
    radius: float = 0.0


def triangulate(loops: Sequence[Sequence[Edge]], spots: Sequence[Spot], n: int) -> Part:
    """Mesh the first closed loop, less the others. All sizes but the spots' own go as 1/`n`."""
    growth, largest = (
        2.0 / n,
        float(np.ptp(np.vstack([edge.points(9) for edge in loops[0]]), axis=0).max()) / (2 + n / 2),
    )

    edges, turn = [_with_length(loop) for loop in loops], min(0.6, 3.0 / n)
    # A short or tightly curved edge needs small elements beside it too.
    centres, lengths, finest = map(np.array, zip(*[_own_size(edge, turn) for loop in edges for edge in loop], strict=True))

    def size(points: Floats) -> Floats:
        sizes = [(1.5 * finest + np.maximum(np.linalg.norm(points[:, None] - centres, axis=2) - lengths / 2, 0)).min(axis=1)]
        for spot in spots:
            distance = np.linalg.norm(points[:, None] - np.atleast_2d(spot.centres), axis=2).min(axis=1)
            sizes.append(spot.size + growth * np.maximum(distance - spot.radius, 0))
        return np.asarray(np.min(sizes, axis=0, initial=largest))

    nodes = [[_nodes(edge, size, turn) for edge in loop] for loop in edges]
    boundary = np.vstack([row for loop in nodes for row in loop])
    counts = [sum(len(row) // 2 for row in loop) for loop in nodes]
    following = np.concatenate(
        [
            start + np.roll(np.arange(count), -1)
            for start, count in zip(np.cumsum([0, *counts]), counts, strict=False)
        ]
    )
    corners, triangles = _fill(boundary[::2], following, counts, spots, growth, largest)
    part, middles = _second_order(corners, triangles, following, boundary[1::2])
    faces = part.cells[:, FACES["triangle6"]].reshape(-1, 3)
    face_of = np.zeros(len(part.points), np.intp)
    face_of[faces[:, 2]] = np.arange(len(faces))
    names = np.repeat(
        [edge.name for loop in edges for edge in loop],
        [len(row) // 2 for loop in nodes for row in loop],
    )
    return Part(
        part.kind,
        part.points,
        part.cells,
        {str(name): faces[face_of[middles[names == name]]] for name in np.unique(names) if name},
    )


def _with_length(loop: Sequence[Edge]) -> list[Edge]:
    spans = [np.ptp(edge.points(3), axis=0).max() for edge in loop]
    return [edge for edge, span in zip(loop, spans, strict=True) if span > 1e-7 * max(spans)]


def _own_size(edge: Edge, turn: float) -> tuple[Floats, float, float]:
    """An edge's middle, its length, and the mean length of an element that bends by `turn`."""
    points = edge.points(17)
    chords = np.diff(points, axis=0)
    length = float(np.linalg.norm(chords, axis=1).sum())
    return points[8], length, length / max(1.0, np.abs(np.diff(np.unwrap(np.arctan2(*chords.T)))).sum() / turn)


def _nodes(edge: Edge, size: Callable[[Floats], Floats], turn: float) -> Floats:
    """Corner and mid-side nodes in turn, without the last. No element bends by more than `turn`."""
    t = np.linspace(0, 1, 65)
    chords = np.diff(edge.at(t), axis=0)
    lengths = np.linalg.norm(chords, axis=1)
    arc = np.concatenate([[0.0], np.cumsum(lengths)])
    bends = np.abs(np.diff(np.unwrap(np.arctan2(*chords.T))))
    by_curvature = turn * (lengths[1:] + lengths[:-1]) / (2 * bends + 1e-12)
    stations = spaced(
        [0.0, arc[-1]],
        lambda s: np.minimum(
            size(edge.at(np.interp(s, arc, t))), np.interp(s, arc[1:-1], by_curvature)
        ),
    )
    return edge.at(
        np.interp(
            np.interp(np.arange(2 * len(stations) - 2) / 2, np.arange(len(stations)), stations),
            arc,
            t,
        )
    )


def _fill(
    points: Floats,
    following: Indices,
    counts: Sequence[int],
    spots: Sequence[Spot],
    growth: float,
    largest: float,
) -> tuple[Floats, Indices]:
    """gmsh's straight triangles inside the given boundary points, which keep their numbers."""
    with session.model(
        {"Mesh.ElementOrder": 1, "Mesh.MeshSizeMax": largest, "Mesh.LcIntegrationPrecision": 1e-2}
    ):
        geo, field = gmsh.model.geo, gmsh.model.mesh.field
        for x, y in points.tolist():
            geo.addPoint(x, y, 0)
        for start, end in enumerate(following.tolist(), 1):
            geo.mesh.setTransfiniteCurve(geo.addLine(start, end + 1), 2)
        geo.addPlaneSurface(
            [
                geo.addCurveLoop(tags.tolist())
                for tags in np.split(np.arange(1, len(points) + 1), np.cumsum(counts)[:-1])
            ]
        )
        markers = [
            [geo.addPoint(x, y, 0) for x, y in np.atleast_2d(spot.centres).tolist()]
            for spot in spots
        ]
        geo.synchronize()
        ramps = []
        for spot, tags in zip(spots, markers, strict=True):
            field.setNumbers(distance := field.add("Distance"), "PointsList", tags)
            ramps.append(field.add("Threshold"))
            limits = {
                "InField": distance,
                "SizeMin": spot.size,
                "SizeMax": spot.size + largest,
                "DistMin": spot.radius,
                "DistMax": spot.radius + largest / growth,
            }
            for option, value in limits.items():
                field.setNumber(ramps[-1], option, value)
        field.setNumbers(least := field.add("Min"), "FieldsList", ramps)
        field.setAsBackgroundMesh(least)
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
        used, triangles = np.unique(gmsh.model.mesh.getElementsByType(2)[1], return_inverse=True)
    by_tag = np.argsort(tags)
    return coordinates.reshape(-1, 3)[
        by_tag[np.searchsorted(tags[by_tag], used)], :2
    ], triangles.reshape(-1, 3)


def _second_order(
    corners: Floats, triangles: Indices, following: Indices, on_curve: Floats
) -> tuple[Part, Indices]:
    """Add mid-side nodes, those of the boundary on its true curves. Returns their numbers too."""

    def key(first: Indices, second: Indices) -> Indices:
        return np.minimum(first, second) * len(corners) + np.maximum(first, second)

    sides, middles = np.unique(key(triangles, np.roll(triangles, -1, axis=1)), return_inverse=True)
    points = (corners[sides // len(corners)] + corners[sides % len(corners)]) / 2
    boundary = np.searchsorted(sides, key(np.arange(len(following)), following))
    points[boundary] = on_curve
    cells = np.hstack([triangles, len(corners) + middles.reshape(-1, 3)])
    return oriented("triangle6", np.vstack([corners, points]), cells), len(corners) + boundary
