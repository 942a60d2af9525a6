"""A spring on a region's mean motion along a direction d: the energy ½·k·(∫ u·d dA / A)²."""

from __future__ import annotations

from typing import Any

import numpy as np
import skfem

from fe.elements.basis import Basis
from fe.types import Floats


@skfem.LinearForm
def mean_motion(v: Any, w: Any) -> Any:
    """∫ v dA / A."""
    return v / w.area


def spring_weights(faces: Basis, direction: Floats) -> Floats:
    """The weights (node, direction) whose product with the displacement is that mean motion."""
    return np.outer(mean_motion.assemble(faces, area=float(faces.weights.sum())), direction)
