"""The kinds of output that a case file can have."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from cases.part.field_names import MOTIONS, STRAINS, STRESSES
from cases.part.outputs.along_a_path import extreme_along, height_of
from cases.part.outputs.amount import Amount
from cases.part.outputs.bolt_force import BoltForce
from cases.part.outputs.contact_force import ContactForce
from cases.part.outputs.contact_length import ContactLength
from cases.part.outputs.eigenvalue import BucklingFactor, Frequency
from cases.part.outputs.extreme import Extreme
from cases.part.outputs.fatigue import FatigueSafety, StressGradient
from cases.part.outputs.heat import HeatFlow, Temperature
from cases.part.outputs.hot_spot import HotSpot
from cases.part.outputs.kind import Output
from cases.part.outputs.linearised import Linearised
from cases.part.outputs.mean import Mean
from cases.part.outputs.narrow_patch import with_overlap, with_scatter
from cases.part.outputs.point import AtPoint
from cases.part.outputs.reaction import Reaction
from cases.part.outputs.reaction_moment import ReactionMoment
from cases.part.outputs.rotation import MeanRotation
from cases.part.outputs.stress_intensity import StressIntensity

if TYPE_CHECKING:
    from cases.part.description import Reading
    from cases.part.fields import Fields
    from cases.part.solve.solved import Solved
    from cases.sampled_value import SampledValue

_BETWEEN_INCREMENTS = (
    0.25  # Of the second difference. A parabola's top is off by at most half as much.
)
OUTPUTS: list[type[Output]] = [
    Temperature,
    HeatFlow,
    StressIntensity,
    FatigueSafety,
    StressGradient,
    Amount,
    BucklingFactor,
    Frequency,
    MeanRotation,
    ReactionMoment,
    Reaction,
    BoltForce,
    ContactForce,
    ContactLength,
    HotSpot,
    Linearised,
    AtPoint,
    Mean,
    Extreme,
]
FIELDS = {name: words for kind in reversed(OUTPUTS) for name, words in kind.FIELDS.items()}
"""All that `of` can name, in words."""


def output_of(reading: Reading, name: str = "") -> Output:
    """The first kind that applies to a reading."""
    return next(output for kind in OUTPUTS if (output := kind(reading, name)).applies())


def is_peak(reading: Reading) -> bool:
    """Whether the place of a reading is sought."""
    return isinstance(output_of(reading), Extreme)


def measure(fields: Fields, name: str, reading: Reading) -> SampledValue:
    """A reading's value on one mesh, and where it comes from. A resultant's range is the change of its value."""
    is_a_field = reading.of in STRESSES | STRAINS | MOTIONS or output_of(reading).READS_A_RANGE
    if fields.pair and not is_a_field:
        first, second = (measure(one, name, reading) for one in fields.pair)
        scale = max(first.scale, second.scale)
        return replace(first, value=first.value - second.value, scale=scale)
    output = output_of(reading, name)
    if reading.during and fields.solved.path:
        return _during(fields)[name].scaled(reading.times)
    if reading.during and not fields.is_estimate:
        each = [output.measure(one) for one in fields.increments]
        return _extreme(each, reading.during).scaled(reading.times)
    return with_overlap(output.measure(fields), fields).scaled(reading.times)


def _during(fields: Fields) -> dict[str, SampledValue]:
    """All extremes along a path with finite sliding. They are read in one pass, since its fields are too large to keep."""
    path, readings = fields.solved.path, fields.meshed.part.readings
    assert path
    if not fields.during:
        outputs = [output_of(one, name) for name, one in readings.items() if one.during]
        each = [[_on_the_way(one, now) for one in outputs] for now in map(type(fields), path)]
        for output, samples in zip(outputs, zip(*each, strict=True), strict=True):
            read = partial(_measured, output, type(fields))
            fields.during[output.name] = extreme_along(path, samples, read, output.reading.during)
    return fields.during


def _measured(output: Output, fields_of: type[Fields], solved: Solved) -> SampledValue:
    return _on_the_way(output, fields_of(solved))


def _on_the_way(output: Output, fields: Fields) -> SampledValue:
    return with_scatter(with_overlap(output.measure(fields), fields), fields, output.unit == "N")


def _extreme(each: Sequence[SampledValue], kind: str) -> SampledValue:
    """The highest, the lowest or the largest of a step's values. Between two increments it may be a little more so."""
    heights = [height_of(one, kind) for one in each]
    top = heights.index(max(heights))
    middle = min(max(top, 1), len(each) - 2)
    left, centre, right = heights[middle - 1 : middle + 2] if len(each) > 2 else (0.0, 0.0, 0.0)
    bend = max(2 * centre - left - right, 0.0)
    is_inside = abs(right - left) < 2 * bend  # The top of the parabola through the three.
    least = max(each[top].least_error, _BETWEEN_INCREMENTS * bend * is_inside)
    return replace(each[top], least_error=least, scale=max(one.scale for one in each))
