"""Exact plane curves, from which the loops of a body are made."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.cad_shapes.outlines import Outline
from geometry.mesh import Floats

STATIONS = np.linspace(0, 1, 65)


@dataclass(frozen=True, eq=False)
class Edge:
    """A smooth curve for t from 0 to 1. Its faces join the region `name`, if it has one."""

    at: Callable[[Floats], Floats]
    name: str = ""

    @cached_property
    def polyline(self) -> Floats:
        """The points at `STATIONS`, which the mesher reads several times."""
        return self.at(STATIONS)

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
        stride, rest = divmod(len(STATIONS) - 1, max(count - 1, 1))
        if count > 1 and not rest:
            return self.polyline[::stride].copy()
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
    curves = [edge.points() for edge in with_length(loop)]
    return curves if len(curves) > 1 else [curves[0][:21], curves[0][20:]]


def with_length(loop: Sequence[Edge]) -> list[Edge]:
    """A loop without the edges that have shrunk to a point."""
    spans = [np.ptp(edge.points(3), axis=0).max() for edge in loop]
    return [edge for edge, span in zip(loop, spans, strict=True) if span > 1e-7 * max(spans)]
