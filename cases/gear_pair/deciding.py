"""The positions of the cycle that decide each value, as the survey finds them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cases.gear_pair.position import Aim
from cases.gear_pair.survey import POSITIONS, Survey, Surveyed
from fe.post.curves import inner_peak
from fe.types import Floats, Mask

ROOTS = "pinion_root_stress", "wheel_root_stress"
_ZOOMS = {2: 5, 3: 3}  # By dimensions. Each halves the step between positions.
_BINS = 40  # To a pitch, for the highest pressure at each place of the path.
# Half-widths. The survey lacks the rise in pressure that starts this near an edge.
_EDGE_REACH = 2.0
NEAR = 0.3
"""A pair of teeth is in a refined solve if its gap is left under this share of the deflection."""


@dataclass(frozen=True, eq=False)
class Goal:
    """A position to solve, with the pairs of teeth that touch or nearly do, and where to look."""

    surveyed: Surveyed
    rolls: tuple[float, ...]
    aim: Aim


def goals(survey: Survey) -> dict[str, Goal]:
    """The positions that decide each quantity, and `least_lag` and `most_lag`. A pressure that peaks only on an edge has none."""
    found = {name: root_goal(survey, gear) for gear, name in enumerate(ROOTS)}
    start, end = survey.pair.path
    pitch = survey.pair.pitch_roll
    if start < pitch < end:
        goal = _goal(survey.at(survey.through(pitch)), pitch)
        found["pitch_pressure"] = replace(goal, aim=replace(goal.aim, at_pitch=True))
    if highest := _highest_pressure(survey):
        found["peak_pressure"] = highest
    if survey.continuous:
        found["least_lag"] = _goal(_best(survey, lambda position: -position.lag))
        found["most_lag"] = _goal(_best(survey, lambda position: position.lag))
    return found


def root_goal(survey: Survey, gear: int) -> Goal:
    """Where the root stress of the pinion (0) or the wheel (1) is highest."""
    position = _best(survey, lambda position: position.roots[gear].max())
    k = int(position.roots[gear].argmax())
    return _goal(position, position.rolls[k], float(position.root_z[gear, k]), gear)


def _goal(
    position: Surveyed, roll: float | None = None, z: float = 0.0, root: int | None = None
) -> Goal:
    engaged = np.asarray(position.within(NEAR).any(axis=1))
    if roll is None:
        return Goal(position, tuple(position.rolls[engaged].tolist()), Aim())
    k = int(np.abs(position.rolls - roll).argmin())
    engaged[k] = True
    aim = Aim(int(engaged[:k].sum()), z, root)
    return Goal(position, tuple(position.rolls[engaged].tolist()), aim)


def _best(survey: Survey, score: Callable[[Surveyed], float]) -> Surveyed:
    best = max(survey.cycle, key=score)
    step = survey.spacing / POSITIONS[survey.p.dimensions]
    for _ in range(_ZOOMS[survey.p.dimensions]):
        step /= 2
        beside = [roll for roll in best.rolls[0] + np.array([-step, step]) if survey.runs(roll)]
        best = max([best, *survey.at_each([survey.through(roll) for roll in beside])], key=score)
    return best


def _highest_pressure(survey: Survey) -> Goal | None:
    """The highest hump of the pressure along the path. A rise that ends on a sharp edge is none."""
    width = survey.spacing / _BINS

    def places(position: Surveyed) -> Floats:
        return position.rolls[:, None] + survey.pair.slope * survey.z - survey.span[0]

    def by_edge(position: Surveyed) -> Mask:
        return position.on_edge | (
            position.near.clear.min(axis=0) < _EDGE_REACH * position.half_width
        )

    bins = np.concatenate([places(position).ravel() for position in survey.cycle]) // width
    pressure = np.concatenate([position.pressure.ravel() for position in survey.cycle])
    on_edge = np.concatenate([by_edge(position).ravel() for position in survey.cycle])
    order = np.lexsort((pressure, bins))
    highest = order[np.diff(bins[order], append=np.inf) > 0]
    # An edge's own zone may be narrower than the steps between positions, so the bins beside it count too.
    beside_edge = np.isin(bins[highest], bins[on_edge][:, None] + (-1, 0, 1))
    top = inner_peak(np.pad(pressure[highest], 1), np.pad(beside_edge, 1))
    if top is None:
        return None
    middle = (bins[highest[top - 1]] + 0.5) * width

    def nearby(position: Surveyed) -> Floats:
        close = (np.abs(places(position) - middle) < 1.5 * width) & ~by_edge(position)
        return np.where(close, position.pressure, 0.0)

    position = _best(survey, lambda position: nearby(position).max())
    k, station = np.unravel_index(nearby(position).argmax(), position.pressure.shape)
    return _goal(position, position.rolls[k], float(survey.z[station]))
