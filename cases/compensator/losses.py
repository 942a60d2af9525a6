"""The power that a ball or a roller loses on a turning face, as a moment about the gear's axis in N·mm.

Each slips wherever it presses, at the speed that the kinematics give. Its rolling radius is the one
that loses least, because there the friction forces balance.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import minimize_scalar

from cases.compensator.model import Compensator
from fe.contact.patch import Patch
from fe.types import Floats


def roller_slip(p: Compensator, patch: Patch) -> float:
    """A cylinder rolls straight on, so the face turns under it once for each turn of the gear."""
    points, forces = _whole(p, patch)
    return p.sliding_friction * float(forces @ np.linalg.norm(points, axis=1))


def ball_slip(p: Compensator, patch: Patch) -> float:
    """Between a ring that turns and one that stands. On each it spins at half the gear's speed, and slips across the groove's depth (Heathcote)."""
    points, forces = _whole(p, patch)
    along, across = points.T
    rolling = p.track_radius / (2 * p.ball_radius)
    rise = across**2 * (1 / p.ball_radius + 1 / p.groove_radius) / 4

    def loss(neutral: float) -> float:
        return float(forces @ np.hypot(rolling * (rise - neutral) - across / 2, along / 2))

    reach = rise.max() + np.abs(across).max() / (2 * rolling)
    least = minimize_scalar(loss, bounds=(-reach, reach), options={"xatol": 1e-6 * reach})
    return 2 * p.sliding_friction * float(least.fun)


def rolling(p: Compensator, arm: float, radius: float) -> float:
    """With the rolling `arm` k. A ball has two contacts at half the speed, so one formula serves both."""
    return p.force * arm * p.track_radius / radius


def _whole(p: Compensator, quarter: Patch) -> tuple[Floats, Floats]:
    """The points of a patch in its plane, and the forces on them."""
    pressed = quarter.nodal > 0
    forces = np.tile((quarter.nodal * quarter.areas)[pressed], 4)
    signs = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    points = (signs[:, None] * quarter.points[pressed, :2]).reshape(-1, 2)
    return points, forces * p.force / forces.sum()
