"""A part's loads on its displaced shape. A pressure, a moment and a spin follow it, and forces keep their direction."""

from __future__ import annotations

import numpy as np

from cases.part.loading import body_forces, surface_forces, surface_traction
from cases.part.named_regions import Layout
from fe.elements.basis import cell_basis
from fe.terms.element_matrices import ElementMatrices
from fe.terms.load_stiffness import pressure_stiffness, spin_softening
from fe.terms.loads import nodal_forces
from fe.terms.mass import MASS_ORDER
from fe.tied_bodies import Structure
from fe.types import Floats


class PartLoads:
    """The loads at their full size, on the nodes of the `structure`."""

    def __init__(self, layout: Layout, structure: Structure) -> None:
        self.layout = layout
        self.structure = structure
        loads = layout.part.loads
        self.following = [load for load in loads if any(kind.FOLLOWS for kind in load.kinds)]
        fixed = (surface_forces(layout, load) for load in loads if load not in self.following)
        self.dead = layout.on_structure(sum(fixed, body_forces(layout)))
        self.pressures = [
            (load.on, pressure)
            for load in self.following
            for kind in load.kinds
            if kind.FOLLOWS and (pressure := kind.known_pressure())
        ]
        self.is_symmetric = not self.pressures
        self.spin = self._spin(structure.dimension)

    def forces(self, displacement: Floats) -> Floats:
        """The nodal forces."""
        layout = self.layout
        forces = self.dead.copy()
        for load in self.following:
            traction = surface_traction(layout, load, displacement[layout.joint])
            forces += layout.on_structure(nodal_forces(*traction))
        for softening in self.spin:
            forces -= softening.internal_forces(displacement)
        return forces

    def stiffness(self, displacement: Floats, harmonic: int | None = None) -> list[ElementMatrices]:
        """Minus the derivative of the forces. That of a moment is left out: its resultant stays."""
        layout = self.layout
        points = self.structure.mesh.points + displacement
        found = [
            pressure_stiffness(
                points, layout.joint[layout.outer(name).rows], value, *layout.part.section, harmonic
            )
            for name, value in self.pressures
        ]
        return found + (self.spin if harmonic is None else self._spin(3))

    def _spin(self, directions: int) -> list[ElementMatrices]:
        gradients = [load.acceleration_gradient() for load in self.layout.part.body_loads]
        if not np.any(gradients):
            return []
        basis = cell_basis(self.structure.mesh, *self.layout.part.section, MASS_ORDER)
        gradient = np.sum(gradients, axis=0)[:directions, :directions]
        return [spin_softening(basis, self.structure.densities, gradient)]
