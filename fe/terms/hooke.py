"""Small strain, and Hooke's law."""

from __future__ import annotations

import numpy as np

from fe.types import Floats


def symmetric(gradient: Floats, hoop: Floats | float = 0.0) -> Floats:
    """The strain (cell, point, 3, 3) of a gradient (component, direction, cell, point)."""
    strain = np.zeros((*gradient.shape[2:], 3, 3))
    dimension = len(gradient)
    strain[..., :dimension, :dimension] = ((gradient + gradient.swapaxes(0, 1)) / 2).transpose(
        2, 3, 0, 1
    )
    strain[..., 2, 2] += hoop
    return strain


def hooke(gradient: Floats, lam: float, mu: float) -> Floats:
    """σ = λ·tr(ε)·I + 2μ·ε, from displacement gradients on the last two axes."""
    trace = np.trace(gradient, axis1=-2, axis2=-1)[..., None, None]
    return np.asarray(
        mu * (gradient + gradient.swapaxes(-1, -2)) + lam * trace * np.eye(gradient.shape[-1])
    )
