"""The check that a hold on a cylinder does not clamp what a bearing would let tilt."""

from __future__ import annotations

import numpy as np

from cases.part.adapt.findings import Findings
from cases.part.checks.finding import Finding
from cases.part.fields import Fields

_LARGE_LEVER = 0.5  # Of the seat's length. A force so far from its middle acts outside it.
_SLIGHT = 0.02  # Of the part's forces times its size. A smaller moment changes little.


def check_clamped_seats(findings: Findings, fields: Fields) -> Finding:
    """One seat alone must take the moment. Beside another support, it may be a bearing."""
    layout = fields.layout
    held = dict.fromkeys(
        support.on
        for support in layout.part.supports
        if support.hold and not support.compression_only
    )
    if fields.mesh.dimension == 2 or len({support.on for support in layout.part.supports}) < 2:
        return Finding()
    loads = np.linalg.norm(fields.solved.state.forces.sum(axis=0)) * fields.mesh.extent
    warnings = []
    for name in held:
        region = layout.regions[name]
        surfaces = [
            layout.selector.surface(tag) for tag in np.unique(fields.mesh.tag[region.faces])
        ]
        if not surfaces or any(surface.kind != "cylinder" for surface in surfaces):
            continue
        axis = surfaces[0].axis
        length = np.ptp(fields.mesh.points[region.nodes] @ axis)
        moment = float(np.linalg.norm(np.cross(fields.reaction_moment(name), axis)))
        lever = _LARGE_LEVER * length * np.linalg.norm(fields.reactions[name])
        if loads and moment > max(lever, _SLIGHT * loads):
            warnings.append(
                f"The support {name} clamps its cylinder, with a bending moment of {moment / 1000:.3g} N·m. "
                "A bearing or a pin would let it tilt: for that, write pinned in place of hold."
            )
    return Finding(warnings)
