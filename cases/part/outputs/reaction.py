"""The force of a support on the part."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cases.part.field_names import (
    REACTIONS,
)
from cases.part.keys import Refused
from cases.part.outputs.kind import Output
from cases.sampled_value import SampledValue
from fe.post.measures import of_vector

if TYPE_CHECKING:
    from cases.part.description import Description, Reading
    from cases.part.fields import Fields
    from fe.types import Floats

ROUND_OFF = 1e-9
"""Of all the forces on the part. A smaller resultant is zero."""
_OF_THERMAL_FORCE = (
    0.01  # Of that which would stop the expansion. Free expansion has none to judge by.
)


class Reaction(Output):
    """The resultant of the supports on one region, or a component of it."""

    FIELDS = REACTIONS
    MEANING = "The force of the supports `on` a region"

    @property
    def unit(self) -> str:
        """Newtons."""
        return "N"

    def check(self, part: Description) -> None:
        """Refuse a region that has no support."""
        if self.reading.on not in [support.on for support in part.supports]:
            raise Refused('a reaction needs on = "NAME", the region of a support')
        for case in self.reading.between or (self.reading.case,):
            if self.reading.on not in [support.on for support in part.under(case).supports]:
                raise Refused(
                    f"{self.reading.on} is not held in the load case {case}, so it has no reaction there"
                )

    def measure(self, fields: Fields) -> SampledValue:
        """The sum of the nodal reactions."""
        return force_measure(fields, self.reading, fields.reactions[str(self.reading.on)])


def force_measure(fields: Fields, reading: Reading, force: Floats) -> SampledValue:
    """A force's size or component, which is judged beside all the forces on the part."""
    states = [one.solved.state for one in (*fields.worst_states, *fields.steps)]
    every = [forces for state in states for forces in (state.forces, state.reactions)]
    if fields.solved.sliding:  # A slender arm's clamp has nodal forces far over their sum.
        every = [state.forces for state in states]
    scale = max(float(np.linalg.norm(forces, axis=1).sum()) for forces in every)
    scale = max(scale, _OF_THERMAL_FORCE * fields.thermal_stress * fields.meshed.section_area)
    value = float(of_vector(reading.of, force))
    return SampledValue(value if abs(value) > ROUND_OFF * scale else 0.0, scale)
