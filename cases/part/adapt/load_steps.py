"""The increments of a part whose values depend on its history, and the error that they leave.

With small sliding and one step, they grow in number with the mesh, so the error bar of the meshes covers them. Else
each mesh takes the same few. The error of that hardly depends on the mesh. So it is found on the first, from two
finer series, and taken from the values of all. A large one at large strain, as in a neck, does depend on the mesh.
Each finer mesh is then solved in both the usual and twice the increments.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from cases.error_bars import remeshing
from cases.part.description import Description
from cases.part.fields import Fields
from cases.part.outputs.linearised import at_the_worse_end
from cases.part.outputs.table import measure
from cases.sampled_value import SampledValue

_FIRST_INCREMENTS = 6  # With contact.
_MORE_INCREMENTS = 3  # On each finer mesh.
_OF_A_STEP = 4  # Of a history, or of a flow at large strain.
_WATCHED = 12  # The same, where an extreme during a step is read.
_WATCHED_SLIDE = 6  # The same with finite sliding, which takes more near an extreme.
_NEGLIGIBLE = 1e-4  # Of a value. After so small a change, no finer series is solved.
_OF_A_SLIDE = 0.25  # The same with finite sliding, of the target. Its series cost far more.
_FINER_SERIES = 2, 4  # Times the increments. The error is of first order in their length.
_LARGE = 0.5  # Of the error that a value is allowed.
_OF_HALVING = 0.25  # Of a correction that comes of only two series.
_BY_MESH = 0.2  # Of the correction, or of the change that finer meshes make, if that is more.


@dataclass(frozen=True)
class StepError:
    """What infinitely many increments would add to a value, and the `bar` of that."""

    correction: float = 0.0
    bar: float = 0.0

    def margin(self, change_by_mesh: float) -> float:
        """The bar, with how far the correction may differ on a mesh that changed the value by so much."""
        size = abs(self.correction)
        return self.bar + min(size, _BY_MESH * max(size, abs(change_by_mesh)))


def increments_on(part: Description, mesh: int, is_large: bool = False) -> int:
    """The number of increments of each step, on the mesh of this number."""
    if part.steps:
        is_watched = any(reading.during for reading in part.readings.values())
        is_linear = not (part.plastic or part.unilateral or is_large)
        if is_large and part.unilateral:
            return _WATCHED_SLIDE if is_watched else _OF_A_STEP
        return 1 if is_linear else _WATCHED if is_watched else _OF_A_STEP
    if part.unilateral and is_large:
        return _OF_A_STEP
    if part.unilateral:
        return _FIRST_INCREMENTS + _MORE_INCREMENTS * mesh
    return _OF_A_STEP if is_large and part.plastic else 1


def step_errors(fields: Fields, target: float) -> dict[str, StepError]:
    """The error of each quantity, in a part that has flowed or slipped."""
    solved = fields.solved
    flow = solved.state.plastic_strain
    has_flowed = flow is not None and flow.any()
    if not (
        solved.finer
        and fields.meshed.part.readings
        and (has_flowed or fields.meshed.part.has_friction)
    ):
        return {}
    paths = [one.end.path for one in solved.steps]
    if solved.path and not any(path and path.has_a_history for path in paths):
        return {}
    readings = fields.meshed.part.readings
    series = {name: [measure(fields, name, reading)] for name, reading in readings.items()}
    for times in _FINER_SERIES:
        finer = Fields(solved.finer(times))
        for name, reading in readings.items():
            series[name] = at_the_worse_end([*series[name], measure(finer, name, reading)], reading)
        jumps = any(path and path.jumps for path in paths)
        if solved.path and (slight := _slight(series, math.inf if jumps else target)):
            return slight
        if all(
            abs(one[-1].value - one[0].value) <= _NEGLIGIBLE * remeshing.size(one[0])
            for one in series.values()
        ):
            break
    found = {}
    for name, samples in series.items():
        few, more, most = (samples[k].value for k in (0, -2, -1))
        found[name] = StepError(2 * most - more - few, abs(most - more) / 2)
    return found


def _slight(series: Mapping[str, list[SampledValue]], target: float) -> dict[str, StepError]:
    """The errors as bars alone, if twice the increments have changed all values little beside a `target`.

    Past a jump the error has no order, so any change counts as little. The search for an extreme has a bar already.
    """
    found = {}
    for name, (first, *others) in series.items():
        change = abs(others[-1].value - first.value) - max(
            first.least_error, others[-1].least_error
        )
        if change > _OF_A_SLIDE * target * remeshing.size(first):
            return {}
        found[name] = StepError(0.0, 2 * max(change, 0.0))
    return found


def depend_on_the_mesh(
    fields: Fields, errors: Mapping[str, StepError], last: Mapping[str, SampledValue], target: float
) -> bool:
    """Whether the `errors` of some samples are large, and at large strain."""
    is_large_strain = fields.solved.is_large and not fields.solved.sliding
    return is_large_strain and any(
        abs(one.correction) > _LARGE * remeshing.allowed(last[name], target)
        for name, one in errors.items()
    )


def by_halving(fields: Fields) -> dict[str, StepError]:
    """The error of each quantity, from one more solution in half the increments."""
    if not fields.solved.finer:
        return {}
    halved = Fields(fields.solved.finer(0.5))
    return {name: _by_halving(halved, fields, name) for name in fields.meshed.part.readings}


def _by_halving(halved: Fields, fields: Fields, name: str) -> StepError:
    reading = fields.meshed.part.readings[name]
    few, more = at_the_worse_end([measure(one, name, reading) for one in (halved, fields)], reading)
    correction = more.value - few.value
    return StepError(correction, _OF_HALVING * abs(correction))
