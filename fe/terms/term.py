"""What a term of the weak form gives the system."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from fe.types import Floats, Indices

CellMatrices = Callable[[Indices], Floats]
"""The matrices of some cells, with the unknowns of a cell ordered by direction, then node."""


class Term(Protocol):
    """An integral over the cells, as a function of the displacement (node, direction)."""

    def internal_forces(self, displacement: Floats) -> Floats:
        """The term's nodal forces."""

    def tangent(self, displacement: Floats | None) -> CellMatrices:
        """The derivative of those forces, at that displacement or at none."""
