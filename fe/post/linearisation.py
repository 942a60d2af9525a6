"""The linear distribution along a line that has the same resultant and moment as a stress."""

from __future__ import annotations

import numpy as np

from fe.types import Floats


def membrane_and_bending(
    position: Floats, weights: Floats, stress: Floats
) -> tuple[Floats, Floats]:
    """½∫σ dξ and (3/2)∫σ·ξ dξ, from values at positions ξ from −1 to 1 whose weights add up to 1."""
    return np.tensordot(weights, stress, 1), np.tensordot(3 * weights * position, stress, 1)
