"""Large deflection with St Venant and Kirchhoff's law, in the total Lagrangian form.

With F = I + ∇u, Green's strain is E = ½(FᵀF − I), and the second Piola–Kirchhoff stress is
S = λ·tr E·I + 2μ·E. The internal forces are ∫ F·S:∇v dV. Their derivative has the moduli

    A_iJkL = δ_ik·S_JL + λ·F_iJ·F_kL + μ·(F_iL·F_kJ + (F·Fᵀ)_ik·δ_JL),

of which the first is the geometric stiffness. The law is Hooke's at any rotation, so it holds
while the strains are small.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe.elements.assembly import scatter
from fe.terms.gradients import Gradients
from fe.terms.term import CellMatrices
from fe.types import Floats, Indices

IDENTITY = np.eye(3)


def transposed(tensors: Floats) -> Floats:
    """The transposes, on the last two axes."""
    return tensors.swapaxes(-1, -2)


def symmetric_part(tensors: Floats) -> Floats:
    """½(T + Tᵀ)."""
    return (tensors + transposed(tensors)) / 2


def green_strain(gradient: Floats) -> Floats:
    """E, from ∇u."""
    return symmetric_part(gradient) + transposed(gradient) @ gradient / 2


@dataclass(frozen=True, eq=False)
class FiniteStrain:
    """The term on triangles or tetrahedra.

    `moduli` are each cell's λ, μ and the further λ that acts on its mean dilatation, as (3, cell).
    """

    gradients: Gradients
    moduli: Floats
    is_plane_stress: bool = False

    @cached_property
    def _shares(self) -> Floats:
        """Each Gauss point's share of its cell."""
        weights = self.gradients.basis.weights
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))

    def hooke(self, strain: Floats) -> Floats:
        """The stress of a strain (cell, point, 3, 3)."""
        lam, mu, projected = self.moduli[..., None]
        dilatation = np.trace(strain, axis1=2, axis2=3)
        mean = (self._shares * dilatation).sum(axis=1, keepdims=True)
        tension = lam * dilatation + projected * mean
        stress = 2 * mu[..., None, None] * strain + tension[..., None, None] * IDENTITY
        if self.is_plane_stress:
            stress[..., 2, 2] = 0.0
        return np.asarray(stress)

    def true_stress(self, gradient: Floats, stress: Floats) -> Floats:
        """Cauchy's stress F·S·Fᵀ/det F, from ∇u and S."""
        deformation = IDENTITY + gradient
        if self.is_plane_stress:
            lam, mu, projected = self.moduli[..., None]
            thinning = (lam + projected) / mu * np.trace(green_strain(gradient), axis1=2, axis2=3)
            deformation[..., 2, 2] = np.sqrt(np.abs(1 - thinning))
        volume = np.linalg.det(deformation)[..., None, None]
        return np.asarray(deformation @ stress @ transposed(deformation) / volume)

    def internal_forces(self, displacement: Floats) -> Floats:
        """∫ F·S:∇v dV."""
        return self.forces_of(displacement, slice(None))

    def forces_of(
        self, displacement: Floats, cells: Indices | slice, initial: Floats | float = 0.0
    ) -> Floats:
        """The internal forces of some cells, with an `initial` strain at the Gauss points of all."""
        basis = self.gradients.basis
        gradient = self.gradients.of(displacement)
        nominal = (IDENTITY + gradient) @ self.hooke(green_strain(gradient) - initial)
        return scatter(basis.rows[cells], self.gradients.cell_forces(nominal)[cells], basis.count)

    def tangent(self, displacement: Floats | None) -> CellMatrices:
        """The derivative of the internal forces."""
        basis = self.gradients.basis
        at_rest = np.zeros((basis.count, self.gradients.directions))
        gradient = self.gradients.of(at_rest if displacement is None else displacement)
        return self.matrices(gradient, self.hooke(green_strain(gradient))).__getitem__

    def matrices(self, gradient: Floats, stress: Floats) -> Floats:
        """The tangent of all cells, at a ∇u and under a stress S that need not be its own."""

        def moduli(cells: Indices, i: Indices, j: Indices) -> Floats:
            lam, mu, _ = self.moduli[:, cells, None, None, None]
            deformation = IDENTITY + gradient[cells]
            own = deformation[..., i, j]
            crossed = deformation[..., i[:, None], j]
            stretch = (deformation @ transposed(deformation))[..., i[:, None], i]
            geometric = stress[cells][..., j[:, None], j] * (i[:, None] == i)
            shear = crossed * transposed(crossed) + stretch * (j[:, None] == j)
            return np.asarray(geometric + lam * own[..., None] * own[..., None, :] + mu * shear)

        matrices = self.gradients.matrices(moduli)
        if self.moduli[2].any():
            swelling = transposed(self.gradients.cell_forces(IDENTITY + gradient))
            swelling = swelling.reshape(len(matrices), -1)
            stiffness = self.moduli[2] / self.gradients.basis.weights.sum(axis=1)
            matrices += stiffness[:, None, None] * swelling[:, :, None] * swelling[:, None]
        return matrices
