"""A gear's tooth as the envelope of its generating rack, in the transverse plane.

The tooth stands on the y axis, and angles run clockwise from it. A point of the flank is named by
its `roll`: its distance along the line of action from the base circle, which is also the flank's
radius of curvature there. This module needs no mesher.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from geometry.errors import Impossible
from geometry.part import Floats


@dataclass(frozen=True)
class Rack:
    """The cutter, in its normal section. `dedendum` (of the gear) and `tip_radius` are in modules."""

    module: float
    pitch_factor: float = 1.0
    pressure_angle: float = math.radians(20)
    dedendum: float = 1.25
    tip_radius: float = 0.38
    helix_angle: float = 0.0

    @property
    def transverse_angle(self) -> float:
        """α_t."""
        return math.atan(math.tan(self.pressure_angle) / math.cos(self.helix_angle))

    @property
    def flat(self) -> float:
        """Half the straight land on the cutter's tip, in modules."""
        alpha = self.pressure_angle
        return (
            self.pitch_factor * math.pi / 4
            - self.dedendum * math.tan(alpha)
            - self.tip_radius * (1 - math.sin(alpha)) / math.cos(alpha)
        )


def bisect(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a function that is negative at `low` and positive at `high` crosses zero."""
    for _ in range(52):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return middle


@dataclass(frozen=True)
class Gear:
    """`teeth` is z before the transformation, and `thinning` is taken off the tooth's normal thickness.

    `wear` is the depth worn off the flank, as the coefficients of a polynomial in the roll, highest
    first. It fades smoothly along the fillet, to nothing at the root circle.
    """

    rack: Rack
    teeth: int
    shift: float
    tip_radius: float
    bore_radius: float
    thinning: float = 0.0
    wear: tuple[float, ...] = (0.0,)

    @property
    def count(self) -> int:
        """The number of teeth that it has."""
        return round(self.teeth / self.rack.pitch_factor)

    @property
    def pitch_angle(self) -> float:
        """From one tooth to the next."""
        return 2 * math.pi / self.count

    @cached_property
    def radius(self) -> float:
        """The reference radius."""
        return self.teeth * self.rack.module / (2 * math.cos(self.rack.helix_angle))

    @cached_property
    def base_radius(self) -> float:
        """r_b."""
        return self.radius * math.cos(self.rack.transverse_angle)

    @property
    def root_radius(self) -> float:
        """r_f."""
        return self.radius + (self.shift - self.rack.dedendum) * self.rack.module

    @property
    def tip_roll(self) -> float:
        """The roll at the tip."""
        return self.roll_at(self.tip_radius)

    @cached_property
    def form_roll(self) -> float:
        """The roll at which the involute starts."""
        return self.roll_at(float(self._cut(np.array(self._fillet_end))[0]))

    def roll_at(self, radius: float) -> float:
        """The roll at a radius."""
        return math.sqrt(max(radius**2 - self.base_radius**2, 0.0))

    def flank(self, roll: Floats) -> tuple[Floats, Floats]:
        """Radius and angle of the flank."""
        radius, angle = self._involute(roll)
        return radius, angle - np.polyval(self.wear, roll) / self.base_radius

    def fillet(self, t: Floats) -> tuple[Floats, Floats]:
        """Radius and angle of the trochoid, from the root circle at 0 to the flank at 1."""
        radius, angle = self._cut(math.pi / 2 + t * (self._fillet_end - math.pi / 2))
        height = np.sqrt(
            np.clip(
                (radius - self.root_radius)
                / (math.hypot(self.base_radius, self.form_roll) - self.root_radius),
                0,
                1,
            )
        )
        return radius, angle - np.polyval(
            self.wear, self.form_roll
        ) / self.base_radius * height**2 * (3 - 2 * height)

    @lru_cache(maxsize=64)  # noqa: B019 (gears are small values)
    def fillet_at(self, tangent: float) -> float:
        """Where the fillet's tangent makes this angle with the tooth's axis, or else its nearer end."""

        def steepness(t: float) -> float:
            radius, angle = self.fillet(np.array([t - 1e-6, t + 1e-6]))
            return tangent - math.atan2(
                -np.diff(radius * np.sin(angle))[0], np.diff(radius * np.cos(angle))[0]
            )

        return bisect(steepness, 1e-5, 1 - 1e-5)

    def facing(self, roll: float, working_angle: float) -> float:
        """The angle of the tooth's axis when it touches its mate at `roll`, with the mate up the y axis."""
        return (
            math.atan(roll / self.base_radius)
            - working_angle
            - float(self.flank(np.array(roll))[1])
        )

    def _involute(self, roll: Floats) -> tuple[Floats, Floats]:
        rack, alpha = self.rack, self.rack.transverse_angle
        thickness = (
            rack.module
            * (rack.pitch_factor * math.pi / 2 + 2 * self.shift * math.tan(rack.pressure_angle))
            - self.thinning
        )
        at_base = thickness / (self.teeth * rack.module) + math.tan(alpha) - alpha
        return np.hypot(self.base_radius, roll), at_base - roll / self.base_radius + np.arctan(
            roll / self.base_radius
        )

    def _cut(self, normal: Floats) -> tuple[Floats, Floats]:
        """What the cutter's rounding leaves. A point cuts when its `normal` passes through the pitch point."""
        rack, stretch = self.rack, 1 / math.cos(self.rack.helix_angle)
        along = (
            rack.module
            * (rack.pitch_factor * math.pi / 2 - rack.flat - rack.tip_radius * np.cos(normal))
            - self.thinning / 2
        ) * stretch
        height = rack.module * (self.shift - rack.dedendum + rack.tip_radius * (1 - np.sin(normal)))
        offset = height / (np.tan(normal) * stretch)
        return np.hypot(offset, self.radius + height), np.arctan2(offset, self.radius + height) + (
            along - offset
        ) / self.radius

    @cached_property
    def _fillet_end(self) -> float:
        """The cutter's normal at the top of the fillet. An undercut fillet ends where it crosses the involute."""
        rack, alpha = self.rack, self.rack.pressure_angle
        height = rack.module * (
            self.shift - rack.dedendum + rack.tip_radius * (1 - math.sin(alpha))
        )
        if self.radius * math.sin(rack.transverse_angle) ** 2 + height >= 0:
            return alpha

        def inside(normal: float) -> float:
            radius, angle = self._cut(np.array(normal))
            return (
                1.0
                if radius < self.base_radius
                else float(self._involute(np.array(self.roll_at(float(radius))))[1] - angle)
            )

        return bisect(inside, alpha, math.pi / 2)

    def require_possible(self, name: str = "gear") -> None:
        """Refuse a tooth that cannot be cut, or cannot stand."""
        module = self.rack.module
        if self.rack.flat < -1e-9:
            most = self.rack.tip_radius + self.rack.flat * math.cos(self.rack.pressure_angle) / (
                1 - math.sin(self.rack.pressure_angle)
            )
            raise Impossible(
                "rack_tip_radius",
                f"does not fit on the rack's tooth, which has room for {max(most, 0):.3f} modules: lower it, the dedendum or the pressure angle",
            )
        if self.root_radius < module:
            raise Impossible(
                "teeth",
                f"leaves the {name} no body inside its root circle: use more teeth or a larger profile_shift",
            )
        if not 0.1 * self.root_radius <= self.bore_radius <= self.root_radius - 0.5 * module:
            raise Impossible(
                "bore_diameter",
                f"is {2 * self.bore_radius:.4g} mm in the {name}: keep it from {0.2 * self.root_radius:.4g} mm to {2 * self.root_radius - module:.4g} mm, which leaves a rim of half a module",
            )
        form = math.hypot(self.base_radius, self.form_roll)
        if self.tip_radius < form + 0.1 * module:
            raise Impossible(
                "tip_diameter",
                f"leaves the {name} no involute, which starts at {2 * form:.5g} mm: raise it or the profile_shift",
            )
        worn = "wear" if any(self.wear) else "profile_shift"
        if (
            land := 2 * self.tip_radius * float(self.flank(np.array(self.tip_roll))[1])
        ) < 0.02 * module:
            roll = bisect(
                lambda r: 0.01 * module - float(np.prod(self.flank(np.array(r)))),
                self.form_roll,
                self.tip_roll,
            )
            raise Impossible(
                worn,
                f"gives the {name} a pointed tip ({land:.3g} mm thick): lower it, or keep tip_diameter under {2 * math.hypot(self.base_radius, roll):.5g} mm",
            )
        if 2 * np.prod(self.fillet(np.linspace(0, 1, 50)), axis=0).min() < 0.2 * module:
            raise Impossible(
                worn,
                f"undercuts the {name}'s tooth until almost no root is left: use more teeth, more shift or less wear",
            )


def require_whole_teeth(teeth: tuple[int, ...], k: float) -> float:
    """The exact pitch factor, if it leaves every gear a whole number of teeth."""
    common = math.gcd(*teeth)
    valid = [common / count for count in range(1, common + 1) if min(teeth) * count >= 4 * common]
    nearest = min(valid, key=lambda factor: abs(factor - k))
    if abs(nearest - k) > 5e-4:
        counts = " and ".join(f"{z / k:.4g}" for z in teeth)
        raise Impossible(
            "pitch_factor",
            f"is {k:g}, so z/k = {counts} teeth, which must be whole and at least 4: the nearest valid k is {nearest:.6g}",
        )
    return nearest
