"""How fast a roller spins in its bore, between the friction of its flank and that of the bore."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from cases.srp_drive.model import SrpDrive
from fe.contact.patch import Patch
from fe.elements.faces import gauss_points
from fe.elements.shapes import face_shape
from fe.types import Floats


@dataclass(frozen=True, eq=False)
class Rubbing:
    """The friction `forces` at some `points` of a roller's head, and the moment that its bore and its seat have `held`.

    The cams turn past the generator with the angular velocity `spin`, and the roller about its `axis`.
    """

    forces: Floats
    points: Floats
    spin: Floats
    axis: Floats
    held: float

    @classmethod
    def of(cls, p: SrpDrive, patches: Sequence[Patch], spin: Floats) -> Rubbing:
        """From a roller's patches: on the two cams, in its bore and on its seat."""
        axis = patches[0].contact.master.frame[:, 2]
        forces, points = map(np.concatenate, zip(*map(_pressed, patches[:2]), strict=True))
        moment = sum(
            (patch.nodal * patch.areas) @ np.linalg.norm(np.cross(axis, patch.points), axis=1)
            for patch in patches[2:]
        )
        in_the_bore = p.contact_friction if p.bore_friction is None else p.bore_friction
        return cls(p.contact_friction * forces, points, spin, axis, in_the_bore * float(moment))

    def loss(self, rate: float) -> float:
        """The power that is lost at a rate of spin."""
        speeds = np.linalg.norm(np.cross(self.spin - rate * self.axis, self.points), axis=1)
        return float(self.forces @ speeds) + self.held * abs(rate)

    def free_rate(self) -> float:
        """The rate at which the moments balance, which is that of the least loss. It is 0 if the bore holds."""
        if not self.forces.any():
            return 0.0
        found = minimize_scalar(self.loss, bracket=(-1.0, 1.0))
        return float(found.x) if found.fun < self.loss(0.0) else 0.0


def _pressed(patch: Patch) -> tuple[Floats, Floats]:
    """The normal forces at the Gauss points of a patch, and those points. Near rolling, the slip turns round between nodes."""
    slave = patch.contact.slave
    faces = slave.solid.mesh.regions[patch.contact.slave_region]
    _, points, normals = gauss_points(slave.points, faces)
    local = face_shape(faces.shape[1]).quadrature(6)[0]
    hats = face_shape(faces.shape[1], linear=True)(local)[0]
    nodal = np.zeros(len(slave.points))
    nodal[patch.nodes] = patch.nodal
    forces = (nodal[faces[:, : hats.shape[1]]] @ hats.T) * np.linalg.norm(normals, axis=-1)
    return forces[forces > 0], points[forces > 0]
