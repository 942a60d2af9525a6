"""Small motions about one solution, in one harmonic: their stiffness, and its eigenvalues."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from cases.part.curvature import CurvedFace, TurningRegion, curved_supports, turning_regions
from cases.part.follower_loads import PartLoads
from cases.part.modes import harmonics
from cases.part.outputs.eigenvalue import LARGEST_STRAIN
from cases.part.solved import Solved
from cases.part.structure import pinned
from fe.analysis.closed_contact import ClosedContact
from fe.analysis.eigenvalues import Mode, NoConvergence, buckling_modes, vibration_modes
from fe.analysis.tangent import LoadStiffness, Tangent
from fe.constraints.nodal import NodalConstraints
from fe.constraints.rigid_body_modes import free_motions
from fe.constraints.rigid_regions import with_rigid_regions
from fe.elements.basis import cell_basis
from fe.linalg.factor import Factor
from fe.linalg.ordering import Ordering
from fe.system import System, prepare
from fe.terms.element_matrices import ElementMatrices
from fe.terms.finite_strain import green_strain, symmetric_part
from fe.terms.load_stiffness import element_masses
from fe.terms.mass import MASS_ORDER
from fe.types import Floats, SolveError

_ROUGH_FACTOR = 0.01  # The error of a factor in single precision that a test can bear.
_HIGHEST_TESTED = 50.0  # A buckling factor.
_LOWEST_SHIFT = 1e-10  # Of the highest.
_SHIFT = 1e-4  # Of E/(ρ·L²). It makes a free body's stiffness definite.


class Prestress:
    """A solution, as what small motions start from. `stress` is S at the Gauss points."""

    def __init__(self, solved: Solved) -> None:
        self.solved = solved
        self.body = solved.structure.finite_strain()
        self.loads = PartLoads(solved.layout, solved.structure)
        self.curved: list[CurvedFace | TurningRegion] = [
            *curved_supports(solved.layout),
            *turning_regions(solved.layout, solved.structure),
        ]
        self.displacement = solved.structure_displacement
        # Each body has nodes of its own in the mesh, which a bolt's shortening needs.
        untied = replace(self.body.gradients.basis, rows=solved.layout.mesh.cells)
        self.gradient = replace(self.body.gradients, basis=untied).of(solved.straining)
        strain = (green_strain if solved.is_large else symmetric_part)(self.gradient)
        if solved.structure.is_heated:
            strain -= solved.structure.thermal_strain()
        plastic = solved.state.plastic_strain
        self.stress = self.body.hooke(strain if plastic is None else strain - plastic)


class SmallMotions:
    """The motions of the part's own analysis, or those of an axisymmetric part's `harmonic`.

    A test that is made `roughly` may use a factor in single precision.
    """

    def __init__(
        self, about: Prestress, harmonic: int | None = None, roughly: bool = False
    ) -> None:
        self.about = about
        self.solved = about.solved
        self.structure = about.solved.structure
        self.harmonic = harmonic
        self.roughly = roughly
        gradients = replace(about.body.gradients, harmonic=harmonic)
        self.body = replace(about.body, gradients=gradients)
        self.shape = len(self.structure.mesh.points), gradients.directions

    @cached_property
    def _supported(self) -> tuple[System, Floats]:
        """A system with this harmonic's supports, and the rigid motions that they leave free."""
        system = self.structure.system
        if self.harmonic is None:
            return system, self.solved.free_motions
        mesh = self.structure.mesh
        supports = harmonics.supports_of(self.solved.layout, mesh.points, self.harmonic)
        couplings = [
            replace(coupling, weights=np.pad(coupling.weights, ((0, 0), (0, 1))))
            for coupling in system.couplings
            if self.harmonic == 0
        ]
        rigid = harmonics.rigid_motions(mesh.points, self.harmonic)
        system = replace(system, couplings=couplings, anchors=system.anchors if couplings else ())
        free = free_motions(mesh, supports, rigid, couplings, self.structure.rigid_regions)
        return self._held(system, supports), free

    def _held(self, system: System, supports: NodalConstraints) -> System:
        """The system of a harmonic, with these supports and the part's rigid regions."""
        assert self.harmonic is not None
        rigid = harmonics.rigid_motions(system.mesh.points, self.harmonic)
        constraints = with_rigid_regions(supports, self.structure.rigid_regions, rigid.__getitem__)
        ordering = Ordering(system.mesh.cells, constraints.idle)
        return replace(system, constraints=constraints, ordering=ordering)

    @cached_property
    def _pinned(self) -> System:
        """The same, with a pin against each free motion."""
        system, free = self._supported
        if self.harmonic is None or not free.size:
            return system
        layout = self.solved.layout
        supports = harmonics.supports_of(layout, system.mesh.points, self.harmonic)
        return self._held(system, pinned(layout, supports, free))

    @cached_property
    def _elastic_factor(self) -> Factor:
        if self.harmonic is not None:
            nothing = np.zeros(self.about.stress.shape)
            cells = ElementMatrices(self.structure.mesh.cells, self.body.matrices(nothing, nothing))
            return Tangent(self._pinned, cells).system.factor
        is_rough = self.roughly and not self.solved.joint.patches
        if not (is_rough and self.structure.factor.error < _ROUGH_FACTOR):
            prepare([self.structure.system], exact=True)
        return self.structure.factor

    @cached_property
    def _contacts(self) -> ClosedContact:
        return ClosedContact(self._elastic_factor, self.solved.joint.patches, self._supported[1])

    def respond(self, forces: Floats) -> tuple[Floats, Floats]:
        """The elastic displacement under nodal forces, and the forces of the contacts, which stay closed."""
        if any(patch.nodal.any() for patch in self.solved.joint.patches):
            return self._contacts.respond(forces)
        return self._elastic_factor.solve(forces), np.zeros(forces.shape)

    @cached_property
    def _load_stiffness(self) -> list[LoadStiffness]:
        about = self.about
        displacement = about.displacement if self.solved.is_large else 0 * about.displacement
        reactions = self.solved.state.reactions
        turning = [face.stiffness(reactions, self.shape[1]) for face in about.curved]
        return about.loads.stiffness(displacement, self.harmonic) + turning

    def _stress_stiffness(self, motion: Floats) -> Floats:
        """∫ (∇u·S):∇v dV, and the stiffness of the loads."""
        gradients = self.body.gradients
        geometric = gradients.forces(gradients.of(motion) @ self.about.stress)
        return sum((term.internal_forces(motion) for term in self._load_stiffness), geometric)

    def _tangent(
        self, system: System, factor: float = 1.0, is_symmetric: bool = True, shift: float = 0.0
    ) -> Tangent:
        """The stiffness under so many times the loads, plus `shift` times the mass.

        Linear theory takes it on the shape at rest.
        """
        structure = self.structure
        gradient = self.about.gradient if self.solved.is_large else 0 * self.about.gradient
        matrices = self.body.matrices(gradient, factor * self.about.stress)
        cells = ElementMatrices(structure.mesh.cells, matrices)
        if shift:
            basis = cell_basis(structure.mesh, *self.solved.layout.part.section, MASS_ORDER)
            cells.add(element_masses(basis, structure.densities, np.eye(self.shape[1])), shift)
        return Tangent.under_loads(system, cells, self._load_stiffness, factor, is_symmetric)

    def is_stable(self, factor: float = 1.0) -> bool:
        """Whether the stiffness under so many times the loads is positive definite."""
        return self._tangent(self._pinned, factor).is_stable

    def buckling(self, count: int) -> list[Mode]:
        """The lowest factors on the loads of a linear solution."""
        search = partial(
            buckling_modes,
            stress_stiffness=self._stress_stiffness,
            shape=self.shape,
            count=count,
            roughly=self.roughly,
        )
        shift = 0.0
        try:
            modes = search(lambda forces: self.respond(forces)[0])
        except NoConvergence:
            if self.solved.joint.patches:
                raise
            shift, tangent = self._stable_shift()
            modes = [] if tangent is None else search(tangent.solve)
        return [replace(mode, value=shift + mode.value, harmonic=self.harmonic) for mode in modes]

    def _stable_shift(self) -> tuple[float, Tangent | None]:
        """A power of ten just under the buckling factor, and the stiffness there. None if there is no such factor.

        Where tension stiffens a part far more than compression softens it, only a search from there converges.
        """

        def at(factor: float) -> Tangent:
            return self._tangent(self._pinned, factor, self.about.loads.is_symmetric)

        strain = np.abs(symmetric_part(self.about.gradient)).max()
        highest = _HIGHEST_TESTED if self.roughly else LARGEST_STRAIN / strain
        shift = 10.0 ** np.floor(np.log10(highest))
        if at(highest).is_stable:
            return 0.0, None
        while not (tangent := at(shift)).is_stable:
            shift /= 10
            if shift < _LOWEST_SHIFT * highest:
                raise SolveError("the stiffness matrix is singular: a body lacks supports")
        return float(shift), tangent

    def vibration(self, count: int) -> list[Mode]:
        """The lowest ω² under the loads, after those of a free body. An unstable part gives −∞."""
        structure = self.structure
        system, free = self._supported
        shift = 0.0
        if self.harmonic is None and not free.size and not self.about.displacement.any():
            factor = self._elastic_factor
        else:
            if free.size:
                softest = min(part.material.youngs_modulus for part in structure.parts)
                shift = (
                    _SHIFT * softest / structure.densities.max() / self.solved.layout.mesh.extent**2
                )
            tangent = self._tangent(system, shift=shift)
            if not tangent.is_stable:
                return [Mode(-np.inf, np.zeros(self.shape), self.harmonic)] * count
            factor = tangent.system.factor
        mass = sparse.csr_array(system.mass())
        rigid = free.shape[2]
        modes = vibration_modes(factor.solve, mass, self.shape, count + rigid, shift)
        return [replace(mode, harmonic=self.harmonic) for mode in modes[rigid:]]
