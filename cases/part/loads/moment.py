"""A moment that is spread as in a beam or a round shaft."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cases.part.keys import Key, Shape, in_words
from cases.part.loads.kind import SurfaceLoad
from geometry.errors import Impossible

if TYPE_CHECKING:
    from fe.elements.basis import Basis
    from fe.types import Floats


class Moment(SurfaceLoad):
    """The traction a × r, with r from the region's centroid.

    On a piece of a symmetric section, r is from the point on the whole section's axis that it is `about`.
    """

    KEY = Key(
        "moment",
        Shape.AXIAL,
        "N·m",
        "About the region's centroid, spread as in a beam or a round shaft",
        "[0, 0, 50]",
        scale=1000,
    )
    FOLLOWS = True

    def traction(self, faces: Basis) -> Floats:
        """The traction that is linear over the region, with exactly this moment."""
        dimension = faces.at.shape[2]
        at = np.pad(faces.at, ((0, 0), (0, 0), (0, 3 - dimension)))
        per_area = (
            self._about_centroid(faces, at) if self.about is None else self._on_a_piece(faces, at)
        )
        return np.asarray(per_area[..., :dimension] / faces.weights.sum())

    def _about_centroid(self, faces: Basis, at: Floats) -> Floats:
        """The moment of a × r is J·a, for the region's inertia J."""
        moment = np.array(self.value, float)
        arms = at - faces.mean(at)
        second = faces.mean(arms[..., :, None] * arms[..., None, :])
        inertia = np.trace(second) * np.eye(3) - second
        turn = np.linalg.lstsq(inertia, moment, rcond=1e-9)[0]
        if np.linalg.norm(inertia @ turn - moment) > 1e-6 * np.linalg.norm(moment):
            raise Impossible(
                f"[[loads]] on {self.on}",
                "has no lever about the moment's axis: put the moment on a face",
            )
        return np.cross(turn, arms)

    def _on_a_piece(self, faces: Basis, at: Floats) -> Floats:
        assert faces.normals is not None
        facing = np.pad(faces.mean(faces.normals), (0, 3 - faces.at.shape[2]))
        facing /= np.linalg.norm(facing)
        arms = at - np.array(self.about)
        arms -= (arms @ facing)[..., None] * facing
        size = np.linalg.norm(self.value)
        turn = np.cross(np.array(self.value) / size, arms)
        return np.asarray(size * turn / faces.mean((turn**2).sum(axis=2)))

    def arrows(self, points: Floats, normals: Floats) -> tuple[str, Floats]:
        """Arrows round its axis."""
        arms = np.pad(points - points.mean(axis=0), ((0, 0), (0, 3 - points.shape[1])))
        return f"{np.linalg.norm(self.value) / 1000:.6g} N·m", np.cross(self.value, arms)

    def words(self, dimension: int) -> str:
        """The load in words, in N·m."""
        return f"a moment of {in_words(self.value, 1000)} N·m, spread as in a beam"
