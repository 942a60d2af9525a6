"""What the mesh of a solid, away from where its values are read, may leave in them.

The error of a displacement is about that of the strain energy, and so is what a stress suffers from
distant elements. Where that is small it goes into every error bar, and refinement does not chase it.
"""

from __future__ import annotations

from cases.part.field_names import MOTIONS, STRESSES
from cases.part.fields import Fields

_SAFETY = 2.0  # Times the energy's error. Displacements have shown up to 1.7 times as much.
_SETTLED = 0.9  # Of the target.


def settled_error(fields: Fields, target: float) -> float | None:
    """The relative error that the far field may leave in each value. None unless that is within the target."""
    readings = fields.layout.part.readings.values()
    if not (_is_estimated(fields) and all(one.of in (*STRESSES, *MOTIONS) for one in readings)):
        return None
    error = _SAFETY * float(fields.energy_errors.sum())
    return error if error < _SETTLED * target else None


def displacement_error(fields: Fields) -> float:
    """The least relative error of a displacement, however little it changes from mesh to mesh.

    It is zero where the part also moves without strain energy, as by heat or with its supports.
    """
    part = fields.layout.part
    is_moved = part.strain_loads or any(one.is_driven() for one in part.support_kinds)
    return float(fields.energy_errors.sum()) if _is_estimated(fields) and not is_moved else 0.0


def _is_estimated(fields: Fields) -> bool:
    """The estimate does not see the error of a contact, of plastic flow or of a mesh file's facets."""
    part = fields.layout.part
    is_linear = not (part.pressing or part.plastic or fields.solved.is_large)
    return part.dimension == 3 and is_linear and fields.mesh.facets is None
