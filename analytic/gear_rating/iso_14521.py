"""The mean contact stress of a worm gear, by ISO/TS 14521.

The standard itself was not seen. These equations are from a second-hand copy, and are unconfirmed.
"""

from __future__ import annotations

import math


def stress_parameter(
    starts: int, teeth: int, diameter_factor: float, pressure_angle: float
) -> float:
    """p*_m of a wheel with no profile shift. The normal pressure angle is in degrees."""
    distance = (diameter_factor + teeth) / (2 * diameter_factor)  # Over the worm's diameter.
    steepness = 44.9814 * 0.005657 / teeth * math.pow(starts / diameter_factor, 2.6872)
    return (
        0.1794
        + 0.2389 * distance
        + 0.0536 * diameter_factor
        - 0.00369 * teeth
        - 0.01136 * pressure_angle
        + steepness
    )


def mean_contact_stress(parameter: float, torque: float, modulus: float, distance: float) -> float:
    """σ_Hm = (4/π)·√(1000·p*·T₂·E_red/a³), with T₂ in N·m, and E_red twice the pair's E*, which is `modulus`."""
    return 4 / math.pi * math.sqrt(1000 * parameter * torque * 2 * modulus / distance**3)
