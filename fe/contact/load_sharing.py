"""How a torque is shared among the places at which teeth may touch."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fe.contact.complementarity import solve_contact
from fe.types import Floats, Mask


@dataclass(frozen=True, eq=False)
class Sharing:
    """The `forces` at those places, the `lag` of the driven gear, and the `openings` that are left."""

    forces: Floats
    lag: float
    openings: Floats


def share_load(
    compliance: Floats, gaps: Floats, levers: Floats, load: float, touching: Mask | None = None
) -> Sharing:
    """The lag closes each gap by its lever, and the forces on their levers add up to the `load`.

    `touching` is a guess at the places that touch.
    """
    forces, (lag,) = solve_contact(compliance, gaps, -levers[:, None], np.array([load]), touching)
    return Sharing(forces, float(lag), gaps + compliance @ forces - levers * lag)
