"""The bending geometry factor J of AGMA 908-B89, for external spur teeth. Lengths are in modules."""

from __future__ import annotations

import math

from analytic.gears import Tooth, lewis_section


def geometry_factor(tooth: Tooth, load_diameter: float, working_angle: float) -> float:
    """J = Y/K_f in σ = F_t/(b·m·J), with F_t on the working pitch circle.

    Y is Lewis's factor less the load's compression, and K_f is Dolan and Broghamer's fit, with the
    fillet's least radius. It is stated for contact ratios from 1 to 2, with no undercut.
    """
    section = lewis_section(tooth, load_diameter)
    alpha = tooth.pressure_angle
    thickness = section.thickness
    arm = section.arm
    angle = section.load_angle
    form = math.cos(working_angle) / (
        math.cos(angle) * (6 * arm / thickness**2 - math.tan(angle) / thickness)
    )
    depth = tooth.dedendum - tooth.shift - tooth.rack_tip_radius
    least_radius = tooth.rack_tip_radius + depth**2 / (tooth.teeth / 2 + depth)
    by_radius = (thickness / least_radius) ** (0.324 - 0.492 * alpha)
    by_arm = (thickness / arm) ** (0.261 + 0.545 * alpha)
    return float(form / (0.331 - 0.436 * alpha + by_radius * by_arm))
