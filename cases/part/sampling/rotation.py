"""A region's mean rotation: that of the rigid motion which fits its displacement best."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cases.part.loads.moment import Moment
from fe.post.rotation import best_rotation
from fe.terms.loads import nodal_forces
from geometry.errors import Impossible

if TYPE_CHECKING:
    from cases.part.named_regions import Layout
    from fe.elements.basis import Basis
    from fe.types import Floats

_NO_LEVER = 1e-9  # Of the largest moment of area.


def rotation_weights(layout: Layout, region: str, axis: str, key: str) -> Floats:
    """The nodal forces of a unit moment. Their work is the small mean rotation. `key` places a refusal."""
    faces = layout.region_basis(region)
    try:
        traction = Moment(region, np.eye(3)["xyz".index(axis)]).traction(faces)
    except Impossible:
        raise Impossible(key, f"{region} has no lever about {axis}: choose a face") from None
    return nodal_forces(faces, traction)


def large_rotation(layout: Layout, region: str, displacement: Floats) -> Floats:
    """The rotation vector in radians, of up to half a turn."""
    faces = layout.region_basis(region)
    displaced = faces.at + faces.values @ displacement[faces.rows]
    return np.asarray(best_rotation(faces, displaced).as_rotvec())


def turning_weights(faces: Basis) -> Floats:
    """The same weights about each axis of the analysis, as (axis, node, direction). A line has none about itself."""
    dimension = faces.at.shape[2]
    arms = np.pad(faces.at - faces.mean(faces.at), ((0, 0), (0, 0), (0, 3 - dimension)))
    second = faces.mean(arms[..., :, None] * arms[..., None, :])
    turns = np.linalg.pinv(np.trace(second) * np.eye(3) - second, _NO_LEVER) / faces.weights.sum()
    return np.array(
        [
            nodal_forces(faces, np.cross(turn, arms)[..., :dimension])
            for turn in turns[-1 if dimension == 2 else 0 :]
        ]
    )
