"""One elastic body on its supports, factored once for any number of loads."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Literal, cast

import numpy as np

from fe import choice
from fe.assembly import Integrator
from fe.cholesky import Cholesky
from fe.dissection import Dissection, dissect
from fe.forms import Forms, SuperLU
from fe.half_turn import HalfTurn, TiedFactor
from fe.memory import require_memory
from fe.threads import allowed_threads, side_by_side
from fe.types import Elastic, Floats, Indices, Mask, Mesh, SolveError

Factor = Cholesky | SuperLU | TiedFactor
LARGE_FACTOR = 6e7
"""Bytes. A factor over this is kept in single precision, and its solutions are refined."""
MOST_REFINEMENTS = 12
_SETTLED = 1e-6  # Of the displacements: what refinement may leave.
_ROUGHEST = 0.1  # The error of one solve in single precision, past which refinement is too slow.
_FULL_LAMBDA = 4.0  # Over μ. That is ν = 0.4, up to which quadratic elements do not lock.
_SINGLE_LAMBDA = 30.0  # Over μ. Past it, single precision refines too slowly.
PLAIN_BYTES = 30  # For each entry of the factor: SuperLU keeps both triangles, with their indices.


@dataclass(frozen=True, eq=False)
class Solid:
    """`supports` maps a region to the directions that it holds, such as "xz".

    `pins` hold single nodes. They serve a body that only contact supports: give it a free motion
    for each pin, and equilibrium leaves the pins unloaded.

    An axisymmetric solid turns about the y axis. Its forces are those of the whole ring.

    An elastic solid that is the `image_of` another through the origin has the same stiffness, node
    for node, and so shares its factor. One with a `half_turn` stands for itself and its other half.
    """

    mesh: Mesh
    material: Elastic
    supports: Mapping[str, str] = field(default_factory=dict)
    pins: Sequence[tuple[int, str]] = ()
    plane: Literal["strain", "stress", "axisymmetric"] = "strain"
    thickness: float = 1.0
    image_of: Solid | None = None
    half_turn: HalfTurn | None = None

    @property
    def original(self) -> Solid:
        """The solid that holds the factor."""
        return self.image_of or self

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return int(self.mesh.points.shape[1])

    @property
    def lame(self) -> tuple[float, float]:
        """λ and μ as they act in this model."""
        return self.material.lame(self.dimension == 2 and self.plane == "stress")

    @property
    def moduli(self) -> tuple[float, float, float]:
        """λ where it acts in full, μ, and the rest of λ, which acts on the projected dilatation.

        Plastic flow keeps the volume, so then all of the bulk modulus is projected.
        """
        lam, mu = self.lame
        full = -2 * mu / 3 if self.material.flows else min(lam, _FULL_LAMBDA * mu)
        return full, mu, lam - full

    @cached_property
    def flow_constants(self) -> Floats:
        """μ, the yield strength and the hardening, each as (cell, 1)."""
        strength = self.material.yield_strength if self.material.flows else np.inf
        constants = np.array([self.lame[1], strength, self.material.hardening])
        return np.broadcast_to(constants[:, None, None], (3, len(self.mesh.cells), 1))

    @property
    def is_axisymmetric(self) -> bool:
        """Whether the plane is a ring's section."""
        return self.dimension == 2 and self.plane == "axisymmetric"

    @cached_property
    def fixed(self) -> Mask:
        """Which (node, direction) are held."""
        fixed = np.zeros(self.mesh.points.shape, bool)
        held: list[tuple[Indices | int, str]] = [
            (self.mesh.regions[region], axes) for region, axes in self.supports.items()
        ]
        for nodes, axes in [*held, *self.pins]:
            for axis in axes:
                fixed[nodes, "xyz".index(axis)] = True
        return fixed

    @property
    def idle(self) -> Mask:
        """Which (node, direction) have no unknown of their own."""
        return self.fixed | self.half_turn.follows[:, None] if self.half_turn else self.fixed

    @property
    def tied_cells(self) -> Indices:
        """The cells, by the nodes whose unknowns move them."""
        return self.half_turn.leader[self.mesh.cells] if self.half_turn else self.mesh.cells

    @cached_property
    def order(self) -> Dissection:
        """The order of elimination."""
        return self.image_of.order if self.image_of else dissect(self.tied_cells, self.idle)

    @cached_property
    def integrator(self) -> Integrator | Forms:
        """Integrals over the body, thickness included."""
        if self.image_of:
            return self.image_of.integrator
        if choice.is_plain():
            return Forms(self.mesh, self.moduli, self.thickness, self.is_axisymmetric)
        return Integrator(
            self.mesh, *self.moduli, self.thickness, axisymmetric=self.is_axisymmetric
        )

    @property
    def factor(self) -> Factor:
        """The factored stiffness."""
        prepare([self])
        return cast(Factor, vars(self.original)["factor"])

    @property
    def is_large(self) -> bool:
        """Whether single precision is worth its refinement."""
        lam, mu = self.lame
        return 8 * self.order.entries()[0] > LARGE_FACTOR and lam < _SINGLE_LAMBDA * mu

    def release(self) -> None:
        """Free the factor's memory. It is made again if it is needed."""
        for name in ("factor", "integrator"):
            vars(self).pop(name, None)

    def improved(self, displacement: Floats, forces: Floats) -> Floats:
        """One step of refinement. With a factor in double precision, that is the solution."""
        return self.all_improved([displacement], [forces])[0]

    def all_improved(
        self, displacements: Sequence[Floats], forces: Sequence[Floats]
    ) -> list[Floats]:
        """The same under several loads, with one pass through the factor."""
        left = [
            load - self.integrator.internal_forces(moved) if moved.any() else load
            for moved, load in zip(displacements, forces, strict=True)
        ]
        if not any(load.any() for load in left):
            return list(displacements)
        if len(left) == 1:
            return [displacements[0] + self.factor.solve(left[0])]
        steps = self.factor.solve(np.stack(left, axis=2))
        return [moved + steps[..., k] for k, moved in enumerate(displacements)]

    def settled(self, before: Floats, after: Floats) -> bool:
        """Whether the step of refinement from `before` left little enough to go."""
        return bool(
            self.factor.error * np.abs(after - before).max() <= _SETTLED * np.abs(after).max()
        )

    def solve(self, forces: Floats, guess: Floats | None = None) -> tuple[Floats, Floats]:
        """Displacements and support reactions under nodal forces, all as (node, direction)."""
        displacement = guess if guess is not None and self.factor.single else np.zeros(forces.shape)
        for _ in range(MOST_REFINEMENTS):
            before, displacement = displacement, self.improved(displacement, forces)
            if self.settled(before, displacement):
                break
        residual = self.integrator.internal_forces(displacement) - forces
        unbalanced = self.half_turn.gathered(residual) if self.half_turn else residual
        if not np.abs(unbalanced[~self.idle]).sum() <= 1e-4 * np.abs(forces).sum() + 1e-300:
            raise SolveError(
                "the stresses do not balance the loads: the mesh is too ill-conditioned"
            )
        return displacement, residual * self.fixed


def prepare(solids: Sequence[Solid], *, exact: bool = False) -> None:
    """Factor the solids, all in double precision if `exact`.

    If they would not fit in memory together, refuse before any is factored.
    """
    waiting = [
        solid
        for solid in dict.fromkeys(solid.original for solid in solids)
        if "factor" not in vars(solid) or (exact and vars(solid)["factor"].single)
    ]
    if not waiting:
        return
    singles = [solid.is_large and not exact for solid in waiting]
    sizes = [PLAIN_BYTES if choice.is_plain() else 4 if single else 8 for single in singles]
    kept, passing = (np.array([solid.order.entries() for solid in waiting]).T) * sizes
    at_once = np.sort(passing)[-allowed_threads() :].sum()
    require_memory(kept.sum() + at_once, sum(solid.order.size for solid in waiting))
    # Kept by hand: in Python 3.11 a cached_property lets only one solid compute at a time.
    for solid, factor in zip(waiting, side_by_side(_factor, waiting, singles), strict=True):
        vars(solid)["factor"] = factor


def _factor(solid: Solid, single: bool) -> Factor:
    if single and not choice.is_plain():
        with suppress(SolveError):
            return _tried(solid, _factored(solid, single=True))
        require_memory(8 * sum(solid.order.entries()), solid.order.size)
    return _factored(solid, single=False)


def _factored(solid: Solid, single: bool) -> Factor:
    integrator, turn = solid.integrator, solid.half_turn
    factor: Cholesky | SuperLU
    if isinstance(integrator, Forms):
        matrix = turn.matrix.T @ integrator.matrix @ turn.matrix if turn else integrator.matrix
        factor = SuperLU(matrix.tocsr(), solid.idle, solid.order.number)
    else:
        stiffness = partial(integrator.stiffness, dtype=np.float32 if single else np.float64)
        matrices = turn.signed(solid.mesh.cells, stiffness) if turn else stiffness
        factor = Cholesky(solid.order, solid.tied_cells, matrices, single)
    return TiedFactor(factor, turn) if turn else factor


def _tried(solid: Solid, factor: Factor) -> Factor:
    """A factor in single precision, if a known displacement shows that it refines quickly."""
    known = np.random.default_rng(0).uniform(0.9, 1.0, solid.fixed.shape) * ~solid.idle
    if solid.half_turn:
        known = solid.half_turn.spread(known)
    factor.error = float(
        np.abs(factor.solve(solid.integrator.internal_forces(known)) - known).max()
    )
    if not factor.error < _ROUGHEST:
        raise SolveError("the mesh is too ill-conditioned for single precision")
    return factor
