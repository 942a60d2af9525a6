"""A part's fields body by body, as the figures and the saved fields take them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cases.part.fields import Fields
from fe.analysis.eigenvalues import Mode
from fe.body import Body
from fe.solution import BodyState, Solution
from fe.types import Floats

_LEAST_IN_PLANE = 0.1  # Of a mode. One that twists a ring shows nothing on its section.


def by_body(
    fields: Fields, mode: Mode | None = None, others: Mapping[str, Floats] | None = None
) -> Solution:
    """A solution with a state for each body, which carries the fields and some `others`, or a `mode`, into figures."""
    moved = fields.solved.displacement
    if mode is not None:
        moved = mode.shape[fields.meshed.node_map, : fields.mesh.dimension]
        moved = moved / max(np.linalg.norm(moved, axis=1).max(), _LEAST_IN_PLANE)
    others = dict(others or {})
    if not fields.pair and fields.meshed.heat:
        others["temperature"] = fields.meshed.heat.temperature
    states = dict[str, BodyState]()
    mesh = fields.mesh
    for k, piece in enumerate(fields.solved.structure.pieces):
        own = mesh.body == k
        name = fields.meshed.name_of(k)
        name = name if name not in states else f"{name} {k + 1}"
        regions = {
            key: found.rows[own[found.rows[:, 0]]] - own.argmax()
            for key, found in fields.meshed.regions.items()
            if len(found.faces)
        }
        solid = replace(piece.solid, mesh=replace(piece.solid.mesh, regions=regions))  # type: ignore[type-var]
        whole = fields.solved.state
        states[name] = BodyState(
            Body(name, solid),
            moved[own],
            whole.reactions[piece.nodes],
            whole.forces[piece.nodes],
            recovered=fields.stress[own],
            pressure=fields.pressure[own],
            others={key: values[own] for key, values in others.items()},
        )
    return Solution(states, [], {}, {})
