"""One elastic body on its supports, factored once for any number of loads."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from fe.assembly import Integrator
from fe.cholesky import Cholesky
from fe.dissection import Dissection, dissect
from fe.memory import require_memory
from fe.types import Elastic, Floats, Indices, Mask, Mesh, SolveError

LARGE_FACTOR = 6e8
"""Bytes. A factor over this is kept in single precision, and its solutions are refined."""
MOST_REFINEMENTS = 12


@dataclass(frozen=True, eq=False)
class Solid:
    """`supports` maps a region to the directions that it holds, such as "xz".

    `pins` hold single nodes. They serve a body that only contact supports: give it a free motion
    for each pin, and equilibrium leaves the pins unloaded.
    """

    mesh: Mesh
    material: Elastic
    supports: Mapping[str, str] = field(default_factory=dict)
    pins: Sequence[tuple[int, str]] = ()
    plane: Literal["strain", "stress"] = "strain"
    thickness: float = 1.0

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return int(self.mesh.points.shape[1])

    @property
    def lame(self) -> tuple[float, float]:
        """λ and μ as they act in this model."""
        return self.material.lame(self.dimension == 2 and self.plane == "stress")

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

    @cached_property
    def order(self) -> Dissection:
        """The order of elimination."""
        return dissect(self.mesh.cells, self.fixed)

    @cached_property
    def integrator(self) -> Integrator:
        """Integrals over the body, thickness included."""
        lam, mu = self.lame
        return Integrator(self.mesh, lam * self.thickness, mu * self.thickness)

    @cached_property
    def factor(self) -> Cholesky:
        """The factored stiffness: in single precision if it is large and refines quickly."""
        prepare([self])
        if self.is_large:
            with suppress(SolveError):
                return self._single_factor()
            require_memory(8 * sum(self.order.entries()), self.order.size)
        return Cholesky(self.order, self.mesh.cells, self.integrator.stiffness)

    @property
    def is_large(self) -> bool:
        """Whether single precision is worth its refinement."""
        return 8 * self.order.entries()[0] > LARGE_FACTOR

    def _single_factor(self) -> Cholesky:
        factor = Cholesky(self.order, self.mesh.cells, self.integrator.stiffness, single=True)
        forces = np.random.default_rng(0).random(self.fixed.shape)
        first = factor.solve(forces)
        second = factor.solve(forces - self.integrator.internal_forces(first))
        if not np.abs(second).max() < 0.03 * np.abs(first).max():
            raise SolveError("the mesh is too ill-conditioned for single precision")
        return factor

    def release(self) -> None:
        """Free the factor's memory. It is made again if it is needed."""
        for name in ("factor", "integrator"):
            vars(self).pop(name, None)

    def improved(self, displacement: Floats, forces: Floats) -> Floats:
        """One step of refinement. With a factor in double precision, that is the solution."""
        if displacement.any():
            forces = forces - self.integrator.internal_forces(displacement)
        return displacement + self.factor.solve(forces) if forces.any() else displacement

    def solve(self, forces: Floats, guess: Floats | None = None) -> tuple[Floats, Floats]:
        """Displacements and support reactions under nodal forces, all as (node, direction)."""
        displacement = guess if guess is not None and self.factor.single else np.zeros(forces.shape)
        for _ in range(MOST_REFINEMENTS if self.factor.single else 1):
            before, displacement = displacement, self.improved(displacement, forces)
            if np.abs(displacement - before).max() <= 1e-7 * np.abs(displacement).max():
                break
        residual = self.integrator.internal_forces(displacement) - forces
        if not np.abs(residual[~self.fixed]).sum() <= 1e-4 * np.abs(forces).sum() + 1e-300:
            raise SolveError(
                "the stresses do not balance the loads: the mesh is too ill-conditioned"
            )
        return displacement, residual * self.fixed


def prepare(solids: Sequence[Solid]) -> None:
    """Refuse solids whose factors would not fit in memory together, before any is factored."""
    waiting = [solid for solid in set(solids) if "factor" not in vars(solid)]
    if waiting:
        kept, passing = np.array(
            [np.multiply(solid.order.entries(), 4 if solid.is_large else 8) for solid in waiting]
        ).T
        require_memory(kept.sum() + passing.max(), sum(solid.order.size for solid in waiting))
