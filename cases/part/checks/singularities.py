"""The singular places that no value was found at, but that bear on one."""

from __future__ import annotations

from cases.part.adapt.findings import Findings
from cases.part.adapt.singularities import corners
from cases.part.checks.finding import Finding
from cases.part.field_names import STRESSES
from cases.part.fields import Fields


def check_singularities(findings: Findings, fields: Fields) -> Finding:
    """A corner may overtake a body's peak on a far finer mesh, and a part may sink onto a point."""
    layout = fields.layout
    searched = [
        name
        for name, reading in layout.part.readings.items()
        if reading.is_peak
        and reading.of in STRESSES
        and reading.on not in layout.regions
        and name not in findings.singular
        and name not in findings.only_tested
    ]
    sharp = corners(fields)
    warnings = []
    if searched and sharp:
        place = layout.where(fields.mesh.points[sharp[0].nodes[0]])
        warnings.append(
            f"{', '.join(searched)} is the peak apart from {sharp[0].cause}, at {place}"
            f"{' and elsewhere' if len(sharp) > 1 else ''}. The stress there is lower on these meshes, but may be singular."
        )
    warnings += [
        f"The part sinks without end onto {corner.cause}, as the mesh is refined. Stresses then converge slowly, and their bars are widened. {corner.mend}."
        for corner in sharp
        if corner.sinks
    ]
    return Finding(warnings)
