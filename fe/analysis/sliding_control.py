"""The increments of a step with finite sliding, and the jump where a part snaps.

Where no equilibrium lies near the last, the part is let go against a drag at a fixed load, until it comes to rest.
That is the motion of a part which is heavily damped, so it stops at the first stable state on its way.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fe.analysis.contact_tangent import ContactTangent
from fe.analysis.newton import attempt
from fe.analysis.reversal import SlipRates
from fe.analysis.sliding_corrector import WithSlidingContact
from fe.analysis.step import State, Unknowns
from fe.analysis.stepping import BIFURCATION, NO_CONVERGENCE, largest_turn
from fe.types import Floats

_LARGEST_TURN = 0.12  # Radians, or a strain, in one increment.
_LARGEST_FLOW = 0.06  # The same, of a body that flows.
_OVERSHOOT = 2.0  # Times the longest stride. An increment that goes further is taken again.
_SHORTEST = 1e-4  # Of a step. No increment is planned shorter.
_BEFORE_A_JUMP = 8e-3  # Of the step so far. If so short an increment fails, the part is let go.
_AT_A_REVERSAL = 2.5e-3  # Of a step: how closely the reversal of a slip is found.
_FIRST_STRETCH = 0.05  # What counts as the step so far, at its start.
_ROUND_OFF = 1e-6  # Of a step.
_MOST_RELAXATIONS, _MOST_FAILURES = 80, 8
_DRAG_FACTOR = 4.0  # By which the drag falls after a relaxation, and rises after one that fails.
_AT_REST = 1e-3  # Of the forces. With less drag than this, the part is tried with none.
LEAST_JUMP = 0.02
"""Of the largest displacement. A shorter one is not reported."""


@dataclass(frozen=True)
class Jump:
    """At a `share` of its step the part snapped, and one `node` moved furthest, by a `distance`."""

    share: float
    node: int
    distance: float


class SlidingControl:
    """Increments end at each of some `shares`. None passes a feature of the surfaces unseen.

    A `fineness` over 1 shortens those that the motion limits. The `jumps` are noted as they come.
    """

    def __init__(self, shares: Sequence[float], fineness: float = 1.0) -> None:
        self.shares = shares
        self.fineness = fineness
        self.jumps: list[Jump] = []
        self._rate: Unknowns | None = None
        self._slips: SlipRates | None = None
        self._reversal = math.inf
        self._tangent: ContactTangent | None = None

    def _next_share(self, state: State) -> float:
        return next(share for share in self.shares if share > state.share)

    def _stride(self, state: State, motion: Floats) -> float:
        """A motion, over the longest that one increment should make."""
        assert state.sliding
        turn = largest_turn(state, Unknowns(0.0, motion))
        turn /= _LARGEST_FLOW if state.step.solid.flows else _LARGEST_TURN
        return max(turn, state.sliding.contacts.stride(state.displacement, motion))

    def longest(self, state: State) -> float:
        """As a share of the step. What is left to the next of the `shares` is divided evenly."""
        left = self._next_share(state) - state.share
        if self._rate is None:
            return left
        strides = self.fineness * left * self._stride(state, self._rate.displacement)
        to_reversal = max(self._reversal - state.share, _AT_A_REVERSAL)
        return min(left, to_reversal, max(left / np.ceil(max(strides, 1.0)), _SHORTEST))

    def advance(self, state: State, length: float) -> State | str:
        """It starts from the state itself. An extrapolated stress would not match the contact forces, and the tangent needs both."""
        share = min(state.share + length, self._next_share(state))
        if share > self._next_share(state) - _ROUND_OFF:
            share = self._next_share(state)
        found = self._solved(state, share)
        if isinstance(found, State) and self._is_sudden(state, found):
            found = NO_CONVERGENCE
        if isinstance(found, State):
            slips = SlipRates.between(state, found)
            reversal = slips.reversal_after(self._slips) if self._slips else math.inf
            if min(length, share - reversal) > _AT_A_REVERSAL:
                return NO_CONVERGENCE
            self._slips, self._reversal = slips, reversal if reversal > share else math.inf
            change = found.unknowns.plus(state.unknowns, -1.0)
            self._rate = change.plus(change, 1 / change.share - 1)
        elif length <= _BEFORE_A_JUMP * max(state.share, _FIRST_STRETCH):
            return self._jumped(state, share) or found
        return found

    def _is_sudden(self, state: State, found: State) -> bool:
        """Whether an increment missed where the last one's rate led by more than its length. It may then hide a snap."""
        if self._rate is None:
            return False
        foretold = (found.share - state.share) * self._rate.displacement
        astray = np.abs(found.displacement - state.displacement - foretold).max()
        return bool(astray > np.abs(foretold).max() + LEAST_JUMP * found.largest_motion)

    def at(self, state: State, share: float) -> State | None:
        """The equilibrium at a later share, if one increment or a jump leads to it."""
        found = self._solved(state, share)
        return found if isinstance(found, State) else self._jumped(state, share)

    def _solved(self, state: State, share: float, drag: Floats | None = None) -> State | str:
        """A stable equilibrium that is within a stride or two of a state."""
        corrector, self._tangent = WithSlidingContact(state, drag, self._tangent), None
        found = attempt(state.step, state, _held(state, share), corrector)
        if not isinstance(found, State):
            return NO_CONVERGENCE
        if self._stride(state, found.displacement - state.displacement) > _OVERSHOOT:
            return NO_CONVERGENCE
        if not corrector.is_stable:
            return BIFURCATION
        self._tangent = corrector.tangent if drag is None else None
        return found

    def _jumped(self, state: State, share: float) -> State | None:
        """The state in which the part comes to rest at a share, if it does."""
        assert state.sliding
        basis = state.step.solid.gradients.basis
        volumes = np.repeat(basis.weights.sum(axis=1), basis.rows.shape[1])
        volumes = np.bincount(basis.rows.ravel(), volumes / volumes.sum())[:, None]
        extent = state.sliding.contacts.pairs[0].extent
        forces = max(state.largest_force, float(state.sliding.pressure.sum()))
        forces = forces or float(
            np.abs(state.step.state_at(_held(state, share), state).loads).sum()
        )
        stiffness, now = forces / float(np.median(state.sliding.contacts.sizes)), state
        failures = 0
        for _ in range(_MOST_RELAXATIONS if forces else 0):
            drag, before, self._tangent = np.asarray(stiffness * volumes), now.displacement, None
            found = self._solved(now, share, drag)
            if not isinstance(found, State):
                if (failures := failures + 1) > _MOST_FAILURES:
                    break
                stiffness *= _DRAG_FACTOR
                continue
            is_short = self._stride(now, found.displacement - now.displacement) < 0.5
            now, stiffness = found, stiffness / (_DRAG_FACTOR if is_short else 1.0)
            distances = np.linalg.norm(now.displacement - state.displacement, axis=1)
            if distances.max() > extent:
                break
            if np.abs(drag * (now.displacement - before)).sum() > _AT_REST * forces:
                continue
            if isinstance(at_rest := self._solved(now, share), State):
                self._rate, self._slips, self._reversal = None, None, math.inf
                if distances.max() > LEAST_JUMP * at_rest.largest_motion:
                    self.jumps.append(Jump(share, int(distances.argmax()), float(distances.max())))
                return at_rest
        return None


def _held(state: State, share: float) -> Unknowns:
    """A state's unknowns, at another share."""
    return Unknowns(share, state.displacement, state.unknowns.shortenings)
