"""What a solve returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fe.body import Body
from fe.patch import Patch
from fe.stress import nodal_stress
from fe.types import Floats


@dataclass(frozen=True, eq=False)
class BodyState:
    """Nodal fields in the assembly's frame. `displacement` is relative to the body's supports.

    `forces` are those of contact and the given `loads` together.
    """

    body: Body
    displacement: Floats
    reactions: Floats
    forces: Floats
    loads: Floats | None = None

    @cached_property
    def stress(self) -> Floats:
        """The 3 by 3 stress tensor at each node."""
        return nodal_stress(self.body.solid, self.body.points, self.displacement)


@dataclass(frozen=True, eq=False)
class Solution:
    """The bodies by name, a patch for each contact, and each motion's travel and force."""

    bodies: Mapping[str, BodyState]
    patches: Sequence[Patch]
    travel: Mapping[str, float]
    forces: Mapping[str, float]

    @property
    def unknowns(self) -> int:
        """The size of the model."""
        return sum(state.body.solid.order.size for state in self.bodies.values())
