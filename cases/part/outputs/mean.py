"""The mean of a field over a region or a body."""

from __future__ import annotations

import numpy as np

from cases.part.description import CONTACTS, Reading
from cases.part.fields import Fields
from cases.part.loading import Spread, width
from cases.part.outputs.measure import Measure, no_nodes
from cases.part.outputs.places import contacts_of, nodes_of
from fe.shapes import physical_gradients, shape
from geometry.part import Floats, Indices


def mean(fields: Fields, name: str, reading: Reading) -> Measure:
    """By area on a region, and by volume in a body. A contact pressure's is over the facing areas."""
    layout = fields.layout
    values = fields.nodal(reading.of)
    nodes = nodes_of(layout, name, reading)
    is_region = reading.on in layout.regions
    if reading.of in CONTACTS:
        patches = [fields.solved.joint.patches[k] for k in contacts_of(layout, name, reading)]
        area = sum(float(patch.areas.sum()) for patch in patches)
        value = sum(patch.load for patch in patches) / area
    elif is_region:
        spread = Spread(layout.part, fields.mesh.points, layout.regions[str(reading.on)].rows)
        if not spread.weights.any():  # On the axis of an axisymmetric part.
            spread.weights = np.ones(spread.weights.shape)
        value = float(spread.mean(values[spread.rows] @ spread.values.T))
    else:
        value = _by_volume(fields, nodes, values)
    return Measure(value, fields.scale_of(reading.of), rivals=nodes if is_region else no_nodes())


def _by_volume(fields: Fields, nodes: Indices, values: Floats) -> float:
    mesh = fields.mesh
    cells = mesh.cells[np.isin(mesh.cells[:, 0], nodes)]
    local, weights = shape(mesh.kind).quadrature()
    shares, gradients = shape(mesh.kind)(local)
    volume = physical_gradients(mesh.points[cells], gradients)[1] * weights
    volume *= width(fields.layout.part, shares @ mesh.points[cells])
    return float((volume * (values[cells] @ shares.T)).sum() / volume.sum())
