"""The solid of any material: its forces ∫ P:∇v dV, and their derivative ∫ ∇v:A:∇u dV.

The stiff part K of a bulk modulus acts on the projection θ̄ of the dilatation, as `fe.terms.b_bar`
explains. That adds the energy ½·K·θ̄². The dilatation is tr ∇u at small deflection, and else det F − 1.
The mean of ln det F would not do: under tension a cell could gain volume by swelling unevenly.

The geometric stiffness takes its stress from the last iteration's linear prediction (Magisano, Leonetti and
Garcea, 2017). That is Newton's method on the mixed form. A slender or a nearly incompressible part then needs far
fewer iterations, and the solution is the same.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fe.materials.material import NO_STRAIN, Material, PlasticState, Update
from fe.materials.tensors import (
    IDENTITY,
    SYMMETRIC,
    applied,
    cofactor,
    contracted,
    crossed,
    determinant,
    green_strain,
    outer,
    paired,
    symmetric_part,
    trace,
    transposed,
)
from fe.terms.b_bar import mode_amplitudes
from fe.terms.flat_cells import FlatCells
from fe.terms.gradients import Gradients
from fe.types import Floats, Indices, Mask

States = Sequence[PlasticState | None]


@dataclass(frozen=True, eq=False)
class Domain:
    """Some `cells` of one `material`, the bulk modulus that is `projected` there, and the strain at which they yield."""

    cells: slice
    material: Material
    projected: float = 0.0
    yield_strain: float = np.inf
    is_rubber: bool = False


@dataclass(frozen=True, eq=False)
class Prediction:
    """Green's strain has this `excess` over its value to first order in a change of the displacement. The `dilatation` is to that order."""

    excess: Floats
    dilatation: Floats


@dataclass(frozen=True, eq=False)
class SolidTerm:
    """The dilatation is projected onto the `pressure_modes` (point, mode). A thin solid has `flat` cells."""

    gradients: Gradients
    domains: Sequence[Domain]
    pressure_modes: Floats
    is_large: bool = False
    flat: FlatCells | None = None

    def _by_cell(self, values: Sequence[float]) -> Floats:
        counts = [one.cells.stop - one.cells.start for one in self.domains]
        return np.repeat(values, counts)[:, None, None, None]

    @cached_property
    def bulk(self) -> Floats:
        """K, as (cell, 1, 1, 1)."""
        return self._by_cell([one.projected for one in self.domains])

    @cached_property
    def is_rubber(self) -> Mask:
        """The cells that are rubber, as (cell, 1, 1, 1)."""
        return self._by_cell([one.is_rubber for one in self.domains]).astype(bool)

    @property
    def flows(self) -> bool:
        """Whether its stress depends on its history."""
        return any(one.yield_strain < np.inf for one in self.domains)

    @cached_property
    def _amplitudes(self) -> Floats:
        return mode_amplitudes(self.pressure_modes, self.gradients.basis.weights)

    def projected(self, dilatation: Floats) -> Floats:
        """θ̄, from θ (cell, point, 1, 1)."""
        amplitudes = (self._amplitudes @ dilatation[..., 0])[..., 0]
        return np.asarray(amplitudes @ self.pressure_modes.T)[..., None, None]

    def tension(self, dilatation: Floats) -> Floats:
        """K·θ̄."""
        return self.bulk * self.projected(dilatation) if self.bulk.any() else self.bulk

    def evaluate(
        self,
        displacement: Floats,
        initial: Floats = NO_STRAIN,
        states: States = (),
        last: Response | Prediction | None = None,
    ) -> Response:
        """The response under an `initial` strain, from the `states` of the last increment. `last` is the last iteration's."""
        gradient = self.gradients.of(displacement)
        prediction = excess = None
        if self.is_large and last:
            prediction = last.predicted(gradient) if isinstance(last, Response) else last
            excess = prediction.excess
        updates = [
            one.material.update(
                gradient[one.cells],
                initial[one.cells] if initial.ndim > 2 else initial,
                state,
                None if excess is None else excess[one.cells],
            )
            for one, state in zip(self.domains, states or [None] * len(self.domains), strict=True)
        ]
        return Response(self, gradient, initial, updates, prediction)

    def in_yield_strains(self, motion: Floats) -> float:
        """The largest strain of a small motion, over that at which its material yields."""
        strains = np.abs(symmetric_part(self.gradients.of(motion)))
        return max(strains[one.cells].max() / one.yield_strain for one in self.domains)

    def hooke(self, strain: Floats) -> Floats:
        """The elastic stress of a small strain (cell, point, 3, 3)."""
        each = [
            applied(moduli, strain[one.cells])
            for one, moduli in zip(self.domains, self.elastic_moduli, strict=True)
        ]
        stress = np.concatenate(each) + self.tension(trace(strain)) * IDENTITY
        return stress - self.flat.relief(strain) if self.flat else stress

    @cached_property
    def elastic_moduli(self) -> list[Floats]:
        """C of each domain at rest, without what is projected."""
        nothing = np.zeros((1, 1, 3, 3))
        updates = (one.material.update(nothing, NO_STRAIN, None, None) for one in self.domains)
        return [one.moduli(np.arange(1)).reshape(-1, 9, 9)[0] for one in updates]

    @property
    def shear_moduli(self) -> Floats:
        """Of each cell, the lesser of those in the planes xz and yz."""
        return self._by_cell([min(one[2, 2], one[5, 5]) for one in self.elastic_moduli]).ravel()

    def stress_stiffness(self, motion: Floats, stress: Floats) -> Floats:
        """The forces of a small motion that are in proportion to a `stress` on the shape at rest."""
        gradient = self.gradients.of(motion)
        nominal = gradient @ stress
        if self.is_rubber.any():  # A mean stress does not stiffen it against shear.
            nominal -= self.is_rubber * 2 / 3 * trace(stress) * symmetric_part(gradient)
        return self.gradients.forces(nominal)

    def stiffness(self, stress: Floats | None = None) -> Floats:
        """The elastic matrices of all cells at rest, with the `stress_stiffness` of a stress."""
        elastic = np.array(self.elastic_moduli)
        domain = self._by_cell(range(len(elastic))).ravel().astype(int)

        def moduli(cells: Indices) -> Floats:
            found = elastic[domain[cells], None]
            if stress is None:
                return found
            mean = self.is_rubber[cells] * trace(stress[cells]) / 3
            return np.asarray(found + paired(IDENTITY, stress[cells]) - 2 * mean * SYMMETRIC)

        matrices = self.with_projection(self.gradients.matrices(moduli), IDENTITY)
        if self.flat:
            self.flat.take_from(matrices)
        return matrices

    def with_projection(self, matrices: Floats, swelling: Floats) -> Floats:
        """The matrices, with those of the projected bulk modulus. The `swelling` is ∂θ/∂∇u."""
        if not self.bulk.any():
            return matrices
        weights = self.gradients.basis.weights
        moments = [
            transposed(self.gradients.cell_forces(mode[:, None, None] * swelling))
            for mode in self.pressure_modes.T
        ]
        rows = np.stack(moments, axis=1).reshape(len(matrices), len(moments), -1)
        products = (self.pressure_modes.T * weights[:, None]) @ self.pressure_modes
        matrices += transposed(rows) @ (self.bulk[..., 0] * np.linalg.inv(products)) @ rows
        return matrices

    def true_stress(self, gradient: Floats, stress: Floats) -> Floats:
        """Cauchy's stress F·S·Fᵀ/det F at a small strain, from ∇u and S."""
        deformation = IDENTITY + gradient
        for one in self.domains:
            found = one.material.update(green_strain(gradient[one.cells]), NO_STRAIN, None, None)
            deformation[one.cells, :, 2, 2] += 0.0 if found.thinning is None else found.thinning
        volume = determinant(deformation)
        return np.asarray(deformation @ stress @ transposed(deformation) / volume)

    def split(self, cells: Indices) -> Iterator[tuple[int, Mask, Indices]]:
        """Each domain that has some of these cells: its number, which they are, and their numbers in it."""
        for k, one in enumerate(self.domains):
            if (own := (cells >= one.cells.start) & (cells < one.cells.stop)).any():
                yield k, own, cells[own] - one.cells.start


def joined(terms: Sequence[SolidTerm]) -> SolidTerm:
    """The term of several solids of one kind of cell, with their nodes one after another."""
    first, *_ = terms
    bases = [term.gradients.basis for term in terms]
    nodes = np.cumsum([0, *(basis.count for basis in bases)])
    cells = np.cumsum([0, *(len(basis.rows) for basis in bases)]).tolist()
    basis = replace(
        first.gradients.basis,
        rows=np.vstack([basis.rows + start for basis, start in zip(bases, nodes, strict=False)]),
        count=int(nodes[-1]),
        **{
            name: np.vstack([getattr(one, name) for one in bases])
            for name in ("at", "weights", "gradients")
        },
    )
    domains = [
        replace(one, cells=slice(start + one.cells.start, start + one.cells.stop))
        for term, start in zip(terms, cells, strict=False)
        for one in term.domains
    ]
    return replace(first, gradients=replace(first.gradients, basis=basis), domains=domains)


@dataclass(frozen=True, eq=False)
class Response:
    """A `term` at a displacement with this `gradient`: the `updates` of its domains, and what follows from them."""

    term: SolidTerm
    gradient: Floats
    initial: Floats
    updates: Sequence[Update]
    prediction: Prediction | None = None

    @property
    def states(self) -> States:
        """The trial state of each domain."""
        return [one.state for one in self.updates]

    @cached_property
    def dilatation(self) -> tuple[Floats, Floats]:
        """θ and ∂θ/∂∇u. The first is not finite in a cell that is inverted."""
        if not self.term.is_large:
            return trace(self.gradient), IDENTITY
        cofactors = cofactor(IDENTITY + self.gradient)
        volume = contracted(IDENTITY + self.gradient, cofactors) / 3
        return np.where(volume > 0, volume - 1, np.nan), cofactors

    @property
    def _free_dilatation(self) -> Floats:
        """That of the initial strain."""
        return np.expm1(trace(self.initial)) if self.term.is_large else trace(self.initial)

    @property
    def elastic_strain(self) -> Floats:
        """That of a solid that does not flow. At large deflection it is Green's."""
        strain = green_strain if self.term.is_large else symmetric_part
        return strain(self.gradient) - self.initial

    @cached_property
    def stress(self) -> Floats:
        """The nominal stress P."""
        dilatation, swelling = self.dilatation
        own = np.concatenate([one.stress for one in self.updates])
        if self.term.flat and self.term.is_large:
            own -= (IDENTITY + self.gradient) @ self.term.flat.relief(self.elastic_strain)
        elif self.term.flat:
            own -= self.term.flat.relief(self.elastic_strain)
        return np.asarray(own + self.term.tension(dilatation - self._free_dilatation) * swelling)

    @cached_property
    def forces(self) -> Floats:
        """The internal forces, as (node, direction)."""
        return self.term.gradients.forces(self.stress)

    @cached_property
    def deformation(self) -> Floats:
        """F, with the thinning of a sheet."""
        deformation = IDENTITY + self.gradient
        for one, update in zip(self.term.domains, self.updates, strict=True):
            if update.thinning is not None:
                deformation[one.cells, :, 2, 2] += update.thinning
        return deformation

    @cached_property
    def true_stress(self) -> Floats:
        """Cauchy's stress P·Fᵀ/det F. Linear theory has only one stress."""
        if not self.term.is_large:
            return self.stress
        weighted = self.stress @ transposed(self.deformation).copy()
        return symmetric_part(weighted / determinant(self.deformation))

    @cached_property
    def plastic(self) -> PlasticState | None:
        """The plastic strain of all cells, if any can flow."""
        if not self.term.flows:
            return None
        each = [one.state or PlasticState.virgin(one.stress) for one in self.updates]
        strains = np.concatenate([one.strain for one in each])
        return PlasticState(strains, np.concatenate([one.equivalent for one in each]))

    def predicted(self, gradient: Floats) -> Prediction:
        """At another displacement, which has this gradient."""
        change = gradient - self.gradient
        dilatation, swelling = self.dilatation
        excess = transposed(change / 2).copy() @ change
        return Prediction(excess, dilatation + contracted(swelling, change))

    def matrices(self, gradients: Gradients | None = None) -> Floats:
        """The tangent of all cells, for motions that have these `gradients`, or else the term's own."""
        term = replace(self.term, gradients=gradients) if gradients else self.term
        dilatation, swelling = self.dilatation
        lagging = self.prediction.dilatation if self.prediction else dilatation
        tension = term.tension(lagging - self._free_dilatation)
        relief = None
        if term.flat and term.is_large:
            strain = self.elastic_strain - (self.prediction.excess if self.prediction else 0.0)
            relief = term.flat.relief(strain)

        def moduli(cells: Indices) -> Floats:
            found = np.empty((len(cells), self.gradient.shape[1], 9, 9))
            for k, own, local in term.split(cells):
                found[own] = self.updates[k].moduli(local)
            if term.is_large and term.bulk[cells].any():
                scaled = tension[cells] / (1 + dilatation[cells]) * swelling[cells]
                found += outer(scaled, swelling[cells])
                found -= crossed(scaled, transposed(swelling[cells]))
            return found if relief is None else found - paired(IDENTITY, relief[cells])

        matrices = term.with_projection(term.gradients.matrices(moduli), swelling)
        if term.flat:
            term.flat.take_from(matrices, IDENTITY + self.gradient if term.is_large else None)
        return matrices
