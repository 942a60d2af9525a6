"""Two gears in mesh. The pinion is at the origin and turns clockwise; the wheel is up the y axis."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from geometry.errors import Impossible
from geometry.gear import Gear, bisect
from geometry.part import Floats


def tight_distance(pinion: Gear, wheel: Gear) -> float:
    """The centre distance at which the teeth, before any thinning, have no backlash."""
    rack, alpha = pinion.rack, pinion.rack.transverse_angle
    target = (
        math.tan(alpha)
        - alpha
        + 2
        * (pinion.shift + wheel.shift)
        * math.tan(rack.pressure_angle)
        / (pinion.teeth + wheel.teeth)
    )
    if target <= 1e-4:
        raise Impossible(
            "profile_shift", "is so negative in sum that the gears cannot mesh tightly: raise it"
        )
    return (pinion.base_radius + wheel.base_radius) / math.cos(
        bisect(lambda a: math.tan(a) - a - target, 0.0, 1.5)
    )


@dataclass(frozen=True)
class GearPair:
    """A place on the path of contact is named by the pinion's roll."""

    pinion: Gear
    wheel: Gear
    distance: float

    @property
    def working_angle(self) -> float:
        """α_wt."""
        return math.acos((self.pinion.base_radius + self.wheel.base_radius) / self.distance)

    @property
    def line(self) -> float:
        """The length of the line of action: the two rolls add up to it."""
        return self.distance * math.sin(self.working_angle)

    @property
    def base_pitch(self) -> float:
        """The spacing of the teeth along the line of action."""
        return self.pinion.base_radius * self.pinion.pitch_angle

    @property
    def pitch_roll(self) -> float:
        """The pitch point."""
        return self.pinion.base_radius * math.tan(self.working_angle)

    @property
    def path(self) -> tuple[float, float]:
        """Where contact starts and ends: at a tip, or at an undercut."""
        return max(self.line - self.wheel.tip_roll, self.pinion.form_roll), min(
            self.pinion.tip_roll, self.line - self.wheel.form_roll
        )

    @property
    def slope(self) -> float:
        """tan β_b: how fast the roll grows along a helical contact line, across the face."""
        rack = self.pinion.rack
        return math.tan(rack.helix_angle) * math.cos(rack.transverse_angle)

    def curvature(self, roll: float) -> float:
        """The relative curvature, normal to the contact line."""
        return (1 / roll + 1 / (self.line - roll)) / math.hypot(1, self.slope)

    def as_wheel(self, points: Floats) -> Floats:
        """Move points from a gear's own frame, in which its mate is up the y axis, to the wheel's place."""
        moved = points.copy()
        moved[..., :2] = np.array([0, self.distance]) - points[..., :2]
        return moved

    def require_possible(self) -> None:
        """Refuse a pair that jams, interferes or does not touch."""
        pinion, wheel, module = self.pinion, self.wheel, self.pinion.rack.module
        least = tight_distance(pinion, wheel) - (pinion.thinning + wheel.thinning) / (
            2 * math.tan(pinion.rack.pressure_angle)
        )
        if self.distance < max(
            least - 2e-3 * module, 1.001 * (pinion.base_radius + wheel.base_radius)
        ):
            raise Impossible(
                "centre_distance",
                f"is {self.distance:g} mm, so the teeth jam: make it at least {least:.6g} mm",
            )
        for name, gear, mate in (("pinion", pinion, wheel), ("wheel", wheel, pinion)):
            if mate.tip_radius + gear.root_radius > self.distance:
                raise Impossible(
                    "tip_diameter",
                    f"the pair interferes: the mate's tip hits the {name}'s root. Keep that tip under {2 * (self.distance - gear.root_radius):.5g} mm",
                )
            if self._tip_hits_fillet(gear, mate):
                most = 2 * math.hypot(mate.base_radius, self.line - gear.form_roll)
                raise Impossible(
                    "tip_diameter",
                    f"the pair interferes: the mate's tip hits the {name}'s fillet. Keep that tip under {most:.5g} mm, or change profile_shift",
                )
        if self.path[1] - self.path[0] < 0.2 * self.base_pitch:
            raise Impossible(
                "centre_distance",
                f"is {self.distance:g} mm, at which the contact ratio is under 0.2: bring the gears closer, or raise tip_diameter",
            )

    def _tip_hits_fillet(self, gear: Gear, mate: Gear) -> bool:
        """Follow the corner of the mate's tip through the gap, in the gear's own frame."""
        if self.line - mate.tip_roll >= gear.form_roll:
            return False
        start = self.line - mate.tip_roll
        rolled = np.linspace(-1, 1, 401) * 3 * gear.rack.module
        corner = (
            math.atan(mate.tip_roll / mate.base_radius)
            - self.working_angle
            - rolled / mate.base_radius
        )
        x, y = -mate.tip_radius * np.sin(corner), self.distance - mate.tip_radius * np.cos(corner)
        axis = (
            gear.facing(gear.form_roll, self.working_angle)
            + (start + rolled - gear.form_roll) / gear.base_radius
        )
        radius, angle = gear.fillet(np.linspace(0, 1, 400))
        depth = (
            np.interp(np.hypot(x, y), radius, angle, right=-np.inf) - (np.arctan2(x, y) - axis)
        ) * gear.radius
        return bool(depth.max() > 1e-4 * gear.rack.module)
