"""The strain past which a part has no values, so that no finer mesh is worth solving."""

from __future__ import annotations

from cases.part.adapt.singularities import regular_nodes
from cases.part.fields import Fields

LARGEST_STRAIN = 0.1
"""Past this strain, elastic or plastic, values are withheld unless the case chooses its own theory."""
_CLEARLY = 1.5  # Times the limit. A finer mesh will not bring such a strain under it.


def flows_too_far(fields: Fields) -> bool:
    """Whether the plastic strain is clearly past the limit, away from singular points."""
    if not fields.layout.part.plastic:
        return False
    strains = fields.nodal("plastic_strain")[regular_nodes(fields)]
    return bool(strains.max(initial=0.0) > _CLEARLY * LARGEST_STRAIN)
