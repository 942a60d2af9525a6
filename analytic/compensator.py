"""Pipa and Kovalev, *Efficacy of the roller compensator axial forces helical transmission*.

A ball or a roller carries the axial force F_a of a helical gear. The stress formulas are Hertz's,
so they hold while the patch is small beside the radii. `compliance` is θ₁ + θ₂, θ = (1 − μ²)/E.
"""

from __future__ import annotations

import math

from analytic import hertz


def drive_torque(power: float, speed: float) -> float:
    """T in N·m, from kW and rpm."""
    return 1000 * power / (math.pi * speed / 30)


def axial_force(torque: float, pitch_diameter: float, helix_angle: float) -> float:
    """F_a = 2T·tan β/d₁, with T in N·m."""
    return 2000 * torque * math.tan(helix_angle) / pitch_diameter


def utilisation(stress: float, allowable: float) -> float:
    """Eq. (1): σ_max/[σ_H]. The pair is strong enough up to 1."""
    return stress / allowable


def ball_stress(
    force: float, ball_radius: float, groove_radius: float, compliance: float, n_p: float
) -> float:
    """Eq. (2): σ_max of a ball in a straight groove."""
    return (
        0.365 * n_p * math.cbrt(force * (_curvature(ball_radius, groove_radius) / compliance) ** 2)
    )


def ellipse_ratio(ball_radius: float, groove_radius: float) -> float:
    """Eq. (3): A/B, the entry to the handbook's table."""
    return 1 - ball_radius / groove_radius


def table_coefficients(ratio: float) -> tuple[float, float]:
    """The handbook's n_p and the n_a that the paper uses (of the minor axis), computed from A/B."""
    major, minor, _ = hertz.coefficients((1 - ratio) / (1 + ratio))
    return 1 / (major * minor), minor


def steel_ball_stress(force: float, ball_radius: float, groove_radius: float, n_p: float) -> float:
    """Eq. (4): eq. (2) for E = 215,000 and μ = 0.3."""
    return 879.27 * n_p * math.cbrt(force * _curvature(ball_radius, groove_radius) ** 2)


def efficiency_loss(friction_torque: float, torque: float) -> float:
    """Eq. (5): Δη in per cent."""
    return 100 * friction_torque / torque


def friction_torque(force: float, arm: float) -> float:
    """Eq. (6): T_T = 2·F_a·k in N·m. The arm k is empirical: a for a ball, b/2 for a roller."""
    return 2 * force * arm / 1000


def ball_semi_axis(force: float, ball_radius: float, groove_radius: float, n_a: float) -> float:
    """Eq. (7) with a cube root, which gives the paper's own result. For its steel."""
    return 23.32e-3 * n_a * math.cbrt(force / _curvature(ball_radius, groove_radius))


def ball_semi_axis_printed(
    force: float, ball_radius: float, groove_radius: float, n_a: float
) -> float:
    """Eq. (7) as printed, with a square root."""
    return 23.32e-3 * n_a * math.sqrt(force / _curvature(ball_radius, groove_radius))


def roller_stress(force: float, length: float, radius: float, compliance: float) -> float:
    """Eq. (8): σ_max of a roller on a flat."""
    return 0.5642 * math.sqrt(force / (length * radius * compliance))


def like_roller_stress(
    force: float, length: float, radius: float, modulus: float, poisson_ratio: float
) -> float:
    """Eq. (9), last form: eq. (8) for one material."""
    return 0.5642 * math.sqrt(force * modulus / (2 * length * radius * (1 - poisson_ratio**2)))


def like_roller_stress_printed(
    force: float, length: float, radius: float, modulus: float, poisson_ratio: float
) -> float:
    """Eq. (9), middle form as printed, which lacks the factor 2."""
    return 0.5642 * math.sqrt(force / (length * radius) / ((1 - poisson_ratio**2) / modulus))


def steel_roller_stress(force: float, length: float, radius: float) -> float:
    """Eq. (10): eq. (9) for E = 215,000 and μ = 0.3."""
    return 193.9 * math.sqrt(force / (length * radius))


def roller_half_width(force: float, length: float, radius: float, modulus: float) -> float:
    """The half-width b in the paper's k = b/2, for one material with μ = 0.3."""
    return 1.526 * math.sqrt(force * radius / (length * modulus))


def _curvature(ball_radius: float, groove_radius: float) -> float:
    """(2R₂ − R₁)/(R₁·R₂)."""
    return 2 / ball_radius - 1 / groove_radius
