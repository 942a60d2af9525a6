"""The statics of a rigid roller chain on a rigid sprocket, and the friction of its pins.

The first is Binder's, *Mechanics of the Roller Chain Drive*. Angles are in radians.
"""

from __future__ import annotations

import math


def roller_force(tension: float, turn: float, pressure_angle: float) -> float:
    """On the tooth, where the chain under this `tension` turns by an angle."""
    return tension * math.sin(turn) / math.sin(pressure_angle + turn)


def next_tension(tension: float, turn: float, pressure_angle: float) -> float:
    """What is left in the link after that roller."""
    return tension * math.sin(pressure_angle) / math.sin(pressure_angle + turn)


def pin_work(tight: float, slack: float, friction: float, pin_diameter: float, teeth: int) -> float:
    """Lost on one sprocket for each link, whose pin turns by a tooth's angle under each of the two tensions."""
    return friction * (tight + slack) * pin_diameter * math.pi / teeth
