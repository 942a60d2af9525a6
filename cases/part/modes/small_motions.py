"""Small motions about one solution, in one harmonic and one symmetry: their stiffness, and its eigenvalues."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from cases.part.meshed_part import MeshedPart
from cases.part.modes import spinning
from cases.part.modes.mirrors import Mirror
from cases.part.modes.pendulum import FreeMotions, hangs_on_its_supports
from cases.part.modes.restraint import Restraint
from cases.part.solve.curvature import curved_supports, turning_regions
from cases.part.solve.follower_loads import PartLoads
from cases.part.solve.free_motions import mobility_of
from cases.part.solve.solved import Solved
from cases.part.solve.structure import pinned
from fe.analysis.closed_contact import ClosedContact, ClosedTangent, Closure
from fe.analysis.curved_paths import CurvedFace, TurningRegion, round_the_axis
from fe.analysis.eigenvalues import Mode, NoConvergence, buckling_modes, vibration_modes
from fe.analysis.tangent import LoadStiffness, Tangent
from fe.linalg.factor import Factor
from fe.materials.tensors import symmetric_part
from fe.system import System, prepare
from fe.terms.element_matrices import ElementMatrices
from fe.terms.solid import SolidTerm
from fe.tied_bodies import Structure
from fe.types import MOST_BUCKLING_STRAIN, Floats, SolveError

_ROUGH_FACTOR = 0.01  # The error of a factor in single precision that a test can bear.
_HIGHEST_TESTED = 50.0  # A buckling factor.
_LOWEST_SHIFT = 1e-10  # Of the highest.


def curved_paths(meshed: MeshedPart, structure: Structure) -> list[CurvedFace | TurningRegion]:
    """The supports and the rigid regions whose nodes move on curved paths."""
    return [*curved_supports(meshed), *turning_regions(meshed, structure)]


class Prestress:
    """A solution, as what small motions start from. `stress` is at the Gauss points.

    Unless it `softens`, the centrifugal force of a spin does not follow those motions. Its contacts may be given other `closures` than they have.
    """

    def __init__(
        self, solved: Solved, softens: bool = True, closures: Sequence[Closure] = ()
    ) -> None:
        self.solved = solved
        self.closures = closures
        self.body = solved.response.term
        self.loads = PartLoads(solved.meshed, solved.structure, softens)
        self.curved = curved_paths(solved.meshed, solved.structure)
        self.displacement = solved.structure_displacement
        self.gradient = solved.response.gradient
        self.stress = solved.response.stress
        if solved.sliding:  # It has no linear solution beside it. This stress turns with the part.
            self.stress = np.asarray(
                np.linalg.solve(solved.response.deformation, self.stress), float
            )

    def matrices(self, body: SolidTerm, factor: float) -> Floats:
        """The elastic stiffness of some motions under so many times the stress. Linear theory takes it on the shape at rest."""
        if not self.solved.is_large:
            return body.stiffness(factor * self.stress)
        committed = self.solved.response
        unloading = self.body.evaluate(self.displacement, committed.initial, committed.states)
        return unloading.matrices(body.gradients)


class SmallMotions:
    """The motions of the part's own analysis, or those of an axisymmetric part's `harmonic`.

    They are antisymmetric about the `flipped` planes. A test that is made `roughly` may use a factor
    in single precision.
    """

    def __init__(
        self,
        about: Prestress,
        harmonic: int | None = None,
        flipped: Sequence[Mirror] = (),
        roughly: bool = False,
    ) -> None:
        self.about = about
        self.solved = about.solved
        self.structure = about.solved.structure
        self.harmonic = harmonic
        self.flipped = flipped
        self.roughly = roughly
        self.is_as_solved = harmonic is None and not flipped
        gradients = replace(about.body.gradients, harmonic=harmonic)
        self.body = replace(about.body, gradients=gradients)
        self.shape = len(self.structure.mesh.points), gradients.directions

    @cached_property
    def _restraint(self) -> Restraint:
        return Restraint.of(self.solved, self.harmonic, self.flipped)

    @cached_property
    def free(self) -> FreeMotions:
        """The rigid motions that the supports leave free, by what the loads do to them."""
        linear = self.solved.linear or self.solved
        is_held = self.is_as_solved and not (linear.removed or linear.free_motions.size)
        motions = np.zeros((*self.shape, 0)) if is_held else self._restraint.free
        if not (motions.size and hangs_on_its_supports(linear)):
            return FreeMotions.all_neutral(motions)
        if self.solved.is_large:
            return SmallMotions(Prestress(linear), self.harmonic, self.flipped).free
        momenta = self._restraint.momenta(motions)
        return FreeMotions.sorted(
            linear, motions, momenta, self._stress_stiffness, self.body.gradients
        )

    @cached_property
    def _held(self) -> System:
        """The system with every free motion held: by its mean, or beside a contact by a pin."""
        if self.is_as_solved and (self.solved.meshed.part.is_loaded or not self.free.neutral.size):
            return self.structure.system
        restraint = self._restraint
        if self.solved.solution.patches and restraint.free.size:
            supports = pinned(self.solved.meshed, restraint.supports, restraint.free)
            return replace(restraint, supports=supports).system
        return restraint.holding(restraint.free)

    @cached_property
    def _under_load(self) -> System:
        """The system in which a motion that the loads stiffen is free, as a pendulum's is."""
        if not self.free.stiffened.size:
            return self._held
        return self._restraint.holding(self.free.unstiffened)

    @cached_property
    def _elastic_factor(self) -> Factor:
        if self._held is not self.structure.system:
            cells = ElementMatrices(self.structure.mesh.cells, self.body.stiffness())
            return Tangent(self._held, cells).system.factor
        is_rough = self.roughly and not self.solved.solution.patches
        if not (is_rough and self.structure.factor.error < _ROUGH_FACTOR):
            prepare([self.structure.system], exact=True)
        return self.structure.factor

    @cached_property
    def _structure(self) -> Structure:
        """The structure on the supports of these motions, if they are of its own analysis."""
        if self.is_as_solved or self.harmonic is not None:
            return self.structure
        restraint = self._restraint
        return replace(self.structure, restraint=restraint.supports, couplings=restraint.couplings)

    @cached_property
    def _contacts(self) -> ClosedContact:
        if self.is_as_solved:
            pressed = self.solved.free_motions
        elif self.harmonic is None:
            pressed = mobility_of(self.solved.meshed, self._structure).pressed
        else:
            pressed = self._restraint.free
        return ClosedContact(self._elastic_factor, self.solved.solution.patches, pressed)

    def respond(self, forces: Floats) -> tuple[Floats, Floats]:
        """The elastic displacement under nodal forces, and the forces of the contacts, which stay closed."""
        if any(patch.nodal.any() for patch in self.solved.solution.patches):
            return self._contacts.respond(forces)
        return self._elastic_factor.solve(forces), np.zeros(forces.shape)

    @cached_property
    def _load_stiffness(self) -> list[LoadStiffness]:
        about = self.about
        displacement = about.displacement if self.solved.is_large else 0 * about.displacement
        reactions = self.solved.state.reactions
        curved = curved_paths(self.solved.meshed, self._structure) if self.flipped else about.curved
        turning = [face.stiffness(reactions, self.shape[1]) for face in curved]
        if self.harmonic is not None:
            turning += round_the_axis(self.structure, reactions)
        return about.loads.stiffness(displacement, self.harmonic) + turning

    def _stress_stiffness(self, motion: Floats) -> Floats:
        """∫ (∇u·S):∇v dV, and the stiffness of the loads."""
        geometric = self.body.stress_stiffness(motion, self.about.stress)
        return sum((term.internal_forces(motion) for term in self._load_stiffness), geometric)

    def stiffening(self, motion: Floats) -> float:
        """The work of a motion against the stress and the loads, over its elastic work."""
        elastic = np.vdot(motion, self.structure.system.internal_forces(motion))
        return float(np.vdot(motion, self._stress_stiffness(motion)) / elastic) if elastic else 0.0

    def tangent(self, factor: float = 1.0, is_symmetric: bool = True) -> Tangent:
        """The stiffness under so many times the loads."""
        cells = ElementMatrices(self.structure.mesh.cells, self.about.matrices(self.body, factor))
        stiffnesses = [(factor, one) for one in self._load_stiffness]
        return Tangent.under_loads(self._under_load, cells, stiffnesses, is_symmetric)

    def stiffness(self, factor: float = 1.0) -> Tangent | ClosedTangent:
        """The same, with all that holds the part."""
        return self.tangent(factor)

    def is_stable(self, factor: float = 1.0) -> bool:
        """Whether the stiffness under so many times the loads is positive definite."""
        return self.stiffness(factor).is_stable

    def _labelled(self, modes: Sequence[Mode]) -> list[Mode]:
        names = tuple(mirror.name for mirror in self.flipped)
        return [replace(mode, harmonic=self.harmonic, antisymmetric=names) for mode in modes]

    def toppling(self) -> list[Mode]:
        """The rigid motions that any share of the loads sets off."""
        shapes = np.moveaxis(self.free.toppled, 2, 0)
        return self._labelled([Mode(0.0, one / np.abs(one).max(), topples=True) for one in shapes])

    def buckling(self, count: int) -> list[Mode]:
        """The lowest factors on the loads of a linear solution, with any motion that topples held."""
        search = partial(
            buckling_modes,
            stress_stiffness=self._stress_stiffness,
            shape=self.shape,
            count=count,
            roughly=self.roughly,
        )
        shift = 0.0
        try:
            modes = search(self.free.swinging(lambda f: self.respond(f)[0], self._stress_stiffness))
        except NoConvergence:
            if self.solved.solution.patches:
                raise
            shift, tangent = self._stable_shift()
            modes = [] if tangent is None else search(tangent.solve)
        return self._labelled([replace(mode, value=shift + mode.value) for mode in modes])

    def _stable_shift(self) -> tuple[float, Tangent | None]:
        """A power of ten just under the buckling factor, and the stiffness there. None if there is no such factor.

        Where tension stiffens a part far more than compression softens it, only a search from there converges.
        """

        def at(factor: float) -> Tangent:
            return self.tangent(factor, self.about.loads.is_symmetric)

        strain = np.abs(symmetric_part(self.about.gradient)).max()
        highest = _HIGHEST_TESTED if self.roughly else MOST_BUCKLING_STRAIN / strain
        shift = 10.0 ** np.floor(np.log10(highest))
        if at(highest).is_stable:
            return 0.0, None
        while not (tangent := at(shift)).is_stable:
            shift /= 10
            if shift < _LOWEST_SHIFT * highest:
                raise SolveError("the stiffness matrix is singular: a body lacks supports")
        return float(shift), tangent

    def vibration(self, count: int, below: float = np.inf) -> list[Mode]:
        """The lowest ω² under the loads, without the rigid motions that have none. An unstable part gives −∞.

        The whirls of a spinning part are solved for if they may come `below` this ω².
        """
        if toppling := self.toppling():
            return toppling[:1] * count
        is_at_rest = not (self.about.displacement.any() or self.solved.contacts)
        if (
            self.structure.is_thin and not is_at_rest
        ):  # The tangent takes the memory of this factor.
            self.structure.system.release()
        if is_at_rest:
            solve = self._elastic_factor.solve
        elif (tangent := self.stiffness()).is_stable:
            solve = tangent.solve
        else:
            return self._labelled([Mode(-np.inf, np.zeros(self.shape))] * count)
        mass = self._restraint.mass
        modes = vibration_modes(solve, mass, self.shape, count)
        if self.solved.meshed.part.spin:
            whirls = spinning.whirls(self.solved, modes, solve, mass, below)
            modes = [replace(mode, whirls=pair) for mode, pair in zip(modes, whirls, strict=True)]
        return self._labelled(modes)
