"""A part on meshes of its own shape, as the refinement loop takes it."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping

import numpy as np

from cases.error_bars.richardson import LEAST_MESHES
from cases.part.adapt import contact_path
from cases.part.adapt import sizes as sizing
from cases.part.adapt.convergence import (
    Convergence,
    before_any_mesh,
    check_theory,
    is_past_theory,
    record,
)
from cases.part.adapt.facets import Facets
from cases.part.adapt.forecast import Forecast
from cases.part.adapt.load_cases import Cases, solve_cases
from cases.part.adapt.load_fields import resolving
from cases.part.adapt.loop import Discretisation, TooFine, advance, refine
from cases.part.adapt.meshes import Mesher
from cases.part.adapt.planning import (
    decisive_nodes,
    has_settled_modes,
    past_budget,
    trend,
    wanted_sizes,
)
from cases.part.adapt.quality import Quality
from cases.part.adapt.sliding import past_small_sliding
from cases.part.adapt.yielding import must_flow
from cases.part.description import Description
from cases.part.fields import Fields
from cases.part.meshed_part import MeshedPart
from cases.part.theory.choice import Theory, is_driven
from cases.sampled_value import no_nodes
from fe.resources import clock
from fe.resources.memory import TooLarge
from fe.types import Floats, SolveError
from geometry.freeform.part_mesh import PartMesh

_MOST_SEEKING = 8  # Meshes on which a contact's patch is sought.
_SEEKING_PAST_THEORY = 1  # The same, for a part that strains too far to have a value.
_SEEKING_A_PATH = 4  # The same, with finite sliding.
_SECOND_TRY = {2: 1.6, 3: 1.25}  # The refinement of a first mesh on which a path has ended.
_ROOM = 3.0  # Times its unknowns. So much must be left in the budget after a path is sought.


def adapt_all(
    part: Description, quality: Quality, progress: Callable[[float], None] = lambda _: None
) -> dict[Cases, tuple[Convergence, Fields]]:
    """The convergence and the last fields of each load case and each range, on the same meshes.

    Where linear theory fails, refinement starts again without it.
    """
    start = time.perf_counter()
    meshes = Mesher(part, quality.budget(part.dimension))
    meshed = MeshedPart(part, meshes.first)
    meshed.require_bonds()
    meshed = resolving(meshes, meshed, quality.budget(part.dimension))
    target = quality.solid_target if part.dimension == 3 else quality.plane_target
    theories = {case: Theory.at_first(meshed, target) for case in part.cases or [""]}
    while True:
        first = meshed
        if meshed.interfaces and all(one.is_large for one in theories.values()):
            first = resolving(
                meshes, MeshedPart(part, meshes.for_sliding()), quality.budget(part.dimension)
            )
        whole = _refined(meshes, first, quality, theories, progress, start)
        failed = [case for case, one in theories.items() if one.calls_for_large_deflection(meshed)]
        if whole and not failed:
            return {cases: (whole.convergence[cases], one) for cases, one in whole.fields.items()}
        start = time.perf_counter()
        theories = {
            case: Theory(
                target, True, changes=one.changes, past_small_sliding=one.past_small_sliding
            )
            if one.is_large or case in failed or part.steps
            else Theory(target)
            for case, one in theories.items()
        }


def _refined(
    meshes: Mesher,
    first: MeshedPart,
    quality: Quality,
    theories: Mapping[str, Theory],
    progress: Callable[[float], None],
    start: float,
) -> _WholePart | None:
    """One sequence of meshes. None if small sliding has no solution, where finite sliding may have one."""
    try:
        whole = _begun(meshes, first, quality, theories)
    except (TooLarge, clock.OutOfTime):
        raise
    except SolveError:
        for one in theories.values() if first.interfaces and is_driven(first.part) else ():
            one.past_small_sliding = "small sliding has no solution"
        if any(one.calls_for_large_deflection(first) for one in theories.values()):
            return None
        raise
    whole.resolve_contacts()
    if not whole.calls_for_large_deflection():
        refine(whole, progress, start)
    return whole


def _begun(
    meshes: Mesher, first: MeshedPart, quality: Quality, theories: Mapping[str, Theory]
) -> _WholePart:
    """The part on its first mesh. A path with finite sliding that ends there may do so for the mesh's sake, so it gets a finer one."""
    try:
        return _WholePart(meshes, first, quality, theories)
    except (TooLarge, clock.OutOfTime):
        raise
    except SolveError:
        if not (first.interfaces and any(one.is_large for one in theories.values())):
            raise
    finer = meshes.finer(first.mesh, sizing.present(first.mesh) / _SECOND_TRY[first.mesh.dimension])
    return _WholePart(meshes, MeshedPart(first.part, finer), quality, theories)


class _WholePart(Discretisation):
    """One sequence of meshes. `fields` are those of the last one."""

    def __init__(
        self, meshes: Mesher, first: MeshedPart, quality: Quality, theories: Mapping[str, Theory]
    ) -> None:
        self.meshes = meshes
        self.first = first
        self.quality = quality
        self.theories = theories
        self.mesh = first.mesh
        self.sizes = sizing.present(first.mesh)
        with clock.stage("mesh 1"):
            self.fields = solve_cases(first, theories, 0)
        self.forecast: Forecast | None = None
        facets = None
        if meshes.first.facets is not None:
            is_own = first.mesh is meshes.first
            facets = Facets.of(first if is_own else MeshedPart(first.part, meshes.first))
        self.convergence = {
            cases: before_any_mesh(one, theories[cases[0]], facets)
            for cases, one in self.fields.items()
        }

    @property
    def meshed(self) -> MeshedPart:
        """Of the last mesh."""
        return next(iter(self.fields.values())).meshed

    @property
    def solved(self) -> list[Fields]:
        """The fields of the load cases, without those of the ranges."""
        return [self.fields[case,] for case in self.theories]

    def calls_for_large_deflection(self) -> bool:
        """Whether any load case must be solved again. Its contacts are tested on the last mesh."""
        for theory, fields in zip(self.theories.values(), self.solved, strict=True):
            theory.past_small_sliding = theory.past_small_sliding or past_small_sliding(fields)
        return any(one.calls_for_large_deflection(self.first) for one in self.theories.values())

    def resolve_contacts(self) -> None:
        """Refine at the contacts alone, until their patches are several elements wide."""
        small = [case for case in self.theories if not self.fields[case,].solved.path]
        sought = 0
        while not all(sizing.resolved(self.fields[case,], self.sizes) for case in small):
            is_past = self.calls_for_large_deflection
            if sought >= _SEEKING_PAST_THEORY and (
                is_past() or any(map(is_past_theory, self.solved))
            ):
                return
            if sought == _MOST_SEEKING:
                raise SolveError(
                    "the contact's patch is too narrow to resolve: it may be a point or an edge that presses"
                )
            sought += 1
            wishes = [
                sizing.next_sizes(self.fields[case,], self.sizes, (), no_nodes(), grown=False)
                for case in small
            ]
            advance(self, np.min(wishes, axis=0))
        self._resolve_paths()

    def _resolve_paths(self) -> None:
        """The same for contacts with finite sliding, as far as the budget allows."""
        for _ in range(_SEEKING_A_PATH):
            if all(contact_path.is_resolved(one, self.sizes) for one in self.solved):
                return
            each = [contact_path.along_the_path(one, self.sizes, False) for one in self.solved]
            wanted = np.min(each, axis=0)
            unknowns = sizing.growth(self.mesh, self.sizes, wanted) * self.mesh.points.size
            if self.past_budget(_ROOM * unknowns):
                return
            advance(self, wanted)

    def read(self, seconds: float) -> Floats | None:
        """Read and test the last mesh. Returns the sizes of the next, or None if none is needed."""
        at_corners = {
            cases: record(self.convergence[cases], one, seconds)
            for cases, one in self.fields.items()
        }
        # The tests of the first mesh are slow, and seldom change the next.
        if len(self.unknowns) == 1 and (likely := self._wanted(at_corners)) is not None:
            self.forecast = Forecast(self.meshes, self.mesh, self.sizes, likely)
        for cases, one in self.fields.items():
            check_theory(self.convergence[cases], one, at_corners[cases])
        if self.calls_for_large_deflection():
            return None
        wanted = self._wanted(at_corners)
        if wanted is None or self.forecast is None:
            return wanted
        decisive = [
            decisive_nodes(self.convergence[cases], one, at_corners[cases])
            for cases, one in self.fields.items()
        ]
        if self.forecast.serves(wanted, np.concatenate(decisive)):
            return self.forecast.wanted
        self.forecast = None
        return wanted

    def _wanted(self, at_corners: Mapping[Cases, set[str]]) -> Floats | None:
        if any(map(must_flow, self.solved)):
            return None
        past = {case for case in self.theories if is_past_theory(self.fields[case,])}
        past |= {case for case, one in self.theories.items() if one.slides_too_far(self.first.part)}
        failed = {case for case, one in self.theories.items() if one.has_failed(self.first.part)}
        wishes = [
            wanted_sizes(self.convergence[cases], one, self.sizes, at_corners[cases], self.quality)
            for cases, one in self._for_planning.items()
            if not (past.intersection(cases) or (one.pair and failed.intersection(cases)))
        ]
        if not (wanted := [one for one in wishes if one is not None]):
            return None
        paths = (one for one in self.solved if one.solved.path)
        wanted += [contact_path.along_the_path(one, self.sizes) for one in paths]
        return np.asarray(np.min(wanted, axis=0))

    @property
    def _for_planning(self) -> dict[Cases, Fields]:
        return {cases: contact_path.for_planning(one) for cases, one in self.fields.items()}

    def past_budget(self, unknowns: float) -> str:
        """That of its unknowns, or of its contact nodes."""
        return max(
            past_budget(self.convergence[cases], one, self.quality, unknowns)
            for cases, one in self._for_planning.items()
        )

    def release(self) -> None:
        """The factors."""
        for one in self.solved:
            one.solved.structure.release()

    def solve_finer(self, wanted: Floats) -> None:
        """The mesh may have been forecast."""
        mesh = self.mesh
        finer = (
            self.forecast.next_mesh.result() if self.forecast else self.meshes.finer(mesh, wanted)
        )
        self.sizes = sizing.carried(mesh, wanted, finer)
        self.forecast = self._forecast_after(finer)
        surfaces = self.meshed.selector.surfaces if finer.facets is None else None
        meshed = MeshedPart(self.first.part, finer, surfaces)
        modal = {
            cases: one.modal or one
            for cases, one in self.fields.items()
            if has_settled_modes(self.convergence[cases], one.meshed.part)
        }
        try:
            with clock.stage(f"mesh {len(self.unknowns) + 1}"):
                self.fields = solve_cases(meshed, self.theories, len(self.unknowns))
        except (TooLarge, clock.OutOfTime):
            raise
        except SolveError:
            is_elastic_path = self.solved[0].solved.path and not meshed.part.plastic
            if is_elastic_path and len(self.unknowns) >= LEAST_MESHES:
                raise TooFine from None
            raise
        for cases, one in modal.items():
            self.fields[cases].modal = one
        self.mesh = finer

    def _forecast_after(self, finer: PartMesh) -> Forecast | None:
        """From the solution on the mesh before it."""
        trends = [trend(self.convergence[cases], one) for cases, one in self.fields.items()]
        wishes = [one.sizes_after(finer, self.sizes) for one in trends if one]
        return Forecast(self.meshes, finer, self.sizes, np.min(wishes, axis=0)) if wishes else None
