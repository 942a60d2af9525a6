"""The forces of supports and of contacts."""

from __future__ import annotations

import numpy as np

from cases.part.description import Reading
from cases.part.fields import Fields, of_vector
from cases.part.outputs.measure import Measure
from cases.part.outputs.places import contacts_of, faces_of
from geometry.part import Floats

ROUND_OFF = 1e-9
"""Of all the forces on the part. A smaller resultant is zero."""
_LIKE_THE_RESULTANT = 0.01  # ∫p dA may differ from the resultant by this share, with no note.


def reaction(fields: Fields, name: str, reading: Reading) -> Measure:
    """The force of a support on the part."""
    return _component(fields, reading, fields.reactions[str(reading.on)])


def contact_force(fields: Fields, name: str, reading: Reading) -> Measure:
    """The integral of the contact pressure, ∫p dA, which gives the force of friction."""
    patches = fields.solved.joint.patches
    load = sum(patches[k].load for k in contacts_of(fields.layout, name, reading))
    resultant = float(np.linalg.norm(_resultant(fields, name, reading)))
    notes = []
    if load - resultant > _LIKE_THE_RESULTANT * load and reading.times == 1:
        notes.append(
            f"{name} is the integral of the contact pressure, and no resultant. The resultant there is "
            f'{resultant:.5g} N: read its parts with of = "contact_force_x" and so on.'
        )
    return Measure(load, load, notes=notes)


def contact_resultant(fields: Fields, name: str, reading: Reading) -> Measure:
    """One component of the force of contact on a region or a body, friction included."""
    return _component(fields, reading, _resultant(fields, name, reading))


def _resultant(fields: Fields, name: str, reading: Reading) -> Floats:
    """Of a contact that has both its sides in the region, the side that carries the pressure counts."""
    layout = fields.layout
    state = fields.solved.state
    own = faces_of(layout, reading)
    faces = []
    for k in contacts_of(layout, name, reading):
        slave, master = (np.intersect1d(side, own) for side in layout.sides[k])
        faces.append(slave if len(slave) else master)
    nodes = np.unique(layout.joint[layout.mesh.faces[np.concatenate(faces)]])
    forces = state.forces if state.loads is None else state.forces - state.loads
    total = forces[nodes].sum(axis=0)
    return np.asarray(total * (0, 1) if layout.part.analysis == "axisymmetric" else total)


def _component(fields: Fields, reading: Reading, force: Floats) -> Measure:
    state = fields.solved.state
    scale = max(
        float(np.linalg.norm(forces, axis=1).sum()) for forces in (state.forces, state.reactions)
    )
    value = float(of_vector(reading.of, force))
    return Measure(value if abs(value) > ROUND_OFF * scale else 0.0, scale)
