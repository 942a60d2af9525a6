"""The largest or the least value of a field, over a region or a body."""

from __future__ import annotations

from cases.part.description import MOTIONS, STRESSES, Reading
from cases.part.fields import Fields, of_stress
from cases.part.outputs.measure import Measure, no_nodes
from cases.part.outputs.places import nodes_of
from cases.part.outputs.ridge import ridge_height

CANDIDATE_SHARE = 0.85
"""A place with this share of the peak may prove the higher on a finer mesh."""


def extreme(fields: Fields, name: str, reading: Reading) -> Measure:
    """At the nodes. The candidate peaks are kept, so that the next mesh is finer at each."""
    nodes = nodes_of(fields.layout, name, reading)
    sign = 1 if reading.take == "max" else -1
    values = sign * fields.nodal(reading.of)[nodes]
    is_candidate = values >= values.max() - (1 - CANDIDATE_SHARE) * abs(values.max())
    candidates = nodes[is_candidate]
    if reading.of in STRESSES:
        values[is_candidate] = sign * of_stress(reading.of, fields.smoothed(candidates))
    top = nodes[[values.argmax()]]
    error = fields.error_at(top) if reading.of in STRESSES else 0.0
    height = float(values.max())
    if error and fields.mesh.dimension == 3:
        points, sizes = fields.mesh.points[candidates], fields.mesh.node_sizes[candidates]
        height = ridge_height(points, values[is_candidate], sizes, error)
    return Measure(
        sign * height,
        fields.scale_of(reading.of),
        top,
        no_nodes() if reading.of in MOTIONS else candidates,
        error,
        places=fields.mesh.points[top],
    )
