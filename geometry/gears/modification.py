"""What is ground off a flank: relief and rounding at the tip, and crowning across the face."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats

_LAST_OF_ROUNDING = math.radians(65)
"""The rounding is a circle until its tangent is this far from the radius, and then runs straight
to the tip. No contact reaches so far, and a circle that ran on would leave a flat element."""


@dataclass(frozen=True)
class Modification:
    """`relief` is its depth at the tip. It grows with `power` 1 or 2 over `length` of roll.

    `rounding` is the radius of the tip's edge. Lengths are in mm, in the transverse plane.
    """

    relief: float = 0.0
    length: float = 1.0
    power: int = 1
    rounding: float = 0.0

    def depth(self, to_tip: Floats) -> Floats:
        """The relief at a distance `to_tip` along the line of action."""
        return np.asarray(self.relief * np.maximum(1 - to_tip / self.length, 0) ** self.power)

    def bend(self, to_tip: Floats) -> Floats:
        """The depth's second derivative."""
        if self.power == 1:
            return np.zeros_like(to_tip)
        return np.where(to_tip < self.length, 2 * self.relief / self.length**2, 0.0)

    def rounded_height(self, tip_angle: float) -> float:
        """How far under the tip circle the rounding starts, on a flank at `tip_angle` to the radius."""
        return self.rounding * (1 - math.sin(tip_angle))

    def rounded_off(self, under_tip: Floats, tip_angle: float) -> Floats:
        """What the rounding takes off the tooth's side, at a depth `under_tip` of the tip circle."""
        if not self.rounding:
            return np.zeros_like(under_tip)
        rise = np.maximum(self.rounded_height(tip_angle) - under_tip, 0) / self.rounding
        last = max(_LAST_OF_ROUNDING, tip_angle)
        sine = rise + math.sin(tip_angle)
        on_circle = np.minimum(sine, math.sin(last))
        side = math.cos(tip_angle) - np.sqrt(1 - on_circle**2) + (sine - on_circle) * math.tan(last)
        return np.asarray(self.rounding * (side - rise * math.tan(tip_angle)))


@dataclass(frozen=True)
class Lead:
    """A face of `width`, with a parabolic `crowning` at each end and a `tilt` from end to end."""

    width: float
    crowning: float = 0.0
    tilt: float = 0.0

    def depth(self, z: Floats) -> Floats:
        """How far the flank stands back, at `z` from mid-face."""
        return self.crowning * (2 * z / self.width) ** 2 + self.tilt * z / self.width
