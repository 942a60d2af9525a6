"""A support that holds every node of a region, at rest or at a given displacement."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from cases.part.keys import Analysis, Key, Refused, Shape
from cases.part.supports.kind import SupportKind
from geometry.errors import Impossible

if TYPE_CHECKING:
    from cases.part.named_regions import NamedRegions
    from fe.constraints.nodal import Dirichlet


class Held(SupportKind):
    """Its value maps x, y, z or normal to the displacement there. The normal points outward."""

    KEYS = (
        Key(
            "hold",
            Shape.AXES,
            "",
            'Axes such as `"xz"`, or `"normal"`, which may pull only with `symmetry` or `guide`',
            '"xyz"',
        ),
        Key(
            "displacement",
            Shape.BY_AXIS,
            "mm",
            "What is held or `pinned` moves by so much. One number serves for one held direction. The normal points outward",
            "{ y = -0.1 }",
        ),
    )

    @classmethod
    def stored(cls, given: Mapping[str, Any], analysis: Analysis) -> dict[str, float]:
        """A displacement holds its own axes, unless `hold` or `pinned` names them."""
        pinned = set(given.get("pinned", ())) - set(given.get("hold", ()))
        moves = {axis: value for axis, value in displacements(given).items() if axis not in pinned}
        return dict.fromkeys(given.get("hold", ()), 0.0) | moves

    def conditions(self, regions: NamedRegions) -> list[Dirichlet]:
        """One for each axis, or for each smooth face's normals."""
        from fe.constraints.nodal import Dirichlet

        region = regions.outer(self.on)
        found = []
        for axis, value in self.value.items():
            if axis != "normal":
                along = np.eye(regions.mesh.dimension)["xyz".index(axis)]
                directions = np.tile(along, (len(region.nodes), 1))
                found.append(Dirichlet(regions.node_map[region.nodes], directions, value))
            elif len(region.faces):
                for nodes, normals in regions.normals(region.faces):
                    found.append(Dirichlet(regions.node_map[nodes], normals, value))
            else:
                raise Impossible(
                    f"[[supports]] on {self.on}",
                    'is an edge or a point, which has no normal: hold axes, such as "z"',
                )
        return found

    def directions(self) -> list[str]:
        """The directions that are held."""
        return list(self.value)

    def is_driven(self) -> bool:
        """Whether it prescribes a displacement."""
        return any(self.value.values())

    def travel(self) -> float:
        """Along any one direction."""
        return float(max(map(abs, self.value.values()), default=0.0))

    def label(self) -> str:
        """The held directions."""
        return f"holds {', '.join(self.value)}"

    def words(self) -> str:
        """The held directions, each with any displacement."""
        held = [
            f"{axis} at {value:.5g} mm" if value else axis for axis, value in self.value.items()
        ]
        return f"Held on {self.on}: {', '.join(held)}."


def displacements(given: Mapping[str, Any]) -> dict[str, float]:
    """The prescribed displacement of an entry, by direction."""
    named = given.get("hold") or given.get("pinned", ())
    moves = given.get("displacement", {})
    if isinstance(moves, float):
        if len(named) != 1:
            raise Refused(
                "displacement: one number needs one held direction: write it like { y = -0.1 }"
            )
        return dict.fromkeys(named, moves)
    if not isinstance(moves, tuple):
        return dict(moves)
    named = [*given.get("hold", ()), *given.get("pinned", ())]
    moves = dict(zip("xyz", moves, strict=False))
    if free := [axis for axis, value in moves.items() if value and named and axis not in named]:
        raise Refused(f"displacement: moves along {free[0]}, which is not held: add it to hold")
    return {axis: value for axis, value in moves.items() if axis in named or not named}
