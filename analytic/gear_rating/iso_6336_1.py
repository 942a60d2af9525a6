"""Mesh stiffness and load across the face, by ISO 6336-1:2006. Stiffness is in N/(mm·µm)."""

from __future__ import annotations

import math

MEASURED_OVER_THEORY = 0.8
"""C_M. It corrects solid-disc theory to measured gears, so FE is compared with theory without it."""
STEEL = 206_000.0
Pair = tuple[float, float]


def theoretical_stiffness(teeth: Pair, shifts: Pair) -> float:
    """c′_th of one pair of steel spur teeth, the smaller gear first.

    `teeth` are virtual numbers, and inf for a ring. It is stated for x₁ ≥ x₂ and −0.5 ≤ x₁ + x₂ ≤ 2.
    """
    z1, z2 = teeth
    x1, x2 = shifts
    flexibility = (
        0.04723
        + 0.15551 / z1
        + 0.25791 / z2
        - 0.00635 * x1
        - 0.11654 * x1 / z1
        - 0.00193 * x2
        - 0.24188 * x2 / z2
        + 0.00529 * x1**2
        + 0.00182 * x2**2
    )
    return 1 / flexibility


def rack_factor(dedendum: float, pressure_angle: float) -> float:
    """C_B, from the dedendum in modules."""
    return (1 + 0.5 * (1.2 - dedendum)) * (1 - 0.02 * (20 - math.degrees(pressure_angle)))


def material_factor(moduli: Pair) -> float:
    """E/E_steel, with the harmonic mean of the two moduli."""
    return 2 / (1 / moduli[0] + 1 / moduli[1]) / STEEL


def mesh_stiffness(single: float, contact_ratio: float) -> float:
    """c_γα = c′·(0.75·ε_α + 0.25), the mean over the cycle."""
    return single * (0.75 * contact_ratio + 0.25)


def face_stiffness(mesh: float) -> float:
    """c_γβ = 0.85·c_γα."""
    return 0.85 * mesh


def face_load_factor(gap: float, stiffness: float, load: float) -> float:
    """K_Hβ, from the `gap` F_βy across the face in µm, c_γβ, and the mean `load` in N/mm."""
    k = gap * stiffness / (2 * load)
    return 1 + k if k <= 1 else 2 * math.sqrt(k)


def crowned_load_factor(crowning: float, stiffness: float, load: float) -> float:
    """Peak over mean load on the standard's independent springs, under a parabolic crown in µm."""
    k = crowning * stiffness / load
    return 1 + k / 3 if k <= 1.5 else math.cbrt(9 * k / 4)
