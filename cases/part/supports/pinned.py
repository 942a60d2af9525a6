"""A bearing or a pin: a region's mean motion is held, and it is free to tilt, turn and deform."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cases.part.keys import Analysis, Key, Refused, Shape
from cases.part.supports.held import displacements
from cases.part.supports.kind import SupportKind
from cases.part.supports.spring import Spring

if TYPE_CHECKING:
    from cases.part.named_regions import NamedRegions
    from fe.constraints.couplings import DistributingCoupling


class Pinned(SupportKind):
    """Its value lists the axes, or maps each to its displacement. Its force is spread evenly over the region."""

    KEYS = (
        Key(
            "pinned",
            Shape.AXES,
            "",
            "The region's mean motion along these axes is held. It is free to tilt, turn and deform, as in a bearing",
            '"yz"',
        ),
    )

    @classmethod
    def stored(cls, given: Mapping[str, Any], analysis: Analysis) -> Any:
        """The axes, with their displacements if it has any."""
        axes = list(given["pinned"])
        if axes in ([], ["normal"]):
            raise Refused('pinned: needs axes of the part, such as "y"')
        if analysis == "axisymmetric" and "x" in axes:
            raise Refused('pinned: a ring has no mean motion across its axis: write "y"')
        moves = displacements(given)
        return {axis: moves.get(axis, 0.0) for axis in axes} if any(map(moves.get, axes)) else axes

    def couplings(self, regions: NamedRegions) -> list[DistributingCoupling]:
        """A rigid spring along each axis."""
        held = Spring(self.on, dict.fromkeys(self.value, math.inf)).couplings(regions)
        moves = self.value.values() if self.is_driven() else [0.0] * len(held)
        return [replace(one, value=move) for one, move in zip(held, moves, strict=True)]

    def is_driven(self) -> bool:
        """Whether it prescribes a mean motion."""
        return isinstance(self.value, dict)

    def travel(self) -> float:
        """Along any one axis."""
        return float(max(map(abs, self.value.values()))) if self.is_driven() else 0.0

    def directions(self) -> list[str]:
        """The axes that are held."""
        return list(self.value)

    def label(self) -> str:
        """The axes that are held, in words."""
        return f"pinned in {', '.join(self.value)}"

    def words(self) -> str:
        """The support in words."""
        axes = [
            f"{axis} at {self.value[axis]:.5g} mm" if self.is_driven() else axis
            for axis in self.value
        ]
        return f"Pinned on {self.on}: its mean motion along {', '.join(axes)} is held, and it is free to tilt."
