"""A force that is spread evenly over a region."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from cases.part.keys import Analysis, Key, Refused, Shape, in_words
from cases.part.loads.kind import SurfaceLoad

if TYPE_CHECKING:
    from fe.elements.basis import Basis
    from fe.types import Floats

SIDE_LOAD = 'an axisymmetric part takes a force along y, or a pressure. A side load needs analysis = "solid"'


class Force(SurfaceLoad):
    """The traction F/A."""

    KEY = Key(
        "force",
        Shape.VECTOR,
        "N",
        "The resultant, spread evenly. On an axisymmetric part it is along y, for the whole ring",
        "[1000, 0, 0]",
    )

    @classmethod
    def check(cls, value: Any, analysis: Analysis) -> None:
        """A ring takes no force across its axis."""
        if analysis == "axisymmetric" and value[0]:
            raise Refused(SIDE_LOAD)

    def traction(self, faces: Basis) -> Floats:
        """The force over the area, at every point."""
        force = np.array(self.value[: faces.at.shape[2]], float)
        return np.broadcast_to(force / faces.weights.sum(), faces.at.shape)

    def arrows(self, points: Floats, normals: Floats) -> tuple[str, Floats]:
        """Parallel arrows."""
        return f"{np.linalg.norm(self.value):.6g} N", np.tile(self.value, (len(points), 1))

    def words(self, dimension: int) -> str:
        """The load in words, with its components."""
        return f"a force of {in_words(self.value[:dimension])} N, spread evenly"
