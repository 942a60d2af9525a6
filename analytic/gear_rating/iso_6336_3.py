"""ISO 6336-3, method B: rings, thin rims, and what the edition of 2019 changed.

Lengths are in modules. A ring's teeth and diameters are negative.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from analytic.gears import (
    Root,
    Tooth,
    helix_factor,
    involute,
    load_line,
    root_section,
    tangent_point,
)

RING_TANGENT = math.pi / 3
"""A ring's root section is where the fillet's tangent is at 60° to the tooth's axis."""


def ring_root_2006(tooth: Tooth, load_diameter: float, cutter_teeth: float) -> Root:
    """The section of a rack-cut tooth, with the rounding ρ_fPv that stands for the pinion cutter's.

    With a ring's negative z, the formula for ρ_F gives a fillet that is sharper than the cutter, which
    cannot be cut. With |z| it gives KISSsoft's value, so that is taken. The standard's text was not seen.
    """
    height = max(tooth.dedendum - tooth.rack_tip_radius, 0.0)
    rounding = tooth.rack_tip_radius + height**1.95 / (3.156 * 1.036**cutter_teeth)
    cut = replace(tooth, rack_tip_radius=rounding)
    g, theta = tangent_point(cut, RING_TANGENT)
    spread = math.cos(theta) * (abs(tooth.teeth) * math.cos(theta) ** 2 - 2 * g)
    root = root_section(cut, load_diameter, RING_TANGENT)
    return replace(root, fillet_radius=rounding + 2 * g**2 / abs(spread))


def ring_root_2019(tooth: Tooth, load_diameter: float, cutter_teeth: float) -> Root:
    """The section of the fillet that an unshifted pinion cutter generates, down to the root circle."""
    z = tooth.teeth
    z0 = cutter_teeth
    alpha = tooth.pressure_angle
    rounding = tooth.rack_tip_radius
    target = involute(alpha) + 2 * tooth.shift * math.tan(alpha) / (z + z0)
    stretch = math.cos(alpha) / math.cos(_zero(lambda a: involute(a) - target, 1.5))
    pitch = z0 / 2 * stretch
    ring_pitch = z / 2 * stretch
    base = z0 / 2 * math.cos(alpha)
    centre = pitch + ring_pitch - (z / 2 + tooth.shift - tooth.dedendum) - rounding
    flank = math.acos(base / centre)
    land = (tooth.k * math.pi / 2 + tooth.thinning) / z0 + involute(alpha)
    land -= involute(flank) + rounding / base

    def cutting(normal: float) -> tuple[float, float, float]:
        """The normal's angle to the line of centres, the tooth's turn, and the reach from the pitch point."""
        lean = math.asin(centre * math.sin(normal) / pitch)
        turn = ((normal - lean + land) * z0 - tooth.k * math.pi) / z
        return lean, turn, centre * math.cos(normal) - pitch * math.cos(lean)

    def past_tangent(normal: float) -> float:
        lean, turn, _ = cutting(normal)
        return lean - turn - (math.pi / 2 - RING_TANGENT)

    lean, turn, reach = cutting(_zero(past_tangent, math.pi / 2 - flank))
    half = -ring_pitch * math.sin(turn) - (reach + rounding) * math.sin(lean - turn)
    height = ring_pitch * math.cos(turn) - (reach + rounding) * math.cos(lean - turn)
    rolling = pitch * ring_pitch / (pitch + ring_pitch)
    fillet = rounding + reach**2 / (reach + rolling * math.cos(lean))  # Euler and Savary.
    crossing, angle = load_line(tooth, load_diameter)
    return Root(2 * half, fillet, crossing - height, angle, alpha)


def _zero(rising: Callable[[float], float], high: float) -> float:
    low = 0.0
    for _ in range(55):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return middle


def sharing_factor_2019(virtual_ratio: float, overlap_ratio: float) -> float:
    """f_ε, from the virtual contact ratio ε_αn and ε_β. The edition of 2019 multiplies Y_F by it."""
    if overlap_ratio == 0:
        return 1.0 if virtual_ratio < 2 else 0.7
    overlap = min(overlap_ratio, 1)
    return math.sqrt((1 - overlap) / (1 if virtual_ratio < 2 else 2) + overlap / virtual_ratio)


def helix_factor_2019(overlap_ratio: float, helix_angle: float) -> float:
    """Y_β: that of 2006 over cos³β, with β at most 30°."""
    angle = min(helix_angle, math.radians(30))
    return helix_factor(overlap_ratio, helix_angle) / math.cos(angle) ** 3


def rim_factor(rim: float, tooth_height: float) -> float:
    """Y_B of an external gear, which is AGMA's K_B. It is stated for rims over half a tooth's height."""
    return 1.6 * math.log(2.242 * tooth_height / rim) if rim < 1.2 * tooth_height else 1.0


def ring_rim_factor(rim: float) -> float:
    """Y_B of a ring. It is stated for rims over 1.75 modules.

    Its constants are not confirmed from the standard's text. They do meet 1 at 3.5 modules.
    """
    return max(1.15 * math.log(8.324 / rim), 1.0) if rim < 3.5 else 1.0
