"""A uniform pressure."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cases.part.keys import Key, Shape
from cases.part.loads.kind import SurfaceLoad

if TYPE_CHECKING:
    from fe.elements.basis import Basis
    from fe.types import Floats


class Pressure(SurfaceLoad):
    """The traction −p·n."""

    KEY = Key("pressure", Shape.NUMBER, "MPa", "Into the face", "10")
    IS_A_RESULTANT = False
    NEEDS_A_FACE = True
    FOLLOWS = True
    HAS_A_SINGULAR_EDGE = False

    def traction(self, faces: Basis) -> Floats:
        """The pressure, against the outward normal."""
        return np.asarray(-self.value * faces.normals)

    def known_pressure(self) -> float:
        """The pressure itself."""
        return float(self.value)

    def arrows(self, points: Floats, normals: Floats) -> tuple[str, Floats]:
        """Arrows along the normals."""
        return f"{self.value:.6g} MPa", -np.sign(self.value) * normals

    def words(self, dimension: int) -> str:
        """The load in words, in MPa."""
        return f"a pressure of {self.value:.5g} MPa"
