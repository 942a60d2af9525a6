"""The parameters of a roller on its counterface, and their limits."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Annotated, Any, Literal

from cases.parameters import Force, Gap, Length, Radius, Unit, parameter
from cases.pressing import inputs as pressing
from geometry.errors import Impossible
from geometry.rollers.roller import RollerEnds

_SNUG = 1.0001  # A seat under this many times the roller's radius.
_DEEPEST = 0.1  # A measured drop, over the radius or the length.


def _dimensions(p: dict[str, Any]) -> int:
    given = any(p[key] for key in ("counter_width", "edge_radius", "profile_drops", "tilt"))
    return 3 if given or p["profile"] != "none" or math.isfinite(p["crown_radius"]) else 2


class RollerLine(pressing.Pressing):
    """The parameters of `roller-line`."""

    roller_radius: Length = parameter("R", example=5)
    length: Length = parameter("l, the roller's length", example=10)
    load: Force = parameter("the force on the whole roller", example=147)
    counter_radius: Radius = parameter("convex +, concave −, inf flat", math.inf)
    counter_width: Length | None = parameter("3D: twice the roller's length unless given", None)
    crown_radius: Annotated[float, Unit("mm")] = parameter(
        "3D: the radius of the roller's profile", math.inf, gt=0
    )
    edge_radius: Gap = parameter("3D: the rounding of the roller's ends", 0.0)
    profile: Literal["none", "logarithmic", "lundberg", "iso-16281"] = parameter(
        "3D: logarithmic, which is lundberg's; or iso-16281", "none"
    )
    profile_load: Force | None = parameter(
        "that Lundberg's profile is cut for; the load unless given", None
    )
    profile_positions: tuple[Gap, ...] | None = parameter(
        "3D: of a measured profile, from the middle to the end", None
    )
    profile_drops: tuple[Gap, ...] | None = parameter("how far the radius falls there", None)
    tilt: Annotated[float, Unit("deg")] = parameter(
        "3D: of the roller's axis against the counterface, which is held", 0.0, ge=0, le=2
    )
    dimensions: int = parameter(
        "2 is plane strain; 3 if any 3D parameter is given", _dimensions, ge=2, le=3
    )

    @property
    def curvature(self) -> float:
        """1/R of the pair."""
        return 1 / self.roller_radius + 1 / self.counter_radius

    @property
    def is_snug(self) -> bool:
        """Whether it is a pin with so little clearance that Hertz's formulas mean nothing."""
        return -_SNUG * self.roller_radius < self.counter_radius < 0

    @property
    def ends(self) -> RollerEnds:
        """The roller along its axis, but for a profile."""
        width = self.counter_width or 2 * self.length
        tilt = math.radians(self.tilt)
        return RollerEnds(self.length, width, self.crown_radius, self.edge_radius, tilt=tilt)

    @property
    def is_profiled(self) -> bool:
        """Whether it has a logarithmic or a measured profile."""
        return self.profile != "none" or bool(self.profile_drops)

    @property
    def line_length(self) -> float:
        """The length over which the two bodies face each other."""
        return min(self.length - 2 * self.edge_radius, self.counter_width or math.inf)


def require_fit(p: RollerLine) -> None:
    """Refuse a roller that cannot exist."""
    _require_profile(p)
    if -p.roller_radius * (1 - 1e-12) < p.counter_radius < 0:
        raise Impossible(
            "counter_radius",
            f"is {p.counter_radius:g} mm, so the roller does not fit in the seat: make it at most "
            f"{-p.roller_radius:.6g} mm, or positive if it is convex",
        )
    if p.is_snug and p.tilt:
        raise Impossible("tilt", "needs room, and this seat has no clearance: leave it out")
    if p.dimensions == 2 and _dimensions(dict(p)) == 3:
        raise Impossible(
            "dimensions",
            "is 2, but a counter_width, a crown, a profile, an edge_radius or a tilt needs 3: leave it out",
        )
    if p.edge_radius >= (most := min(0.45 * p.length, p.roller_radius)):
        raise Impossible(
            "edge_radius",
            f"is {p.edge_radius:g} mm, which leaves no roller: keep it under {most:g} mm",
        )
    if p.crown_radius < (least := max(p.length, p.length**2 / (3 * p.roller_radius))):
        raise Impossible(
            "crown_radius",
            f"is {p.crown_radius:g} mm, too tight for this length: use {least:.4g} mm or more",
        )


def _require_profile(p: RollerLine) -> None:
    positions = p.profile_positions or ()
    drops = p.profile_drops or ()
    if p.profile_load and p.profile not in ("logarithmic", "lundberg"):
        raise Impossible(
            "profile_load", 'shapes a logarithmic profile: add profile = "logarithmic"'
        )
    if not (positions or drops):
        return
    if p.profile != "none":
        raise Impossible("profile", "is given beside profile_drops: keep one of them")
    if len(positions) != len(drops) or len(drops) < 2:
        raise Impossible(
            "profile_drops",
            f"has {len(drops)} values for {len(positions)} profile_positions: give one for each, and two or more",
        )
    last = p.ends.shoulder * (1 - 1e-9)
    if positions[0] or positions[-1] < last or any(b <= a for a, b in pairwise(positions)):
        raise Impossible(
            "profile_positions",
            f"must rise from 0, the roller's middle, to its end at {p.ends.shoulder:g} mm",
        )
    if max(drops) > (most := _DEEPEST * min(p.roller_radius, p.length)):
        raise Impossible(
            "profile_drops",
            f'reach {max(drops):g} mm, past the limit of {most:g} mm: for micrometres, write "5 um"',
        )
