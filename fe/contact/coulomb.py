"""Signorini's and Coulomb's laws at the nodes of contacts, as the forces f = D·e of their overlaps e.

A node's overlap is minus its gap, and then the slip that it would take back if it stuck. D depends on whether the
node is open, sticks or slips. It is the derivative of Alart and Curnier's (1991) projection onto the cone of friction, so
trying one set of states after another is Newton's method. A closed node is a spring far stiffer than the cells under it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from fe.types import Floats, Mask

PENALTY = 1e4
"""The stiffness of a closed node, over that of one layer of cells. The bodies overlap by so much less than that layer is pressed."""
_MARGINAL = 1e-7  # Of the largest force. A node keeps its state if that breaks the law by less.
_SAME_DIRECTION = 0.9  # A cosine. A smaller turn of the friction waits for the next iteration.


@dataclass(frozen=True, eq=False)
class Status:
    """Which nodes are closed, and which of those slip, with their friction along the `directions`.

    A node that slips has the stiffness `across` that direction.
    """

    is_closed: Mask
    slips: Mask
    directions: Floats
    across: Floats

    def differs_from(self, other: Status) -> Mask:
        """The nodes whose law is another."""
        is_turned = (self.directions * other.directions).sum(axis=1) < _SAME_DIRECTION
        is_changed = (self.is_closed != other.is_closed) | (self.slips != other.slips)
        return np.asarray(is_changed | (self.slips & is_turned))

    def opened(self, which: Mask) -> Status:
        """This status, with some nodes open."""
        return replace(self, is_closed=self.is_closed & ~which, slips=self.slips & ~which)

    def with_nodes_of(self, other: Status, which: Mask) -> Status:
        """This status, but another's at some nodes."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Status(*(np.where(which, new.T, old.T).T for old, new in pairs))


@dataclass(frozen=True, eq=False)
class CoulombLaw:
    """The `friction` at each node, and the `stiffnesses` of the cells under it."""

    friction: Floats
    stiffnesses: Floats

    @property
    def penalties(self) -> Floats:
        """The stiffness of each node while it is closed."""
        return PENALTY * self.stiffnesses

    def matrices(self, status: Status) -> Floats:
        """D, as (node, row, row)."""
        count, tangents = status.directions.shape
        normal = status.is_closed * self.penalties
        sticking = (self.friction > 0) * ~status.slips * normal
        directions = status.slips[:, None] * status.directions
        square = np.eye(tangents) - directions[:, :, None] * directions[:, None]
        found = np.zeros((count, tangents + 1, tangents + 1))
        found[:, 0, 0] = normal
        found[:, 1:, 0] = (self.friction * normal)[:, None] * directions
        found[:, 1:, 1:] = np.where(status.slips, status.across, sticking)[:, None, None] * square
        return found

    def status(
        self, forces: Floats, overlaps: Floats, was_closed: Mask, slipped: Mask, touches: Mask
    ) -> Status:
        """The states that some forces and overlaps call for, after those that gave them.

        An open node closes if it `touches`. One whose slip has turned back sticks before it may slip the other way.
        """
        pressing, shear = forces[:, 0], forces[:, 1:]
        marginal = _MARGINAL * np.abs(pressing).max(initial=0.0)
        is_closed = np.where(was_closed, pressing >= -marginal, touches)
        pressing = np.where(was_closed, pressing, self.stiffnesses * overlaps[:, 0])
        limit = self.friction * np.maximum(pressing, 0.0)
        sliding = self.stiffnesses[:, None] * overlaps[:, 1:] - shear / PENALTY
        trial = shear + sliding
        size = np.linalg.norm(trial, axis=1)
        goes_on = (sliding * shear).sum(axis=1) >= -marginal * np.linalg.norm(shear, axis=1)
        slips = np.where(slipped, goes_on, size > limit + marginal)
        slips &= is_closed & (self.friction > 0) & (size > 0)
        size = np.where(slips, size, 1.0)
        ratio = np.minimum(limit / size, 1.0)
        across = self.stiffnesses * ratio / (1 - ratio + ratio / PENALTY)
        return Status(is_closed, slips, trial / size[:, None], across)
