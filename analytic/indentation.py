"""A perfectly plastic sphere on a rigid flat, by two fits to FE results.

Jackson and Green, J. Tribol. 127 (2005), and Kogut and Etsion, J. Appl. Mech. 69 (2002). `w` is the
interference over that at first yield. The fits differ by up to 4.5 %.
"""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Sphere:
    """`modulus` is E*, and `radius` the relative one. Poisson's ratio is that of the body that yields."""

    radius: float
    modulus: float
    yield_strength: float
    poisson_ratio: float

    @property
    def yield_pressure(self) -> float:
        """Jackson and Green's p₀ at first yield, C·Y with C = 1.295·exp(0.736·ν)."""
        return 1.295 * math.exp(0.736 * self.poisson_ratio) * self.yield_strength

    @property
    def critical_interference(self) -> float:
        """ω_c = (π·C·Y/2E*)²·R."""
        return (math.pi * self.yield_pressure / (2 * self.modulus)) ** 2 * self.radius

    @property
    def critical_load(self) -> float:
        """P_c, by Hertz."""
        return 4 / 3 * self.modulus * math.sqrt(self.radius * self.critical_interference**3)

    def contact_radius(self, w: float) -> float:
        """Jackson and Green's a, from A/A_c = w·(w/1.9)^B with B = 0.14·exp(23·Y/E*)."""
        area = w * max(w / 1.9, 1.0) ** (0.14 * math.exp(23 * self.yield_strength / self.modulus))
        return math.sqrt(area * self.radius * self.critical_interference)

    def load(self, w: float) -> float:
        """Jackson and Green's P, with their later form of the hardness. It is Hertz's up to w = 1.9."""
        if w <= 1.9:
            return self.critical_load * math.pow(w, 1.5)
        spread = min(self.contact_radius(w) / self.radius, 1.0)
        hardness = (2.84 - 0.92 * (1 - math.cos(math.pi * spread))) * self.yield_strength
        elastic = math.exp(-(w ** (5 / 12)) / 4) * math.pow(w, 1.5)
        plastic = 4 * hardness / self.yield_pressure * (1 - math.exp(-(w ** (5 / 9)) / 25)) * w
        return self.critical_load * (elastic + plastic)

    def interference_at(self, load: float) -> float:
        """The w at which Jackson and Green give this load."""
        low = 1e-12
        high = 1e7
        for _ in range(60):
            w = math.sqrt(low * high)
            low, high = (w, high) if self.load(w) < load else (low, w)
        return w


def kogut_etsion(w: float) -> tuple[float, float]:
    """P/P_c and A/A_c, for w from 1 to 110. The area's fit under w = 6 is not confirmed from their text."""
    if w < 6:
        return 1.03 * w**1.425, 0.93 * w**1.136
    return 1.40 * w**1.263, 0.94 * w**1.146


def residual_share(w: float) -> float:
    """The part of the interference that stays (Etsion, Kligerman and Kadin, 2005). Not confirmed from their text."""
    return (1 - math.pow(w, -0.28)) * (1 - math.pow(w, -0.69)) if w > 1 else 0.0
