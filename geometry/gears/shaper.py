"""The pinion cutter that shapes a ring gear, in the transverse plane.

The ring's teeth and radii are negative, as in ISO 21771. The cutter has no profile shift.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats


@dataclass(frozen=True)
class Shaper:
    """`distance` is the centre distance at which it cuts, and `ratio` its teeth over the ring's.

    `at_base` is half the angle of its tooth on the base circle, and `rounding` its tip's radius.
    """

    distance: float
    ratio: float
    base_radius: float
    tip_radius: float
    at_base: float
    rounding: float

    @property
    def flank_normal(self) -> float:
        """The angle from the radius to the rounding's normal, where it joins the flank."""
        return math.asin(min(self.base_radius / (self.tip_radius - self.rounding), 1.0))

    @property
    def flat(self) -> float:
        """Half the angle of the land on its tip. It is negative if the rounding does not fit."""
        pressure = math.pi / 2 - self.flank_normal
        return self.at_base - math.tan(pressure) + pressure - self.rounding / self.base_radius

    def cut(self, normal: Floats) -> tuple[Floats, Floats]:
        """Radius, and angle from the middle of the ring's gap, of what the rounding leaves.

        A point of the rounding, whose `normal` is at that angle to the cutter's radius, cuts when
        the normal passes through the pitch point.
        """
        centre = self.tip_radius - self.rounding
        pitch_radius = self.distance * self.ratio / (1 + self.ratio)
        lean = np.arcsin(centre * np.sin(normal) / pitch_radius)
        turn = normal - lean
        x = centre * np.sin(turn) - self.rounding * np.sin(lean)
        y = self.distance - centre * np.cos(turn) - self.rounding * np.cos(lean)
        return -np.hypot(x, y), np.arctan2(-x, -y) - (turn + self.flat) * self.ratio
