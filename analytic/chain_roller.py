"""Tovt and Bondarenko, *The rolling resistance of the chain by the tooth*.

The half-widths are Hertz's, for one material with μ = 0.3. `travel` is the paper's y: how far the
roller has rolled from the start of the flank.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

GRAVITY = 9.81


def chain_tension(
    torque: float, pitch_diameter: float, sag: float, mass: float, span: float, speed: float
) -> float:
    """Eq. (1): F₀ + F₁ + F_v, from N·m, mm, K_f, kg/m, mm and m/s. The sag term takes the weight."""
    return 2000 * torque / pitch_diameter + sag * mass * GRAVITY * span / 1000 + mass * speed**2


def drive_efficiency(
    power: float, hinge_loss: float, bearing_loss: float, churning_loss: float
) -> float:
    """Eq. (2): η of the whole drive, from powers in one unit."""
    return power / (power + hinge_loss + bearing_loss + churning_loss)


def hinge_loss(work: float, speed: float, pitch: float, links: int) -> float:
    """Under eq. (2): A·v/(p·z), in W from N·mm and m/s."""
    return work * speed / (pitch * links)


def bearing_loss(load: float, friction: float, diameter: float, speed: float) -> float:
    """Under eq. (2): F·f·π·d·n in kW, from mm and rpm. As printed, 17·10⁻¹⁰ is ten times too small and n is missing."""
    return load * friction * math.pi * diameter * speed / 60e6


def rolling_arm(half_width: float) -> float:
    """Eq. (3): k = 2b/(3π), with no hysteresis factor. The paper states it for D ≤ 50 mm."""
    return 2 * half_width / (3 * math.pi)


def flank_half_width(
    force: float, width: float, modulus: float, radius: float, diameter: float
) -> float:
    """Eq. (4): b on the concave flank of `radius` r₁."""
    return 1.522 * math.sqrt(
        force / (width * modulus) * radius * diameter / (2 * radius - diameter)
    )


def head_half_width(
    force: float, width: float, modulus: float, radius: float, diameter: float
) -> float:
    """Eq. (5): b on the convex head. As printed `radius` is r₁; GOST 591-69 gives the head r₂."""
    return 1.522 * math.sqrt(
        force / (width * modulus) * radius * diameter / (2 * radius + diameter)
    )


def tooth_width(travel: float, inner_width: float, diameter: float) -> float:
    """Eq. (6) with −3.4·D, so that B(0) is the standard's full width. For y up to 0.8·D."""
    return tooth_width_printed(travel, inner_width, diameter) - 0.4 * diameter


def tooth_width_printed(travel: float, inner_width: float, diameter: float) -> float:
    """Eq. (6) as printed, with −3·D."""
    return 0.93 * inner_width - 3 * diameter + 2 * math.sqrt(2.89 * diameter**2 - travel**2) - 0.15


def useful_work(force: float, pitch_diameter: float, length: float, pitch: float) -> float:
    """A = F·(d/2)·α with tan α = l/t, while the roller rolls the `length` l."""
    return force * pitch_diameter / 2 * math.atan(length / pitch)


def friction_work(
    force: float, diameter: float, arm: Callable[[float], float], start: float, stop: float
) -> float:
    """∫ F·k/(D/2) dy over part of the path."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    arms = [arm(start + (stop - start) * (node + 1) / 2) for node in nodes]
    return float(force / diameter * (stop - start) * (weights @ arms))


def rolling_efficiency(friction: float, useful: float) -> float:
    """Eq. (7): η = 1/(1 + (A_c + A_e)/A)."""
    return 1 / (1 + friction / useful)


def hysteresis_factor(diameter: float) -> float:
    """α = exp(−1.2·D/2), in which D is in metres. `diameter` is in mm."""
    return math.exp(-0.6 * diameter / 1000)


def measured_hysteresis_factor(
    arm: float, force: float, width: float, modulus: float, diameter: float
) -> float:
    """α = 3π·k/(2b) of a crane wheel on a flat rail, from a handbook's rolling `arm` k."""
    return arm / rolling_arm(1.522 * math.sqrt(force * diameter / (2 * width * modulus)))
