"""Exact Hertz theory, after K. L. Johnson, *Contact Mechanics*, chapters 3 and 4.

Valid for smooth, frictionless, linear elastic bodies whose patch is small beside their radii and
their size. A curvature is 1/radius summed over both bodies, convex positive.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def compliance(youngs_modulus: float, poisson_ratio: float) -> float:
    """θ = (1 − ν²)/E of one body. The contact modulus E* is 1/(θ₁ + θ₂)."""
    return (1 - poisson_ratio**2) / youngs_modulus


def elliptic_integrals(ratio: float) -> tuple[float, float]:
    """K and D = (K − E)/e² of an ellipse with b/a = `ratio`, by the arithmetic-geometric mean.

    D is summed without the subtraction, so it stays exact as the ellipse becomes a circle.
    """
    mean = 1.0
    geometric = ratio
    square = 1 - ratio**2
    share = 1.0
    weight = 0.5
    total = 0.5
    for _ in range(12):
        mean, geometric = (mean + geometric) / 2, math.sqrt(mean * geometric)
        shrink = square / (4 * mean) ** 2
        square = square * shrink
        share = share * shrink
        weight = 2 * weight
        total += weight * share
    first_kind = math.pi / (2 * mean)
    return first_kind, first_kind * total


def axis_ratio(curvature_ratio: float) -> float:
    """b/a of the ellipse, for the smaller curvature over the larger: (b/a)²·D/(K − D)."""
    ratio = curvature_ratio ** (2 / 3)
    for _ in range(60):
        k, d = elliptic_integrals(ratio)
        ratio, previous = math.sqrt(curvature_ratio * (k - d) / d), ratio
        if abs(ratio - previous) < 1e-15 * ratio:
            break
    return float(ratio)


def coefficients(difference: float) -> tuple[float, float, float]:
    """The tabulated a*, b* and δ* of bearing handbooks, for the curvature difference F(ρ) < 1."""
    ratio = axis_ratio((1 - difference) / (1 + difference))
    k, d = elliptic_integrals(ratio)
    major = (2 * (k - (1 - ratio**2) * d) / (math.pi * ratio**2)) ** (1 / 3)
    return major, major * ratio, 2 * k / (math.pi * major)


_ROUND_THE_PEAK = np.linspace(0.2, 1.0, 801)  # Depths, over the patch's smaller half-size.
_DEPTHS = np.geomspace(0.01, 300, 400)


@dataclass(frozen=True)
class Ellipse:
    """A point contact."""

    semi_major: float
    semi_minor: float
    peak_pressure: float
    approach: float

    def max_shear(self, poisson_ratio: float) -> tuple[float, float]:
        """The largest principal shear on the axis, and its depth."""
        depth, (first, second, normal) = self._on_axis(poisson_ratio)
        shear = (np.maximum(first, second) - normal) / 2
        top = int(shear.argmax())
        return float(shear[top]) * self.peak_pressure, float(depth[top]) * self.semi_minor

    def max_von_mises(self, poisson_ratio: float) -> float:
        """The largest von Mises stress on the axis."""
        return _von_mises(*self._on_axis(poisson_ratio)[1]) * self.peak_pressure

    def von_mises_below(self, poisson_ratio: float) -> tuple[Floats, Floats]:
        """Depths on the axis, and the von Mises stress at each."""
        depths, stresses = self._on_axis(poisson_ratio, _DEPTHS)
        return depths * self.semi_minor, _equivalent(*stresses) * self.peak_pressure

    def _on_axis(
        self, poisson_ratio: float, depths: Floats = _ROUND_THE_PEAK
    ) -> tuple[Floats, list[Floats]]:
        """Depths over b, and the three principal stresses over p₀ (Thomas and Hoersch)."""
        a = self.semi_major / self.semi_minor
        b = 1.0
        depth = depths[:, None]
        nodes, weights = np.polynomial.legendre.leggauss(120)
        # The potentials are integrals over w from the depth to infinity, here in ln(w/depth).
        w = depth * np.exp(10 * (nodes + 1))
        step = 10 * weights * w / np.sqrt((a**2 + w**2) * (b**2 + w**2))
        normal = -a * b / np.sqrt((a**2 + depth[:, 0] ** 2) * (b**2 + depth[:, 0] ** 2))
        laplacian = a * b * (step * depth / w**2).sum(axis=1)
        stresses = []
        for axis in (a, b):
            first = a * b * (step * depth / (axis**2 + w**2)).sum(axis=1)
            second = a * b * (step * w / (axis**2 + w**2)).sum(axis=1)
            lateral = (
                2 * (1 - poisson_ratio) * first
                - (1 - 2 * poisson_ratio) * second
                - 2 * poisson_ratio * laplacian
            )
            stresses.append(lateral)
        return depth[:, 0], [*stresses, normal]


def _von_mises(x: Floats, y: Floats, z: Floats) -> float:
    return float(_equivalent(x, y, z).max())


def _equivalent(x: Floats, y: Floats, z: Floats) -> Floats:
    return np.asarray(np.sqrt(((x - y) ** 2 + (y - z) ** 2 + (z - x) ** 2) / 2))


def point_contact(load: float, curvatures: tuple[float, float], modulus: float) -> Ellipse:
    """The contact of two bodies with positive relative principal `curvatures` and E* = `modulus`."""
    total = sum(curvatures)
    major, minor, approach = coefficients(abs(curvatures[0] - curvatures[1]) / total)
    size = (3 * load / (2 * total * modulus)) ** (1 / 3)
    pressure = 3 * load / (2 * math.pi * major * minor * size**2)
    return Ellipse(major * size, minor * size, pressure, approach * size**2 * total / 2)


def hamrock_brewe(load: float, curvatures: tuple[float, float], modulus: float) -> Ellipse:
    """The same with Hamrock and Brewe's fits (1983), for curvatures up to 100 times apart.

    With α their ratio, a/b = α^(2/π), E = 1 + (π/2 − 1)/α and K = π/2 + (π/2 − 1)·ln α.
    """
    ratio = max(curvatures) / min(curvatures)
    radius = 1 / sum(curvatures)
    long = ratio ** (2 / math.pi)
    second_kind = 1 + (math.pi / 2 - 1) / ratio
    first_kind = math.pi / 2 + (math.pi / 2 - 1) * math.log(ratio)
    minor = (3 * second_kind * load * radius / (math.pi * long * modulus)) ** (1 / 3)
    pressure = 3 * load / (2 * math.pi * long * minor**2)
    return Ellipse(long * minor, minor, pressure, pressure * minor * first_kind / modulus)


@dataclass(frozen=True)
class Strip:
    """A line contact in plane strain."""

    half_width: float
    peak_pressure: float

    def max_shear(self) -> tuple[float, float]:
        """The largest shear in the plane, p₀·(ζ − ζ²/√(1 + ζ²)), and its depth ζ·b."""
        zeta = math.sqrt((math.sqrt(5) - 1) / 2)
        return self.peak_pressure * (zeta - zeta**2 / math.hypot(1, zeta)), zeta * self.half_width

    def max_von_mises(self, poisson_ratio: float) -> float:
        """The largest von Mises stress on the axis, in plane strain."""
        return float(self.von_mises_below(poisson_ratio, np.linspace(0, 1.2, 1201))[1].max())

    def von_mises_below(
        self, poisson_ratio: float, zeta: Floats = _DEPTHS
    ) -> tuple[Floats, Floats]:
        """Depths on the axis, of `zeta` half-widths, and the von Mises stress at each."""
        normal = -1 / np.hypot(1, zeta)
        along = (1 + 2 * zeta**2) * normal + 2 * zeta
        stresses = _equivalent(along, poisson_ratio * (along + normal), normal)
        return zeta * self.half_width, stresses * self.peak_pressure


def line_contact(load_per_length: float, curvature: float, modulus: float) -> Strip:
    """The contact of two parallel cylinders."""
    half_width = math.sqrt(4 * load_per_length / (math.pi * curvature * modulus))
    return Strip(half_width, 2 * load_per_length / (math.pi * half_width))


def cylinder_approach(
    load_per_length: float, radius: float, half_width: float, theta: float
) -> float:
    """How far a cylinder's centre nears its contact, between two like ones: (P·θ/π)·(2·ln(4R/b) − 1)."""
    return load_per_length * theta / math.pi * (2 * math.log(4 * radius / half_width) - 1)
