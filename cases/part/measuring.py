"""One reading of the fields on one mesh."""

from __future__ import annotations

from collections.abc import Callable

from cases.part.description import CONTACT_FORCES, REACTIONS, Reading
from cases.part.fields import Fields
from cases.part.outputs.contact_length import contact_length
from cases.part.outputs.extreme import extreme
from cases.part.outputs.forces import contact_force, contact_resultant, reaction
from cases.part.outputs.linearised import linearised
from cases.part.outputs.mean import mean
from cases.part.outputs.measure import Measure
from cases.part.outputs.point import at_point

__all__ = ["Measure", "measure"]
Output = Callable[[Fields, str, Reading], Measure]
_OF_THEIR_OWN: dict[str, Output] = {
    "contact_length": contact_length,
    "contact_force": contact_force,
    **dict.fromkeys(CONTACT_FORCES, contact_resultant),
    **dict.fromkeys(REACTIONS, reaction),
}


def measure(fields: Fields, name: str, reading: Reading) -> Measure:
    """The value, and where it comes from."""
    return _output(reading)(fields, name, reading).scaled(reading.times)


def _output(reading: Reading) -> Output:
    if reading.of in _OF_THEIR_OWN:
        return _OF_THEIR_OWN[reading.of]
    if reading.along is not None:
        return linearised
    if reading.at is not None:
        return at_point
    return mean if reading.take == "mean" else extreme
