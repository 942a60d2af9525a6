"""The march through one step, in increments. One that fails is cut back.

A `Control` says how long an increment may be, and tries it: at a given share of the loads, or at a
given length along the path (Riks, 1979), which can pass a limit point.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

import numpy as np

from fe.analysis.correctors import ByTheTangent
from fe.analysis.newton import Corrector, attempt, dot, rate
from fe.analysis.step import State, Unknowns
from fe.materials.tensors import inverse, symmetric_part
from fe.resources import clock
from fe.types import Floats, SolveError

LIMIT_POINT, BIFURCATION, NO_CONVERGENCE = "limit point", "bifurcation", "no convergence"
_MOST_INCREMENTS = 2000
_SHORTEST = 2e-3  # Of the path so far. What so short an increment cannot pass is a critical point.
_FIRST_STRETCH = 0.05  # What counts as the path so far, at its start.
_AT_ONCE = 0.005  # Of the load.
_ROUND_OFF = 1e-6  # Of a step.
_OVERSHOOT = 2.0  # Times the longest travel. An increment that goes further is taken again.
_LONGEST_RISE = 0.15  # Of the loads, in one increment along the path.
_LARGEST_TURN = 0.2  # Radians, or a strain, in one increment.
_LARGEST_UNDER_LOAD_CONTROL = 0.06  # The same, with no path to keep to.
_LARGEST_FLOW = 0.02  # A strain in one increment, of a body that flows.
_LARGEST_BEND = 0.45  # Radians: of the path itself, in one increment.
_LEAST_SCALE = 0.1  # Of the displacement at the start, for a step that changes little.
_BEYOND = 0.02  # Of a step: how much further the tangent compliance is measured.
_AT_COLLAPSE = 100.0  # The softening of a body that cannot go so far.
_FARTHEST_BACK = -2.0  # A share. A path that unloads past it leads nowhere.


class LimitError(SolveError):
    """A step ended at a `share` of the way to its load, for a `cause`."""

    def __init__(self, cause: str, share: float) -> None:
        when = f"at {100 * share:.0f} % of it" if share >= _AT_ONCE else "as soon as it is applied"
        super().__init__(f"{cause} {when}: lower the load")
        self.unsound = f"overloaded. It carries only {100 * share:.0f} % of its load"
        self.cause = cause
        self.share = share


class Control(Protocol):
    """How the increments of a step are measured."""

    def longest(self, state: State) -> float:
        """The length of the next increment, at the most."""

    def advance(self, state: State, length: float) -> State | str:
        """The state after an increment, or why there is none."""


def march(state: State, control: Control) -> Iterator[State]:
    """The state after each increment, from that at the start of its step. Raises LimitError."""
    length, travelled, reached = math.inf, 0.0, 0.0
    cause = NO_CONVERGENCE
    for _ in range(_MOST_INCREMENTS):
        clock.tick(state.share)
        tried = min(length, control.longest(state))
        found = control.advance(state, tried)
        if isinstance(found, State):
            yield (state := found)
            if state.share == 1:
                return
            travelled += tried
            reached = max(reached, state.share)
            length = 2 * tried if length == tried else length
        elif tried > _SHORTEST * max(travelled, _FIRST_STRETCH):
            length = tried / 3
        else:
            cause = found
            break
    raise LimitError(cause, reached)


def softening(start: Floats, end: State, corrector: Corrector) -> float:
    """The tangent compliance at the `end` of a step, over the secant one from its `start`."""
    ahead = Unknowns(1 + _BEYOND, end.displacement, end.unknowns.shortenings)
    found = attempt(end.step, end, ahead, corrector)
    if isinstance(found, SolveError):
        return _AT_COLLAPSE
    further, whole = found.displacement - end.displacement, end.displacement - start
    return float(np.linalg.norm(further) / (_BEYOND * np.linalg.norm(whole) or math.inf))


def _gradient(state: State, motion: Unknowns) -> Floats:
    """That of a further motion, on the displaced shape."""
    at_rest = state.step.solid.gradients.of(motion.displacement)
    return np.asarray(at_rest @ inverse(state.response.deformation))


def _largest(tensors: Floats) -> float:
    """The largest component. Those at a singular point are left out."""
    return float(np.percentile(np.abs(tensors).max(axis=(1, 2, 3)), 95)) or 1e-300


def largest_turn(state: State, motion: Unknowns) -> float:
    """The largest rotation or strain of a further motion."""
    return _largest(_gradient(state, motion))


class LoadControl:
    """Increments end at each of some `shares`. They are also shortened to about the `longest_travel`.

    That is a norm of the displacement. A `guess` at the end of the step saves iterations. At large
    deflection the turn and the strain of an increment are limited too, by so many times less as the `fineness`.
    """

    def __init__(
        self,
        shares: Sequence[float],
        corrector: Callable[[State], Corrector] = ByTheTangent,
        longest_travel: float = math.inf,
        guess: Unknowns | None = None,
        fineness: float = 1.0,
    ) -> None:
        self.shares = shares
        self.corrector = corrector
        self.longest_travel = longest_travel
        self.guess = guess
        self.fineness = fineness
        self._rate: Unknowns | None = None

    def _rate_at(self, state: State) -> Unknowns:
        """That of the last increment, or at first the elastic one."""
        if self._rate is None and state.contact:
            self._rate = Unknowns(1.0, 0 * state.displacement, 0 * state.unknowns.shortenings)
        if self._rate is None:
            corrector = self.corrector(state)
            corrector.linearise(state)
            self._rate = rate(state, state, corrector)
        return self._rate

    def _next_share(self, state: State) -> float:
        return next(share for share in self.shares if share > state.share)

    def longest(self, state: State) -> float:
        """As a share of the step."""
        ahead = self._rate_at(state)
        limits = [self.longest_travel / (float(np.linalg.norm(ahead.displacement)) or 1e-300)]
        if state.step.solid.is_large:
            gradient = self.fineness * _gradient(state, ahead)
            limits.append(_LARGEST_UNDER_LOAD_CONTROL / _largest(gradient))
            if state.step.solid.flows:
                limits.append(_LARGEST_FLOW / _largest(symmetric_part(gradient)))
        return min(
            self._next_share(state) - state.share, max(min(limits), _SHORTEST / self.fineness)
        )

    def advance(self, state: State, length: float) -> State | str:
        """It starts from the last increment's rate."""
        ahead = state.unknowns.plus(self._rate_at(state), length)
        if ahead.share > (share := self._next_share(state)) - _ROUND_OFF:
            ahead = Unknowns(share, ahead.displacement, ahead.shortenings)
        if ahead.share == 1 and self.guess:
            ahead, self.guess = self.guess, None
        corrector = self.corrector(state)
        found = attempt(state.step, state, ahead, corrector)
        if isinstance(found, SolveError):
            return NO_CONVERGENCE if state.step.solid.is_large else str(found)
        if state.step.solid.is_large and not corrector.is_stable:
            return BIFURCATION
        change = found.unknowns.plus(state.unknowns, -1.0)
        self._rate = change.plus(change, 1 / change.share - 1)
        is_far = np.linalg.norm(change.displacement) > _OVERSHOOT * self.longest_travel
        return NO_CONVERGENCE if is_far and length > 3 * _SHORTEST else found


class ArcLength:
    """For an elastic body. The step ends at a stable state. No increment raises the loads by over the `longest_rise`."""

    def __init__(self, start: State, past_limit_points: bool, longest_rise: float = 1.0) -> None:
        self.past_limit_points = past_limit_points
        self.longest_rise = min(longest_rise, _LONGEST_RISE)
        corrector = ByTheTangent(start)
        corrector.linearise(start)
        ahead = rate(start, start, corrector)
        sizes = (
            np.linalg.norm(ahead.displacement),
            _LEAST_SCALE * np.linalg.norm(start.displacement),
        )
        self._scale = float(max(sizes)) or 1.0
        self._heading = self._unit(ahead)
        self._is_stable = True

    def _dual(self, direction: Unknowns) -> Unknowns:
        """What measures a change along a direction. Displacements count over their scale."""
        return Unknowns(direction.share, direction.displacement / self._scale**2)

    def _unit(self, direction: Unknowns) -> Unknowns:
        return direction.plus(direction, dot(self._dual(direction), direction) ** -0.5 - 1)

    def longest(self, state: State) -> float:
        """Along the path."""
        turn = largest_turn(state, self._heading) / _LARGEST_TURN
        return 1 / max(turn, abs(self._heading.share) / self.longest_rise)

    def advance(self, state: State, length: float) -> State | str:
        """An increment that would pass the full load ends on it."""
        heading, corrector = self._heading, ByTheTangent(state)
        guess = state.unknowns.plus(heading, length)
        if guess.share >= 1:
            length = (1 - state.share) / heading.share
            guess = state.unknowns.plus(heading, length)
            found: State | SolveError = state
        else:
            found = attempt(state.step, state, guess, corrector, self._dual(heading))
        if isinstance(found, State) and (found is state or found.share > 1):
            last = guess if found is state else found.unknowns
            at_the_end = Unknowns(1.0, last.displacement, last.shortenings)
            found = attempt(state.step, found, at_the_end, corrector)
        if isinstance(found, SolveError):
            return NO_CONVERGENCE
        if np.linalg.norm(found.displacement - guess.displacement) > length * self._scale:
            return NO_CONVERGENCE  # It has jumped to another branch.
        ahead = self._unit(rate(found, state, corrector))
        alignment = dot(self._dual(ahead), heading)
        if cause := self._obstacle(found, alignment, corrector.is_stable):
            return cause
        self._heading = ahead if alignment > 0 else ahead.plus(ahead, -2.0)
        self._is_stable = corrector.is_stable
        return found

    def _obstacle(self, found: State, alignment: float, is_stable: bool) -> str:
        """Why an increment is not taken. Past a limit point the load falls, and past a bifurcation it still rises."""
        if self._is_stable and not is_stable:
            if alignment > 0:
                return BIFURCATION
            if not self.past_limit_points:
                return LIMIT_POINT
        if found.share < _FARTHEST_BACK or (found.share == 1 and not is_stable):
            return BIFURCATION
        return NO_CONVERGENCE if abs(alignment) < math.cos(_LARGEST_BEND) else ""
