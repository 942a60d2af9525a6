"""Small strain, and Hooke's law."""

from __future__ import annotations

import numpy as np

from fe.types import Floats


def symmetric(gradient: Floats, hoop: Floats | float = 0.0) -> Floats:
    """The strain (cell, point, 3, 3) of a gradient (component, direction, cell, point)."""
    strain = np.zeros((3, 3, *gradient.shape[2:]))
    dimension = len(gradient)
    strain[:dimension, :dimension] = (gradient + gradient.swapaxes(0, 1)) / 2
    strain[2, 2] += hoop
    return strain.transpose(2, 3, 0, 1)


def hooke(gradient: Floats, lam: float, mu: float) -> Floats:
    """σ = λ·tr(ε)·I + 2μ·ε, from displacement gradients on the last two axes."""
    stress = mu * (gradient + gradient.swapaxes(-1, -2))
    tension = lam * np.einsum("...kk->...", gradient)
    for k in range(gradient.shape[-1]):
        stress[..., k, k] += tension
    return np.asarray(stress)
