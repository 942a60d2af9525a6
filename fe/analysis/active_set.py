"""The search for the states with which all nodes of a linearised contact problem keep their law."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fe.analysis.contact_tangent import ContactTangent
from fe.analysis.step import Unknowns
from fe.contact.coulomb import CoulombLaw, Status
from fe.types import Floats

_MOST_TRIALS = 60  # Sets of states,
_FOR_EACH_NODE = 3  # and more for each that is closed. A beam lifts off one node after another.
_AFTER_A_CYCLE = 15  # The same, once they have gone round.
_BEFORE_A_LOOK = 3  # Factors. If it takes more, the tangent may be that of a state gone astray.
_AT_ONCE = 0.3  # Of the nodes that break their law: those that change, once the states go round.


class Trial(NamedTuple):
    """The `change` of the unknowns and the contact `forces` that follow from a `status`."""

    change: Unknowns
    forces: Floats
    status: Status


def settled(tangent: ContactTangent, law: CoulombLaw, status: Status, least: float) -> Trial | None:
    """The trial that no node objects to, from a first status. None if the states go round. The `least` overlap closes a node."""
    seen: set[bytes] = set()
    chance: np.random.Generator | None = None
    left, factors = _AFTER_A_CYCLE, tangent.factors + _BEFORE_A_LOOK
    before: Trial | None = None
    for _ in range(_MOST_TRIALS + _FOR_EACH_NODE * int(status.is_closed.sum())):
        laws = law.matrices(status)
        change, overlaps = tangent.solve(laws)
        now = Trial(change, np.einsum("nab,nb->na", laws, overlaps), status)
        touches = overlaps[:, 0] > least
        wanted = law.status(now.forces, overlaps, status.is_closed, status.slips, touches)
        is_wrong = wanted.differs_from(status)
        if not is_wrong.any():
            return now
        if tangent.factors >= factors and tangent.is_far_from_definite:
            break
        key = status.is_closed.tobytes() + status.slips.tobytes() + is_wrong.tobytes()
        chance = chance or (np.random.default_rng(0) if key in seen else None)
        seen.add(key)
        exchanged = None
        if chance and before:
            if not (left := left - 1):
                break
            draws = np.where(is_wrong, chance.random(len(is_wrong)), np.inf)
            is_wrong = draws <= max(_AT_ONCE, draws.min())
            exchanged = _exchanged(before, now, wanted)
        before, status = now, exchanged or status.with_nodes_of(wanted, is_wrong)
    return None


def _exchanged(before: Trial, now: Trial, wanted: Status) -> Status | None:
    """If one node was closed and has come to pull, the status in which the node that gained most by that is open.

    Where a corner passes from one node to the next, either may press but not both. Their pivot is negative, so they change places at once.
    """
    is_new = now.status.is_closed & ~before.status.is_closed
    others = now.status.is_closed & ~is_new
    if is_new.sum() != 1 or not others.any() or wanted.is_closed[is_new].any():
        return None
    gains = now.forces[:, 0] - before.forces[:, 0]
    return now.status.opened(others & (gains == gains[others].max()))
