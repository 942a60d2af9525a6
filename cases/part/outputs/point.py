"""A field at a point."""

from __future__ import annotations

import numpy as np

from cases.part.description import CONTACTS, STRESSES, Reading
from cases.part.fields import Fields, of_stress, of_vector
from cases.part.outputs.measure import Measure, no_nodes
from cases.part.outputs.places import in_bodies_of, require_one_body, spot_at
from geometry.freeform.rules import IN_PLANE

_LEAST_WEIGHT = 1e-3  # A node with less of the value is not where it was read.


def at_point(fields: Fields, name: str, reading: Reading) -> Measure:
    """Interpolated in the cell that holds it. A point just outside is read on the nearest face."""
    layout = fields.layout
    point = np.array(reading.at, float)
    allowed = in_bodies_of(layout, name, reading)
    require_one_body(layout, name, reading, [point], allowed)
    spot = spot_at(layout, name, point, allowed)
    used = spot.nodes[np.abs(spot.weights) > _LEAST_WEIGHT]
    error = 0.0
    if reading.of in STRESSES:
        value = of_stress(reading.of, np.tensordot(spot.weights, fields.smoothed(spot.nodes), 1))
        error = fields.error_at(used)
    elif reading.of in CONTACTS:
        value = spot.weights @ fields.pressure[spot.nodes]
    else:
        value = of_vector(reading.of, spot.weights @ fields.solved.displacement[spot.nodes])
    notes = []
    if spot.outside > IN_PLANE * fields.mesh.extent:
        nearest = spot.weights @ fields.mesh.points[spot.nodes]
        notes.append(
            f"{name} is read at {layout.where(nearest)} on the surface, since {layout.where(point)} lies outside the part."
        )
    return Measure(
        float(value),
        fields.scale_of(reading.of),
        used,
        spot.nodes if reading.unit == "MPa" else no_nodes(),
        error,
        places=point[None],
        notes=notes,
    )
