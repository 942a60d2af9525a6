"""Springs that tie a part to where an increment began. They stand for damping, and leave no force at rest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fe.analysis.step import State
from fe.constraints.rigid_body_modes import connected_pieces
from fe.constraints.turning import TurningStiffness
from fe.terms.solid import SolidTerm
from fe.types import Floats, Mask

_ROUND = 1e-3  # Of its radius: how far a section's faces may lie from one circle.
_AGAINST_CORNERS = 4.0  # Times the force and the radius, over the number of closed nodes.


@dataclass(frozen=True, eq=False)
class Drag:
    """Springs of some `stiffnesses` (node, 1), and some against the `rolling` of bodies, from the displacement `before`.

    The `steadying` ones are in the tangent alone. They shorten a correction, and leave the solution as it is.
    """

    before: Floats
    stiffnesses: Floats | None = None
    rolling: Sequence[TurningStiffness] = ()
    steadying: Floats | float = 0.0

    def forces(self, displacement: Floats) -> Floats:
        """Their internal forces."""
        motion = displacement - self.before
        nodal = 0 * motion if self.stiffnesses is None else self.stiffnesses * motion
        return sum((one.internal_forces(motion) for one in self.rolling), nodal)


def by_bodies(solid: SolidTerm) -> Floats:
    """Each node's share of its body's volume, over that body's radius of gyration, as (node, 1).

    Times a force, these are springs about as stiff as that force makes a body against rolling.
    """
    basis = solid.gradients.basis
    found = np.zeros(basis.count)
    for cells in (one.cells for one in solid.domains):
        weights, rows = basis.weights[cells], basis.rows[cells]
        places = basis.at[cells].reshape(weights.size, -1)
        radius = np.sqrt(np.trace(np.cov(places.T, aweights=weights.ravel(), ddof=0)))
        shares = np.repeat(weights.sum(axis=1) / weights.sum() / rows.shape[1], rows.shape[1])
        found += np.bincount(rows.ravel(), shares, basis.count) / radius
    return found[:, None]


def against_drifting(state: State) -> Floats:
    """The springs `by_bodies` of the contact force, on the rubber that only contact holds.

    With no friction a ring is free to roll, and in a straight bore to slide. A correction would move it far, and spoil its volume.
    """
    system, contact, solid = state.held.system, state.sliding, state.step.solid
    assert system and contact
    is_loose = np.zeros((len(state.displacement), 1))
    for nodes in (solid.gradients.basis.rows[one.cells] for one in solid.domains if one.is_rubber):
        is_loose[nodes] = np.isin([node for node, _ in system.anchors], nodes).any()
    force = float(np.abs(contact.pressure).sum())
    if solid.gradients.is_ring:  # Its hoop stiffness holds it across the axis.
        is_loose = is_loose * (0.0, 1.0)
    return force * is_loose * by_bodies(solid) if is_loose.any() else is_loose


def against_rolling(state: State) -> list[TurningStiffness]:
    """A spring for each free ring of round section that has no friction, such as an O-ring.

    Such a section turns almost freely, and on a mesh it would rock from one corner to the next. The spring is
    a little stiffer than that effect, and like it tends to zero as the mesh is refined.
    """
    system, contact = state.held.system, state.sliding
    assert system and contact
    if not state.step.solid.gradients.is_ring:
        return []
    count, piece = connected_pieces(system.mesh, ())
    is_held = np.asarray(system.constraints.idle.any(axis=1))
    free = (piece == k for k in range(count) if not is_held[piece == k].any())
    return [spring for own in free if (spring := _spring(state, own))]


def _spring(state: State, own: Mask) -> TurningStiffness | None:
    contact = state.sliding
    assert contact
    nodes, stiffness = [], 0.0
    for pair, forces in zip(
        contact.contacts.pairs, contact.contacts.split(contact.pressure), strict=True
    ):
        for faces in (side.faces for side in (pair.slave, pair.master) if own[side.faces[0, 0]]):
            if pair.contact.friction:
                return None
            nodes.append(faces.ravel())
            stiffness += _AGAINST_CORNERS * forces.sum() / max((forces > 0).sum(), _AGAINST_CORNERS)
    if not stiffness > 0:
        return None
    points = pair.points[np.concatenate(nodes)]
    fit = np.column_stack([2 * points, np.ones(len(points))])
    centre = np.linalg.lstsq(fit, (points**2).sum(axis=1))[0][:2]
    radii = np.linalg.norm(points - centre, axis=1)
    if np.ptp(radii) > _ROUND * min(radii.mean(), np.ptp(points, axis=0).max()):
        return None
    shares = own[:, None] * by_bodies(state.step.solid)
    places = pair.points + state.displacement
    arms = places - (shares * places).sum(axis=0) / shares.sum()
    weights = shares * arms[:, ::-1] * (-1, 1) / (shares * arms**2).sum()
    return TurningStiffness(weights[None], np.array([[stiffness * radii.mean() / 2]]))
