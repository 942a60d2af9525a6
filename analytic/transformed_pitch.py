"""Kostohryz, Pidhaichuk and Tkachuk, *On one way of increasing the breaking strength of spur gear teeth*.

The rack's pitch is stretched k times, with all else standard. The paper numbers two equations (1).
Eq. (5) to (12) are for unshifted gears, and `teeth` are z₁ and z₂ before the transformation.
"""

from __future__ import annotations

import math

Pair = tuple[float, float]


def root_stress(force: float, arm: float, width: float, thickness: float) -> float:
    """The first eq. (1), as beam theory gives it: 6·P·H/(b·S²)."""
    return 6 * force * arm / (width * thickness**2)


def root_stress_printed(force: float, arm: float, width: float, thickness: float) -> float:
    """The first eq. (1) as printed: 48·P·H/(b·S²)."""
    return 48 * force * arm / (width * thickness**2)


def transformed_pitch(module: float, k: float) -> float:
    """The second eq. (1): p* = p·k."""
    return standard_pitch(module) * k


def standard_pitch(module: float) -> float:
    """Eq. (2): p = π·m."""
    return math.pi * module


def pitch_factor(pitch: float, module: float) -> float:
    """Eq. (3): k = p*/p."""
    return pitch / standard_pitch(module)


def transformed_teeth(teeth: float, k: float) -> float:
    """Eq. (4): z* = z/k."""
    return teeth / k


def contact_ratio(teeth: Pair, tip_tangents: Pair, pressure_angle: float) -> float:
    """Eq. (5): ε_α at the standard pitch. With the working pressure angle it holds for shifted gears."""
    return sum(
        z * (tip - math.tan(pressure_angle)) for z, tip in zip(teeth, tip_tangents, strict=True)
    ) / (2 * math.pi)


def transformed_contact_ratio(standard_ratio: float, k: float) -> float:
    """Eq. (6): ε_α/k."""
    return standard_ratio / k


def pitch_factor_limit(standard_ratio: float, required_ratio: float) -> float:
    """Eq. (7): [k]."""
    return standard_ratio / required_ratio


def tip_tangent(teeth: float, pressure_angle: float) -> float:
    """Eq. (8), with the minus that the right triangle gives: tan α_a."""
    base = teeth * math.cos(pressure_angle)
    return math.sqrt((teeth + 2) ** 2 - base**2) / base


def tip_tangent_printed(teeth: float, pressure_angle: float) -> float:
    """Eq. (8) as printed, with a plus under the root."""
    base = teeth * math.cos(pressure_angle)
    return math.sqrt((teeth + 2) ** 2 + base**2) / base


def limit_from_ratio(
    teeth: float, ratio: float, pressure_angle: float, required_ratio: float
) -> float:
    """Eq. (9), with minus under the roots and cos α in the denominator: [k] from z₁ and u."""
    roots = sum(
        math.sqrt((z + 2) ** 2 - (z * math.cos(pressure_angle)) ** 2)
        for z in (teeth, teeth * ratio)
    )
    return (roots - teeth * (ratio + 1) * math.sin(pressure_angle)) / (
        2 * math.pi * math.cos(pressure_angle) * required_ratio
    )


def limit_from_ratio_printed(
    teeth: float, ratio: float, pressure_angle: float, required_ratio: float
) -> float:
    """Eq. (9) as printed."""
    roots = sum(
        math.sqrt((z + 2) ** 2 + (z * math.cos(pressure_angle)) ** 2)
        for z in (teeth, teeth * ratio)
    )
    return (roots - teeth * (ratio + 1) * math.sin(pressure_angle)) / (2 * math.pi * required_ratio)


def total_contact_ratio(transverse: float, overlap: float) -> float:
    """Eq. (10): ε = ε_α + ε_β."""
    return transverse + overlap


def overlap_ratio(width: float, helix_angle: float, module: float, k: float) -> float:
    """Eq. (11): ε_β."""
    return width * math.sin(helix_angle) / (math.pi * module * k)


def helix_angle_needed(
    width_ratio: float, k: float, required_ratio: float, standard_ratio: float
) -> float:
    """Eq. (12): the least β for ψ_m = b/m; NaN if none serves. It takes ε_α of the spur pair."""
    sine = math.pi * (k * required_ratio - standard_ratio) / width_ratio
    return math.asin(max(sine, 0.0)) if sine <= 1 else math.nan


def indexing_angle(transformed: float) -> float:
    """Eq. (13): φ = 360°/z*, in degrees."""
    return 360 / transformed


def second_cut_angle(k: float, transformed: float) -> float:
    """Eq. (14) with k·z* below: Δφ in degrees, which widens a standard gap to half the new pitch."""
    return 180 * (k - 1) / (k * transformed)


def second_cut_angle_printed(k: float, symbol: float) -> float:
    """Eq. (14) as printed, with k − ε* below. The paper does not define that `symbol`."""
    return 180 * (k - 1) / (k - symbol)
