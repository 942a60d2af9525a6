"""The check that displacements are small."""

from __future__ import annotations

import numpy as np

from cases.part.adapt.loop import Findings
from cases.part.checks.finding import Finding
from cases.part.fields import Fields

_LARGE_MOTION = 0.05  # Of the part's size.


def check_deflection(findings: Findings, fields: Fields) -> Finding:
    """Beside the part's size."""
    moved = np.ptp(fields.solved.displacement, axis=0).max()
    if moved <= _LARGE_MOTION * fields.mesh.extent:
        return Finding()
    return Finding(
        [
            f"The part deforms by {moved:.3g} mm, which is not small beside its size. FE takes it to be small."
        ]
    )
