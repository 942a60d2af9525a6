"""The rotation that takes some faces most nearly to where they have moved."""

from __future__ import annotations

import numpy as np
from scipy.spatial.transform import Rotation

from fe.elements.basis import Basis
from fe.types import Floats


def best_rotation(faces: Basis, displaced: Floats) -> Rotation:
    """From the `displaced` places of the faces' Gauss points. In the plane it is about z."""
    before, after = (
        np.pad(at - faces.mean(at), ((0, 0), (0, 0), (0, 3 - at.shape[2]))).reshape(-1, 3)
        for at in (faces.at, displaced)
    )
    weights = faces.weights.ravel()
    if displaced.shape[2] == 2:
        sine = weights @ np.cross(before, after)[:, 2]
        cosine = weights @ (before * after).sum(axis=1)
        return Rotation.from_rotvec([0.0, 0.0, np.arctan2(sine, cosine)])
    return Rotation.align_vectors(after, before, weights)[0]
