"""The force of a pin on half of its hole."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cases.part.keys import Key, Shape, in_words
from cases.part.loads.force import Force
from geometry.errors import Impossible

if TYPE_CHECKING:
    from fe.elements.basis import Basis
    from fe.types import Floats

_MOST_ITERATIONS = 50
_MATCHED = 1e-4  # Of the force. What the pressure then lacks of it is spread evenly.


class Bearing(Force):
    """A pressure that goes as the cosine. Its direction is turned until its resultant is the force."""

    KEY = Key(
        "bearing",
        Shape.VECTOR,
        "N",
        "The resultant of a pressure that goes as the cosine over half a hole",
        "[0, 1000, 0]",
    )
    NEEDS_A_FACE = True
    HAS_A_SINGULAR_EDGE = False

    @property
    def follows(self) -> bool:
        """It keeps its place and its direction."""
        return False

    def lever(self, faces: Basis, displaced: Basis) -> None:
        """It has none."""

    def traction(self, faces: Basis) -> Floats:
        """The pressure along the normals of the half that is pressed."""
        normals = faces.normals
        assert normals is not None
        aim = force = np.array(self.value[: normals.shape[2]], float)
        for _ in range(_MOST_ITERATIONS):
            pressed = (normals @ aim < 0)[..., None, None]
            stiffness = faces.mean(pressed * normals[..., :, None] * normals[..., None, :])
            aim = np.asarray(np.linalg.lstsq(stiffness, force, rcond=1e-3)[0], float)
            traction = np.minimum(normals @ aim, 0)[..., None] * normals
            missing = force - faces.mean(traction)
            if np.linalg.norm(missing) <= _MATCHED * np.linalg.norm(force):
                return np.asarray((traction + missing) / faces.weights.sum())
        raise Impossible(
            f"[[loads]] on {self.on}",
            "no pressure on this face adds up to the bearing force. Give an axial part as a `force`. "
            "On a hole that a symmetry plane cuts, the half's force has a part across that plane: 2/π of that along it",
        )

    def words(self, dimension: int) -> str:
        """The load in words, with its components."""
        return f"a bearing force of {in_words(self.value[:dimension])} N, as a cosine pressure"
