"""Newton's corrections for a solid whose contacts slide.

Each one solves the linearised contact problem whole: the nodes' states are changed until all keep their law. Only then
are the solid and the overlaps evaluated again. So no iteration takes one body through another.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from fe.analysis.active_set import settled
from fe.analysis.contact_tangent import ContactTangent
from fe.analysis.drag import Drag, against_drifting, against_rolling, by_bodies
from fe.analysis.newton import Correction, Diverges
from fe.analysis.sliding_contact import SlidingState
from fe.analysis.step import Misfit, State, Unknowns
from fe.contact.coulomb import Status
from fe.types import Floats

_AT_THE_END = 1e-5  # Of the forces: what may be out of balance at the end of a step,
_ON_THE_WAY = 3e-4  # and before it.
_OF_THE_CONTACT = 10.0  # Times that: the last change of the contact forces.
_ROUND_OFF = 1e-11  # Of the size of the solid.
_TOUCHING = 1e-6  # Of a face's size. Nodes with a smaller gap start closed.
_DAMPINGS = 0.25, 2.0  # Times the contact force: the springs that are then tried in the tangent.
_STEADYING = 0.05, 0.5  # The same, on rubber that only contact holds: the least and the most.
_FADING = 0.35  # Of those springs, from one correction to the next. The second has the most.
_ASTRAY = 12.0  # Times the first correction, or a face. After a longer one, it is cut back.
_QUICKLY = 0.1  # Of the correction before.
_BEFORE_MIXING = 3  # Corrections.
_SWINGS = 0.3  # Of the correction before.
_MOST_SWINGS = 2  # After more, a body rocks on the ripple of its mesh, and the tangent is damped.


class WithSlidingContact:
    """The consistent tangent with the contacts in it. Springs of the stiffnesses `drag` may hold each node back.

    A `tangent` is kept for as long as the corrections shrink quickly. The first may be that of the increment before.
    """

    most_iterations = 20

    def __init__(
        self, committed: State, drag: Floats | None = None, tangent: ContactTangent | None = None
    ) -> None:
        assert committed.sliding
        self.law = committed.sliding.contacts.law
        self._loose = against_drifting(committed)
        self.drag = Drag(committed.displacement, drag, against_rolling(committed))
        self._extent = committed.sliding.contacts.pairs[0].extent
        self.tangent = tangent
        self._sizes: list[float] = []
        self._last = 0 * committed.displacement, 0 * committed.displacement
        self._status: Status | None = None
        self._contact: SlidingState | None = None
        self._force_change = np.inf
        self._swings = 0

    @property
    def is_stable(self) -> bool:
        """Whether the last tangent is positive definite, if the closed nodes that have friction stick."""
        if not (self.tangent and self._status and self._contact):
            return True
        is_closed = self._contact.about_to_close(self._status.is_closed)
        stuck = replace(self._status, is_closed=is_closed, slips=np.zeros_like(is_closed))
        return self.tangent.is_stable(self.law.matrices(stuck), _STEADYING[0] * self._loose)

    def linearise(self, state: State) -> None:
        """The tangent is factored only when the nodes' states are known."""
        assert state.sliding
        self._contact, sizes = state.sliding, self._sizes
        if len(sizes) == 1:  # The contact forces are now about known.
            self.drag = replace(self.drag, rolling=against_rolling(state))
            self._loose = against_drifting(state)
        is_quick = len(sizes) > 1 and sizes[-1] < _QUICKLY * sizes[-2]
        # In rubber, an old tangent would change the volume a little, and so the pressure by much.
        is_near = not sizes or (is_quick and not state.step.solid.is_rubber.any())
        if not (is_near and self.tangent and self.tangent.still_serves(state.sliding)):
            self.tangent = None  # Its memory is freed first.
            least, most = _STEADYING
            share = max(most * _FADING ** (len(sizes) - 1), least) if sizes else least
            self.drag = replace(self.drag, steadying=share * self._loose)
            self.tangent = ContactTangent(state, state.sliding, self.drag)

    def correction(self, state: State, misfit: Misfit) -> Correction:
        """The change, and the contact forces after it."""
        tangent, contact, law = self.tangent, state.sliding, self.law
        assert tangent and contact
        tangent.load(
            replace(misfit, forces=misfit.forces + self.drag.forces(state.displacement)), contact
        )
        is_first = self._status is None
        touches = contact.overlaps[:, 0] > -_TOUCHING * contact.contacts.sizes * is_first
        was_closed = contact.is_closed & contact.is_opposed
        status = law.status(
            contact.local_forces, contact.overlaps, was_closed, contact.slips, touches
        )
        pressing = float(np.abs(contact.pressure).sum())
        if self._swings > _MOST_SWINGS:
            tangent.damp(_DAMPINGS[0] * pressing * by_bodies(state.step.solid))
        least = _ROUND_OFF * self._extent
        found = settled(tangent, law, status, least)
        for damping in (
            _DAMPINGS if pressing and not (found or tangent.is_far_from_definite) else ()
        ):
            tangent.damp(damping * pressing * by_bodies(state.step.solid))
            if found := settled(tangent, law, status, least):
                break
        if not found:
            raise Diverges("the contact neither sticks nor slips")
        change, forces, self._status = found
        if not np.abs(change.displacement).max() < 2 * self._extent:
            raise Diverges("nothing holds a body against its load")
        self._sizes.append(float(np.abs(change.displacement).max()))
        if self._sizes[-1] > _ASTRAY * max(self._sizes[0], np.median(contact.contacts.sizes)):
            raise Diverges("the corrections grow")
        self._force_change = float(np.abs(forces - contact.local_forces).sum())
        change = replace(change, displacement=self._mixed(change.displacement))
        after = contact.with_forces(forces, self._status.is_closed, self._status.slips)
        return Correction(change, sliding=after)

    def _mixed(self, change: Floats) -> Floats:
        """Anderson's mix of a correction that swings back with the last one.

        The tangent is not exact where a face is as long as the other's radius, nor at the kinks between faces.
        """
        (before, taken), self._last = self._last, (change, change)
        swings = np.vdot(before, change) < -_SWINGS * np.vdot(before, before)
        if len(self._sizes) <= _BEFORE_MIXING or not swings:
            return change
        swing, self._swings = change - before, self._swings + 1
        share = float(np.vdot(change, swing) / np.vdot(swing, swing))
        self._last = change, change - share * (taken + swing)
        return self._last[1]

    def is_exact(self, state: State) -> bool:
        """No guess has the contact forces of its own share."""
        return False

    def has_converged(self, state: State, change: Unknowns) -> bool:
        """The forces must balance, and those of the contacts must have settled. No open node may overlap."""
        contact = state.sliding
        assert contact
        least = _ROUND_OFF * self._extent
        is_the_end = state.share == 1 and self.drag.stiffnesses is None
        tolerance = _AT_THE_END if is_the_end and self._swings <= _MOST_SWINGS else _ON_THE_WAY
        scale = max(state.largest_force, float(np.abs(contact.pressure).sum()))
        depths = contact.overlaps[:, 0] - contact.pressure / self.law.penalties
        depths = np.where(contact.is_closed & contact.is_opposed, np.abs(depths), depths)
        missed = float(np.maximum(depths - least, 0.0) @ self.law.stiffnesses)
        if np.abs(change.displacement).max() <= least and not missed:
            return True
        residual = state.residual + self.drag.forces(state.displacement)
        left = np.abs(residual - state.held.reactions(residual)).sum()
        left += np.abs(state.misfit.deficits).sum()
        drifting = np.abs(_STEADYING[0] * self._loose * change.displacement).sum()
        left -= min(drifting, _ON_THE_WAY * scale)  # No correction takes away a free ring's ripple.
        is_held = np.abs(state.misfit.motion).max() <= tolerance * state.largest_motion
        is_settled = max(self._force_change, missed) <= _OF_THE_CONTACT * tolerance * scale
        return bool(is_held and is_settled and left <= tolerance * scale)
