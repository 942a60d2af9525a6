"""What is read from the pressure along a roller."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from cases.pressing import values as contact
from cases.readings import NO_PRESSURE_PEAK, clear_peak
from fe.contact.patch import Patch
from fe.post.curves import peak
from fe.types import Floats
from geometry.rollers.roller import RollerEnds

RAISED = 1.02
"""An end's pressure is worth a warning from this many times that at mid-length."""
_SHARP = "The contact ends on a sharp edge, where the pressure is singular."
_STILL_SHARP = (
    "The roller's shape does not lift that edge at this load and tilt. Make its crown deeper, or "
    "give it an edge_radius on a counterface that is wider than it."
)
_AT_ENDS = "The pressure is highest at the roller's ends: see edge_pressure. peak_pressure is that at mid-length."


@dataclass(frozen=True)
class Lengthwise:
    """`edge_pressure` if an end is pressed, and `highest_pressure` of a profiled or tilted roller."""

    values: dict[str, float]
    singular: list[str]
    warnings: list[str]
    withheld: dict[str, str]


def read(ends: RollerEnds, patch: Patch, middle: float) -> Lengthwise:
    """`middle` is the pressure at mid-length."""
    along = contact.line(patch, 1)
    values = {}
    pressure = patch.pressure[along]
    if patch.touches(patch.points[:, 1] >= ends.straight_end * (1 - 1e-9)):
        values["edge_pressure"] = _edge_pressure(pressure[patch.points[along, 1] >= 0])
    sharp = (patch.nodal[along[[0, -1]]] > 0) & (ends.counter_width != ends.length)
    y = patch.points[along, 1]
    withheld = {}
    if not ends.tilt:
        y = np.r_[-y[:0:-1], y]
        pressure = np.r_[pressure[:0:-1], pressure]
        sharp = sharp[[1, 1]]
    if ends.profile or ends.tilt:
        top = clear_peak(pressure, sharp.tolist()) if sharp.any() else int(pressure.argmax())
        if top is None:
            withheld["highest_pressure"] = NO_PRESSURE_PEAK
        else:
            near = slice(max(top - 1, 0), top + 2)
            values["highest_pressure"] = peak(y[near], pressure[near])[1]
    if sharp.any():
        is_crowned = ends.profile or math.isfinite(ends.crown_radius)
        fix = _STILL_SHARP if is_crowned or ends.edge_radius else "Crown or round the roller."
        return Lengthwise(values, ["edge_pressure"], [f"{_SHARP} {fix}"], withheld)
    raised = values.get("edge_pressure", 0) > RAISED * middle
    return Lengthwise(values, [], [_AT_ENDS] if raised else [], withheld)


def _edge_pressure(along: Floats) -> float:
    """The top of the last rise along the roller, or the pressure at its end if it only falls."""
    loaded = along[: np.flatnonzero(along).max() + 1]
    rise = loaded - np.minimum.accumulate(loaded)
    return float(loaded[rise.argmax()] if rise.any() else loaded[-1])
