"""Contacts with finite sliding through one step: their state at any displacement."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from fe.contact.coulomb import CoulombLaw
from fe.contact.deformed_mortar import DeformedMortar
from fe.contact.footprint import Footprint
from fe.contact.pair import ContactPair
from fe.contact.patch import Patch
from fe.linalg.sparse_lu import SparseOrdering
from fe.types import Floats, Mask

_NEARLY_CLOSED = 0.25  # Of a face's size.
_ONE_WAY = 0.9  # Of a pair's force: so much must slip in one direction.
_DRAWN_COVER = 0.3  # Of a node's area. With less opposite the master, it is not drawn overlapping.


@dataclass(frozen=True, eq=False)
class SlidingContacts:
    """Some contact `pairs`. Their nodes are taken one pair after another.

    The gaps are wider by the `openings` at the start of the step, and by none at its end. So an overlap is pressed out gradually.
    """

    pairs: Sequence[ContactPair]
    openings: Floats
    ordering: SparseOrdering = field(default_factory=SparseOrdering)

    def split(self, nodal: np.ndarray) -> list[np.ndarray]:
        """Each pair's share of an array over the nodes."""
        return np.split(nodal, np.cumsum([len(pair.nodes) for pair in self.pairs])[:-1])

    @cached_property
    def law(self) -> CoulombLaw:
        """That of all nodes."""
        friction = [np.full(len(pair.nodes), pair.contact.friction) for pair in self.pairs]
        stiffnesses = [pair.stiffnesses for pair in self.pairs]
        return CoulombLaw(np.concatenate(friction), np.concatenate(stiffnesses))

    @cached_property
    def sizes(self) -> Floats:
        """That of the faces at each node."""
        return np.concatenate([pair.sizes for pair in self.pairs])

    def stride(self, displacement: Floats, motion: Floats) -> float:
        """A motion, over the longest that can pass no feature of any surface unseen."""
        return max(pair.stride(displacement, motion) for pair in self.pairs)


@dataclass(frozen=True, eq=False)
class SlidingState:
    """The `contacts` at a `displacement` and a `share` of their step, in the increment from the displacement at its `start`.

    Each node has its force of `pressure`, and its force of `friction` as a vector, which was `earlier` at the start.
    """

    contacts: SlidingContacts
    displacement: Floats
    share: float
    start: Floats
    earlier: Floats
    pressure: Floats
    friction: Floats
    is_closed: Mask
    slips: Mask

    def at(self, displacement: Floats, share: float, committed: SlidingState) -> SlidingState:
        """The same forces at another displacement, in the increment that follows a committed state."""
        start, earlier = committed.displacement, committed.friction
        return replace(self, displacement=displacement, share=share, start=start, earlier=earlier)

    @cached_property
    def mortars(self) -> list[DeformedMortar]:
        """The integrals of each pair."""
        contacts = self.contacts
        openings = contacts.split((1 - self.share) * contacts.openings)
        return [
            DeformedMortar(pair, self.displacement, self.start, own - pair.contact.overlap)
            for pair, own in zip(contacts.pairs, openings, strict=True)
        ]

    @cached_property
    def frames(self) -> Floats:
        """Each node's normal and tangents."""
        return np.concatenate([one.frames for one in self.mortars])

    @cached_property
    def is_opposed(self) -> Mask:
        """Which nodes have any of the master opposite them."""
        return np.concatenate([one.is_opposed for one in self.mortars])

    def _along_tangents(self, vectors: Floats) -> Floats:
        return np.asarray(np.einsum("nax,nx->na", self.frames[:, 1:], vectors))

    @cached_property
    def local_forces(self) -> Floats:
        """Each node's force along its frame."""
        forces = np.column_stack([self.pressure, self._along_tangents(self.friction)])
        return forces * self.is_opposed[:, None]

    @cached_property
    def overlaps(self) -> Floats:
        """Minus each node's gap, and the slip that it would take back if it stuck."""
        gaps = np.concatenate([one.gaps for one in self.mortars])
        slips = np.concatenate([one.slips for one in self.mortars])
        elastic = self._along_tangents(self.earlier) / self.contacts.law.penalties[:, None]
        return np.column_stack([-gaps, elastic - slips])

    def about_to_close(self, is_closed: Mask) -> Mask:
        """The closed nodes, and those beside them that the least rolling would close.

        On a mesh a round face rolls as a polygon does. Alone, a corner of that would seem to be unstable.
        """
        each = zip(self.contacts.pairs, self.contacts.split(is_closed), strict=True)
        is_beside = np.concatenate([pair.with_neighbours(own) for pair, own in each])
        return is_closed | (
            is_beside & (self.overlaps[:, 0] > -_NEARLY_CLOSED * self.contacts.sizes)
        )

    def _each(self) -> list[tuple[DeformedMortar, Floats]]:
        return list(zip(self.mortars, self.contacts.split(self.local_forces), strict=True))

    @cached_property
    def forces(self) -> Floats:
        """The nodal forces on the solid."""
        each = (mortar.nodal_forces(own) for mortar, own in self._each() if own.any())
        return sum(each, np.zeros(self.displacement.shape))

    def stiffness(self) -> sparse.csr_array:
        """Minus the derivative of those forces, while each node's own stay as they are."""
        each = (mortar.stiffness(own) for mortar, own in self._each() if own.any())
        return sum(each, sparse.csr_array((self.displacement.size,) * 2))

    def with_forces(self, local: Floats, is_closed: Mask, slips: Mask) -> SlidingState:
        """The state with other forces along the present frames."""
        friction = np.einsum("nax,na->nx", self.frames[:, 1:], local[:, 1:])
        return replace(
            self, pressure=local[:, 0], friction=friction, is_closed=is_closed, slips=slips
        )

    @cached_property
    def mean_slips(self) -> Floats:
        """Each pair's slip in this increment, under its friction, as (pair, direction). It is zero unless the pair slips one way."""
        found = np.zeros((len(self.mortars), self.displacement.shape[1]))
        weights = self.contacts.split(self.pressure * (self.contacts.law.friction > 0))
        slipping = self.contacts.split(self.slips)
        for k, (mortar, own, slips) in enumerate(zip(self.mortars, weights, slipping, strict=True)):
            vectors = np.einsum("nax,na->nx", mortar.frames[:, 1:], mortar.slips * slips[:, None])
            ways = vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-300)
            if np.linalg.norm(own @ ways) > _ONE_WAY * own.sum():
                found[k] = own @ vectors / own.sum()
        return found

    def footprints(self) -> list[Footprint]:
        """Where each pair presses."""
        return [mortar.footprint(forces[:, 0]) for mortar, forces in self._each()]

    def patches(self) -> list[Patch]:
        """The true tractions, pair by pair."""
        found = []
        for mortar, forces in self._each():
            coupling, is_kept = mortar.coupling(has_slips=bool(mortar.pair.contact.friction))
            tractions = forces[is_kept] / coupling.mass.sum(axis=1)[:, None]
            shear = tractions[:, 1:] if coupling.slips else None
            pressure = np.maximum(tractions[:, 0], 0.0)
            found.append(Patch(mortar.pair.contact, coupling, pressure, shear, self.displacement))
        return found


def begun(pairs: Sequence[ContactPair], start: Floats, last: SlidingState | None) -> SlidingState:
    """The state of some pairs at the displacement where a step starts.

    A pair of the `last` step keeps its forces, and goes from its old gap to its new one. A new one that overlaps is closed gradually.
    """
    counts = sum(len(pair.nodes) for pair in pairs)
    contacts = SlidingContacts(pairs, np.zeros(counts))
    friction, (is_closed, slips) = np.zeros((counts, start.shape[1])), np.zeros((2, counts), bool)
    state = SlidingState(
        contacts, start, 0.0, start, friction, np.zeros(counts), friction, is_closed, slips
    )
    before = {}
    if last:
        places = last.contacts.split(np.arange(len(last.pressure)))
        before = {_faces(p): (p, own) for p, own in zip(last.contacts.pairs, places, strict=True)}
    for pair, own in zip(pairs, contacts.split(np.arange(counts)), strict=True):
        if last and _faces(pair) in before:
            old, same = before[_faces(pair)]
            contacts.openings[own] = pair.contact.overlap - old.contact.overlap
            for name in ("pressure", "friction", "is_closed", "slips"):
                getattr(state, name)[own] = getattr(last, name)[same]
        else:
            offsets = np.full(len(own), -pair.contact.overlap)
            drawn = DeformedMortar(pair, start, start, offsets, as_drawn=True)
            is_covered = drawn.covered > _DRAWN_COVER * pair.areas
            contacts.openings[own] = is_covered * np.maximum(-drawn.gaps, 0.0)
    return state


def _faces(pair: ContactPair) -> bytes:
    """What tells a pair from the others of its solid."""
    return pair.slave.faces.tobytes() + pair.master.faces.tobytes()
