"""Bolts that are shortened until each carries its preload, and then keep their length.

Shortening a bolt by δ is an initial strain: that of a displacement −δ·s, where the `stretch` s moves
one end of the bolt by 1 along its axis. The bolt's stress is that of u + δ·s. That is exactly a cut
through the shank whose sides overlap by δ, with no cut in the mesh. Its tension is s·K_b·(u + δ·s),
where K_b is the bolt's own stiffness.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fe.analysis.contact_problem import ContactProblem
from fe.contact.friction import solve_friction
from fe.elements.assembly import scatter
from fe.tied_bodies import Structure
from fe.types import Floats

_SLACK = 1e-6  # Of a bolt's own stiffness. With less, only contact resists its shortening.


@dataclass(frozen=True, eq=False)
class Bolt:
    """The number of its `piece` in a structure, its `stretch` at that piece's nodes, and its `preload`."""

    piece: int
    stretch: Floats
    preload: float


class Pretension:
    """The `bolts` of a structure, and what a unit of shortening of each does with no contact."""

    def __init__(self, structure: Structure, bolts: Sequence[Bolt]) -> None:
        self.bolts = bolts
        self.preloads = np.array([bolt.preload for bolt in bolts])
        pieces = [structure.pieces[bolt.piece] for bolt in bolts]
        pulls = [
            piece.solid.integrator.internal_forces(bolt.stretch)
            for piece, bolt in zip(pieces, bolts, strict=True)
        ]
        count = len(structure.mesh.points)
        forces = np.array(
            [scatter(piece.nodes, pull, count) for piece, pull in zip(pieces, pulls, strict=True)]
        )
        solutions = [structure.solve(-pull) for pull in forces]
        self.displacements, self.reactions = np.swapaxes(solutions, 0, 1)
        own = np.array(
            [
                [np.vdot(pull, one.stretch) if one.piece == bolt.piece else 0.0 for one in bolts]
                for bolt, pull in zip(bolts, pulls, strict=True)
            ]
        )
        stiffness = own + np.tensordot(forces, self.displacements, ((1, 2), (1, 2)))
        self.stiffnesses, self.combinations = np.linalg.eigh((stiffness + stiffness.T) / 2)
        self.is_slack = self.stiffnesses < _SLACK * own.diagonal().min()

    def shortenings(self, contacts: ContactProblem | None = None) -> Floats:
        """The δ of each bolt. The gaps of the `contacts` are changed by what those open.

        A slack combination of bolts is one more rigid motion, and a stiff one is condensed away.
        """
        preloads = self.combinations.T @ self.preloads
        compliances = np.where(self.is_slack, 0.0, 1 / np.where(self.is_slack, 1, self.stiffnesses))
        if contacts is None:
            return np.asarray(self.combinations @ (compliances * preloads))
        (link,) = contacts.links
        opened = link @ self.displacements.reshape(len(preloads), -1).T @ self.combinations
        tractions, travels = solve_friction(
            contacts.compliance + (opened * compliances) @ opened.T,
            contacts.gap - contacts.preset + opened @ (compliances * preloads),
            np.hstack([contacts.levers, opened[:, self.is_slack]]),
            np.concatenate([np.zeros(len(contacts.names)), preloads[self.is_slack]]),
            contacts.friction,
        )
        amounts = compliances * (preloads + opened.T @ tractions)
        amounts[self.is_slack] = travels[len(contacts.names) :]
        contacts.gap += opened @ amounts
        return np.asarray(self.combinations @ amounts)
