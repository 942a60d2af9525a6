"""Chernets and Bereza, *The kinetics investigation method of worm gear's wear with Archimedean worm*.

All is in the wheel's mid-plane, where an Archimedean worm is a straight rack, so the pressure angle
is the same at every radius `x` of the worm. Speeds are in mm/s and rpm, and times in hours.
"""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Worm:
    """The geometry of the paper's section 2."""

    module: float
    starts: int
    ratio: float
    diameter_factor: float
    pressure_angle: float = math.radians(20)
    width: float | None = None

    @property
    def radius(self) -> float:
        """r₁."""
        return self.diameter_factor * self.module / 2

    @property
    def wheel_radius(self) -> float:
        """r₂."""
        return self.ratio * self.starts * self.module / 2

    @property
    def lead_angle(self) -> float:
        """γ."""
        return math.atan(self.starts / self.diameter_factor)

    @property
    def addendum(self) -> float:
        """h_a1: the module, or the normal module past γ = 15°. The dedendum is 1.2 times this."""
        return self.module * (
            1 if self.lead_angle <= math.radians(15) else math.cos(self.lead_angle)
        )

    @property
    def wheel_width(self) -> float:
        """b: the paper's, unless a `width` is given."""
        return self.width or 2 * self.module * math.sqrt(self.diameter_factor + 1)

    def from_pitch_point(self, x: float) -> float:
        """e_pA, along the line of action."""
        return (self.radius - x) / math.sin(self.pressure_angle)


def usual_diameter_factor(wheel_teeth: float) -> float:
    """q = 2·(1 + √z₂), as printed. The paper's own example uses another."""
    return 2 * (1 + math.sqrt(wheel_teeth))


def wear_rate(sliding_speed: float, resistance: float) -> float:
    """Eq. (1): dh/dt = v/Φ(τ), in mm/s."""
    return sliding_speed / resistance


def wear_resistance(
    traction: float, constant: float, shear_strength: float, exponent: float
) -> float:
    """Eq. (2): Φ = C·(τ_s/τ)^m."""
    return float(constant * (shear_strength / traction) ** exponent)


def traction(friction: float, pressure: float) -> float:
    """Eq. (3): τ = f·p."""
    return friction * pressure


def peak_pressure(
    force: float, pairs: int, compliance: float, radius: float, width: float
) -> float:
    """Eq. (4): Hertz's peak, with the force shared equally between `pairs`."""
    return 0.564 * math.sqrt(force / (pairs * compliance * radius * width))


def contact_width(
    force: float, pairs: int, compliance: float, radius: float, width: float
) -> float:
    """Under eq. (10): 2b."""
    return 2.256 * math.sqrt(compliance * force * radius / (width * pairs))


def flank_radius(worm: Worm, x: float) -> float:
    """Eq. (5): ρ₂."""
    return worm.wheel_radius * math.sin(worm.pressure_angle) + worm.from_pitch_point(x)


def contact_range(worm: Worm) -> tuple[float, float]:
    """Eq. (6): x_A and x_B. The wheel's tip circle ends the contact a little above x_A."""
    return worm.radius - 1.2 * worm.addendum + 0.2 * worm.module, worm.radius + worm.addendum


def sliding_speed(worm: Worm, x: float, speed: float) -> float:
    """Eq. (7): v."""
    return math.hypot(thread_speed(worm, x, speed), profile_speed(worm, x, speed))


def thread_speed(worm: Worm, x: float, speed: float) -> float:
    """Eq. (8): v′ = ω₁·x/cos γ_x."""
    return math.pi * speed / 30 * math.hypot(x, worm.module * worm.starts / 2)


def profile_speed(worm: Worm, x: float, speed: float) -> float:
    """Eq. (9): v″ = e·ω₂."""
    return worm.from_pitch_point(x) * math.pi * speed / (30 * worm.ratio)


def wear_per_pass(width: float, resistance: float) -> float:
    """Eq. (10): h′ = v·t′/Φ with t′ = 2b/v, so the path is the contact's `width`, all at peak pressure."""
    return wear_rate(width, resistance)


def hourly_wear(per_pass: float, speed: float, ratio: float) -> float:
    """Eq. (11): 60·n₂·h′."""
    return 60 * speed / ratio * per_pass


def life(allowed_wear: float, hourly: float) -> float:
    """Eq. (12): t*."""
    return allowed_wear / hourly


def mesh_force(worm: Worm, power: float, speed: float, friction: float) -> float:
    """Eq. (13): N′, from kW."""
    torque = 9550e3 * power / speed
    friction_angle = math.atan(friction / math.cos(worm.pressure_angle))
    return torque / (
        worm.radius * math.cos(worm.pressure_angle) * math.sin(worm.lead_angle + friction_angle)
    )


def force_from_wheel(worm: Worm, torque: float, friction: float) -> float:
    """Not in the paper: the N′ of eq. (13) that gives the wheel a `torque` in N·m, as the worm drives."""
    friction_angle = math.atan(friction / math.cos(worm.pressure_angle))
    lever = worm.wheel_radius * math.cos(worm.pressure_angle)
    return 1000 * torque / (lever * math.cos(worm.lead_angle + friction_angle))


def distribution_factor(exponent: float) -> float:
    """Not in the paper: the mean of (p/p₀)^m over Hertz's semi-ellipse, by which eq. (10) is too high."""
    return math.sqrt(math.pi) / 2 * math.gamma(exponent / 2 + 1) / math.gamma(exponent / 2 + 1.5)


def sliding_ratio(worm: Worm, x: float, speed: float) -> float:
    """Not in the paper: the true path over 2b. The patch crosses a point of the wheel at ρ₂·ω₂."""
    return sliding_speed(worm, x, speed) / (
        flank_radius(worm, x) * math.pi * speed / (30 * worm.ratio)
    )
