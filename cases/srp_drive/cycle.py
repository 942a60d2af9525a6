"""The positions of the drive's cycle, and the rollers among them that decide each value."""

from __future__ import annotations

import math
from dataclasses import dataclass

from cases.srp_drive import model
from cases.srp_drive.whole import Position

_IDLE = 1e-3  # A roller with under this share of the largest force only grazes its flank.
_LEVEL = 0.05  # A flank that bends by under this share of the track's most counts as convex.


def places(p: model.SrpDrive) -> list[float]:
    """The first roller's place on the track, in each position."""
    # The rollers' phases repeat after 1/n of a period, and half a period mirrors the cams.
    span = 2 * math.pi / (p.periods * math.lcm(p.periods + 1, 2))
    # A roller that leads the others must itself pass through all of that half period.
    spans = math.lcm(p.periods + 1, 2) // 2 if p.pitch_error else 1
    return [span * k / p.positions for k in range(spans * p.positions)]


@dataclass(frozen=True, eq=False)
class Cycle:
    """Every position, on one mesh.

    `worst` has the position and the roller of the largest "force", and of the highest pressure on
    a "convex" and on a "concave" flank.
    """

    positions: list[Position]
    worst: dict[str, tuple[int, int]]

    @classmethod
    def of(cls, p: model.SrpDrive, positions: list[Position]) -> Cycle:
        """Rank the rollers."""
        largest = max(load.force for position in positions for load in position.loads)
        loads = {
            (index, k): load
            for index, position in enumerate(positions)
            for k, load in enumerate(position.loads)
            if load.force > _IDLE * largest
        }
        level = _LEVEL / p.track.least_radius()
        worst = {"force": max(loads, key=lambda key: loads[key].force)}
        for name, concave in (("convex", False), ("concave", True)):
            if group := [key for key, load in loads.items() if (load.bend < -level) == concave]:
                worst[name] = max(group, key=lambda key: loads[key].pressure)
        return cls(positions, worst)

    def without(self, name: str) -> Cycle:
        """The cycle, with one of the worst positions no longer followed."""
        return Cycle(self.positions, {key: at for key, at in self.worst.items() if key != name})

    @property
    def deciding(self) -> list[int]:
        """The positions that finer meshes solve again."""
        return sorted({index for index, _ in self.worst.values()})
