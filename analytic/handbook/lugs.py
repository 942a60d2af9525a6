"""A pin in a hole."""

from __future__ import annotations

import math

PERSSON = "Persson, On the stress distribution of cylindrical elastic bodies in contact (1964)"


def persson(
    line_load: float, radius: float, radial_clearance: float, modulus: float
) -> tuple[float, float]:
    """The peak pressure and half the arc of contact in radians, in an infinite plate of the pin's material.

    Persson (1964), in the closed form of Ciavarella and Decuzzi, "The state of stress induced by
    the plane frictionless cylindrical contact" (2001). With b = tan(α/2),

        E·ΔR/Q = (2 − ln(1 + b²) − 2b⁴) / (π·b²·(1 + b²)).
    """
    low = 0.0
    high = 1.0
    for _ in range(60):
        square = (low + high) / 2
        gap = (2 - math.log(1 + square) - 2 * square**2) / (math.pi * square * (1 + square))
        low, high = (
            (square, high) if gap > modulus * radial_clearance / line_load else (low, square)
        )
    b = math.sqrt(square)
    shape = 2 * b / math.sqrt(1 + square) + math.asinh(b) / (square * (1 + square))
    return line_load / (math.pi * radius) * shape, 2 * math.atan(b)


def lug_factor(hole: float, width: float) -> float:
    """Kt of a close-fitting pin, on the net section: Pilkey's fit of Frocht and Hill's tests.

    It is for a hole of 0.15 to 0.75 of the width, at least a width from the end.
    """
    x = hole / width
    return 12.882 - 52.714 * x + 89.762 * x**2 - 51.667 * x**3
