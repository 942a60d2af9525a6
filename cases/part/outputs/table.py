"""The kinds of output that a case file can have."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from cases.part.field_names import MOTIONS, STRAINS, STRESSES
from cases.part.outputs.bolt_force import BoltForce
from cases.part.outputs.contact_force import ContactForce
from cases.part.outputs.contact_length import ContactLength
from cases.part.outputs.eigenvalue import BucklingFactor, Frequency
from cases.part.outputs.extreme import Extreme
from cases.part.outputs.hot_spot import HotSpot
from cases.part.outputs.kind import Output
from cases.part.outputs.linearised import Linearised
from cases.part.outputs.mean import Mean
from cases.part.outputs.point import AtPoint
from cases.part.outputs.reaction import Reaction
from cases.part.outputs.reaction_moment import ReactionMoment
from cases.part.outputs.rotation import MeanRotation

if TYPE_CHECKING:
    from cases.part.description import Reading
    from cases.part.fields import Fields
    from cases.part.outputs.measure import Measure

OUTPUTS: list[type[Output]] = [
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


def measure(fields: Fields, name: str, reading: Reading) -> Measure:
    """A reading's value on one mesh, and where it comes from. A resultant's range is the change of its value."""
    if fields.pair and reading.of not in STRESSES | STRAINS | MOTIONS:
        first, second = (measure(one, name, reading) for one in fields.pair)
        scale = max(first.scale, second.scale)
        return replace(first, value=first.value - second.value, scale=scale)
    return output_of(reading, name).measure(fields).scaled(reading.times)
