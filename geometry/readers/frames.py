"""The local coordinate systems in which decks give nodes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats


@dataclass(frozen=True, eq=False)
class Frame:
    """An origin, and three unit axes as rows."""

    origin: Floats
    axes: Floats

    @classmethod
    def through(cls, origin: Floats, on_x: Floats, in_xy: Floats) -> Frame:
        """From a point on its x axis, and one in its xy plane."""
        x = _unit(on_x - origin)
        z = _unit(np.cross(x, in_xy - origin))
        return cls(origin, np.array([x, np.cross(z, x), z]))

    def place(self, local: Sequence[float] | Floats) -> Floats:
        """The global coordinates of local ones."""
        return np.asarray(self.origin + np.asarray(local) @ self.axes)


def cylindrical(radius: float, degrees: float, height: float) -> list[float]:
    """Cartesian coordinates from r, θ and z."""
    angle = math.radians(degrees)
    return [radius * math.cos(angle), radius * math.sin(angle), height]


def spherical(radius: float, longitude: float, latitude: float) -> list[float]:
    """Cartesian coordinates from a radius and two angles in degrees."""
    from_axis, height, _ = cylindrical(radius, latitude, 0.0)
    return cylindrical(from_axis, longitude, height)


def _unit(vector: Floats) -> Floats:
    if not vector.any():
        raise ValueError("a coordinate system has no direction")
    return vector / np.linalg.norm(vector)
