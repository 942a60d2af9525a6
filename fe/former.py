"""Classes of commit 90c48c9 that were merged into one, with their own arguments."""

from __future__ import annotations

import numpy as np

from fe.constraints.cyclic import HalfTurn
from fe.constraints.nodal import NodalConstraints
from fe.constraints.transformation import Transformation
from fe.linalg.factor import Factor, ReducedFactor


class TiedFactor(ReducedFactor):
    """The factor of a body that is tied to its image."""

    def __init__(self, factor: Factor, turn: HalfTurn) -> None:
        free = NodalConstraints.along_axes(np.zeros(turn.signs.shape, bool))
        super().__init__(factor, Transformation(free, turn))


class TurnedFactor(ReducedFactor):
    """The factor of a body whose nodes have axes of their own."""

    def __init__(self, factor: Factor, restraint: NodalConstraints) -> None:
        super().__init__(factor, Transformation(restraint))
