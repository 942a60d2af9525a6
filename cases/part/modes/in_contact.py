"""Small motions of a part whose contacts press: what presses stays closed, and what is open stays open."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from cases.part.modes.small_motions import SmallMotions
from cases.part.solve.solved import Solved
from fe.analysis.closed_contact import (
    ClosedTangent,
    Closure,
    by_closed_rows,
    closed_rows,
    turning_stiffness,
)
from fe.analysis.curved_paths import round_the_axis
from fe.analysis.eigenvalues import Mode, buckling_modes
from fe.analysis.sparse_tangent import SparseTangent
from fe.terms.element_matrices import ElementMatrices
from fe.types import Floats

_NO_PRESSURE = 1e-9  # Of Young's modulus.
_NO_LEVER = 0.02  # Of the part's size. A shorter lever of the loads on a free motion is the mesh's.


def as_pressed(solved: Solved) -> list[Closure]:
    """The state of each contact, for a motion that is small enough."""
    least = _NO_PRESSURE * solved.structure.material.youngs_modulus
    return [Closure.as_pressed(patch, least) for patch in solved.solution.patches]


def about_to_close(solved: Solved) -> list[Closure]:
    """That of contacts with finite sliding, as their own test of stability takes it.

    Rubber is taken to stick, as the least friction would make it. With none at all, a ring that a bore compresses would snake.
    """
    state = solved.sliding
    assert state
    is_rubber = solved.response.term.is_rubber.ravel()
    of_rubber = solved.structure.mesh.cells[is_rubber]
    closed = state.contacts.split(state.about_to_close(state.is_closed))
    found = []
    for patch, mortar, own in zip(solved.solution.patches, state.mortars, closed, strict=True):
        if np.isin(patch.nodes, of_rubber).any():
            patch = replace(patch, coupling=mortar.coupling(has_slips=True)[0])
        found.append(Closure(patch, own[mortar.is_opposed], own[mortar.is_opposed]))
    return found


class MotionsInContact(SmallMotions):
    """The stiffness has that of the contact forces as they turn. A rigid motion that the closed contacts leave free is held."""

    @cached_property
    def closures(self) -> Sequence[Closure]:
        """Those that the state under load was given, or else what presses."""
        return self.about.closures or as_pressed(self.solved)

    @cached_property
    def _unheld(self) -> Floats:
        spans = (
            np.ptp(one.patch.points, axis=0).max() for one in self.closures if one.closed.any()
        )
        reach = min(spans, default=0.0) / self.solved.meshed.mesh.extent
        return by_closed_rows(
            closed_rows(self.closures, self.shape[1]), self._restraint.free, reach
        )[1]

    @cached_property
    def _turning(self) -> sparse.csr_array:
        solved, (nodes, directions) = self.solved, self.shape
        each = (turning_stiffness(one) for one in solved.solution.patches if one.nodal.any())
        size = solved.structure.mesh.points.size
        own = (
            solved.sliding.stiffness()
            if solved.sliding
            else sum(each, sparse.csr_array((size, size)))
        )
        widened = sparse.kron(sparse.eye_array(nodes), sparse.eye_array(size // nodes, directions))
        found = sparse.csr_array(widened.T @ (own + own.T) @ widened / 2)
        if self.harmonic is not None:  # A radial force turns as its ring slides round the axis.
            assert solved.state.loads is not None
            pressing = solved.state.forces - solved.state.loads
            springs = np.zeros(self.shape)
            for term in round_the_axis(solved.structure, pressing, is_held=False):
                springs[term.rows[:, 0], 2] = term.matrices[:, 2, 2]
            found += sparse.diags_array(springs.ravel())
        return found

    def _stress_stiffness(self, motion: Floats) -> Floats:
        return super()._stress_stiffness(motion) + (self._turning @ motion.ravel()).reshape(
            self.shape
        )

    def stiffness(self, factor: float = 1.0) -> ClosedTangent:
        """Under so many times the loads."""
        cells = ElementMatrices(self.structure.mesh.cells, self.about.matrices(self.body, factor))
        terms = [(factor, one) for one in self._load_stiffness]
        system = self._restraint.holding(self._unheld)
        return ClosedTangent(
            SparseTangent(system, cells, terms, factor * self._turning), self.closures
        )

    def toppling(self) -> list[Mode]:
        """A free motion on which the loads have a hold, as a pendulum has on a pin with no friction. It has no mode here."""
        state, size = self.solved.state, self.solved.meshed.mesh.extent
        forces = np.linalg.norm(state.forces, axis=1).sum()
        for motion in np.moveaxis(self._unheld, 2, 0):
            work = abs(np.vdot(motion, self._stress_stiffness(motion)))
            if work > _NO_LEVER * forces * np.abs(motion).max() ** 2 / size > 0:
                return self._labelled([Mode(0.0, motion / np.abs(motion).max(), topples=True)])
        return []

    def buckling(self, count: int) -> list[Mode]:
        """The lowest factors on the loads."""
        modes = buckling_modes(self.stiffness(0.0).solve, self._stress_stiffness, self.shape, count)
        return self._labelled(modes)
