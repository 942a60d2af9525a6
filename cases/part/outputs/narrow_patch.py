"""The errors of a value with finite sliding, where a patch is narrower than its faces."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from cases.part.fields import Fields
    from cases.sampled_value import SampledValue

_BY_OVERLAP = 3.0  # Times the overlap's share of the work. It also turns the force on a round face.
_FEW_PRESSED = 12  # Nodes, on both sides.
_SHARP, _FACES_FROM_AN_EDGE = 0.1, 3  # Radians, and a count.


def with_overlap(sample: SampledValue, fields: Fields) -> SampledValue:
    """Only a mean gap is closed, so the bodies overlap a little, and are strained less. Loads alone strain them the same."""
    contact, solved = fields.solved.sliding, fields.solved
    part = fields.meshed.part
    is_forced = part.has_initial_strain or any(one.is_driven() for one in part.support_kinds)
    if not contact or not (is_forced or any(pair.overlap for pair in part.unilateral)):
        return sample
    lost = contact.pressure @ np.concatenate([one.dips for one in contact.mortars])
    springs = solved.structure.system.spring_forces(contact.displacement)
    work = abs(np.vdot(solved.response.forces + springs, contact.displacement))
    share = min(_BY_OVERLAP * lost / work, 1.0) if lost > 0 else 0.0
    return replace(sample, least_error=max(sample.least_error, share * abs(sample.value)))


def with_scatter(sample: SampledValue, fields: Fields, is_a_force: bool) -> SampledValue:
    """Where few nodes press, the force turns in steps from one to the next. So an extreme needs a much finer mesh there.

    Beside a sharp edge the dent under them is lopsided. It turns their force by about the pressure over the modulus.
    """
    pressed, contact = fields.pressed.nonzero()[0], fields.solved.sliding
    if not contact or fields.mesh.dimension == 3 or len(pressed) > _FEW_PRESSED:
        return sample
    sample = replace(sample, steep=sample.steep if len(sample.steep) else pressed)
    if not _is_at_a_sharp_edge(fields):
        return sample
    turns = contact.pressure / (contact.contacts.law.stiffnesses * contact.contacts.sizes)
    turned = is_a_force * float(contact.pressure @ turns)
    return replace(sample, slow=True, least_error=max(sample.least_error, turned))


def _is_at_a_sharp_edge(fields: Fields) -> bool:
    """Whether a plane contact presses within a few faces of one. Its force then scatters from mesh to mesh."""
    faces, is_near = fields.mesh.faces, fields.pressed.copy()
    for _ in range(_FACES_FROM_AN_EDGE):
        is_near[faces[is_near[faces].any(axis=1)]] = True
    return bool(is_near[fields.mesh.sides[0][fields.meshed.turns < -_SHARP]].any())
