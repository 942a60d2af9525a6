"""The rounding of a groove's lip."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats

_KEPT = math.radians(25)
"""The rounding is followed this far, and then runs on straight. No contact reaches so far."""


@dataclass(frozen=True)
class Lip:
    """A rounding of `radius` on a groove whose sharp edge would be `angle` from its bottom."""

    groove_radius: float
    angle: float
    radius: float

    @property
    def start(self) -> float:
        """The angle from the bottom at which the rounding leaves the groove, tangent to it and to the land."""
        if not self.radius:
            return self.angle
        below = self.groove_radius * math.cos(self.angle) + self.radius
        return math.acos(min(below / (self.groove_radius + self.radius), 1.0))

    def drop(self, angle: Floats) -> Floats:
        """How far the surface stands back from the groove's circle, at angles from the bottom."""
        if not self.radius:
            return np.zeros_like(angle)
        centre = self.groove_radius + self.radius
        past = np.maximum(np.abs(angle) - self.start, 0)
        last = math.asin(self.radius * math.sin(_KEPT) / centre)
        on_circle = np.minimum(past, last)
        reach = centre * np.cos(on_circle) - np.sqrt(
            self.radius**2 - (centre * np.sin(on_circle)) ** 2
        )
        return np.asarray(reach * (1 + (past - on_circle) * math.tan(_KEPT)) - self.groove_radius)

    def reach(self, half_width: float) -> float:
        """Roughly, the angle over which a patch of this `half_width` along the groove runs onto the rounding."""
        return half_width * math.sqrt(self.radius / self.groove_radius) / self.groove_radius
