"""Whether the mesh of a solid is fine enough already, away from where its values are read.

The error of a displacement is about that of the strain energy, and so is what a stress suffers from
distant elements. Where that is small it goes into the error bars, and refinement does not chase it.
"""

from __future__ import annotations

from cases.part.field_names import MOTIONS, STRESSES
from cases.part.fields import Fields

_SAFETY = 2.0  # Times the energy's error. Displacements have shown up to 1.7 times as much.
_SETTLED = 0.9  # Of the target.


def settled_error(fields: Fields, target: float) -> float | None:
    """The relative error that the far field may leave in each value. None unless that is within the target.

    The estimate does not see the error of a contact, of plastic flow, of a mode or of a mesh file's facets.
    """
    part = fields.layout.part
    is_seen = all(reading.of in (*STRESSES, *MOTIONS) for reading in part.readings.values())
    is_linear = not (part.pressing or part.plastic or fields.solved.is_large)
    if not (part.dimension == 3 and is_seen and is_linear and fields.mesh.facets is None):
        return None
    error = _SAFETY * float(fields.energy_errors.sum())
    return error if error < _SETTLED * target else None
