"""What every kind of support declares. These modules import SciPy late, so that `calc` stays quick."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from cases.part.keys import Analysis, Key

if TYPE_CHECKING:
    from cases.part.named_regions import NamedRegions
    from fe.constraints.couplings import DistributingCoupling
    from fe.constraints.nodal import Dirichlet
    from fe.terms.foundation import Foundation
    from fe.types import Floats


@dataclass(frozen=True)
class SupportKind(ABC):
    """A support `on` a region, with the `value` of its first key.

    It acts by Dirichlet conditions, couplings and foundations. Its reaction and its cards in a deck follow from those.
    """

    KEYS: ClassVar[tuple[Key, ...]]

    on: str
    value: Any

    @classmethod
    @abstractmethod
    def stored(cls, given: Mapping[str, Any], analysis: Analysis) -> Any:
        """Its value, from the keys that an entry has. Raises Refused."""

    def conditions(self, regions: NamedRegions) -> list[Dirichlet]:
        """What it prescribes, at the nodes of the structure."""
        return []

    def couplings(self, regions: NamedRegions) -> list[DistributingCoupling]:
        """What it puts on springs, at the nodes of the structure."""
        return []

    def foundations(self, regions: NamedRegions) -> list[Foundation]:
        """The elastic beds that it puts under the faces of the structure."""
        return []

    @abstractmethod
    def directions(self) -> list[str]:
        """The axes, or "normal", along which it puts a traction on its faces."""

    def is_driven(self) -> bool:
        """Whether it loads the part by itself."""
        return False

    def travel(self) -> float:
        """The largest displacement that it prescribes."""
        return 0.0

    def slides(self, normals: Floats) -> bool:
        """Whether it acts only along these normals of its faces. If not, its edge may be singular."""
        axes = ["xyz".index(axis) for axis in self.directions() if axis != "normal"]
        return not axes or (len(axes) == 1 and bool((np.abs(normals[..., axes]) > 0.999).all()))

    @abstractmethod
    def label(self) -> str:
        """The support's label in the figure."""

    @abstractmethod
    def words(self) -> str:
        """How it reads in the report."""
