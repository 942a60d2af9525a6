"""The loop of meshing, solving and reading, until every bar meets its target or the budget ends."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping

import numpy as np

from cases.error_bars.richardson import LEAST_MESHES
from cases.part.adapt import sizes as sizing
from cases.part.adapt.facets import Facets
from cases.part.adapt.findings import Findings, is_past_theory, no_findings, take
from cases.part.adapt.load_cases import Cases, solve_cases
from cases.part.adapt.meshes import Mesher
from cases.part.adapt.planning import past_budget, wanted_sizes
from cases.part.adapt.quality import MOST_MESHES, QUALITIES, Quality
from cases.part.description import Description
from cases.part.fields import Fields
from cases.part.named_regions import Layout
from cases.part.outputs.measure import no_nodes
from cases.part.theory.choice import Theory, obstacle
from fe.resources.memory import TooLarge, require_memory
from fe.types import SolveError

__all__ = [
    "MOST_MESHES",
    "QUALITIES",
    "Cases",
    "Findings",
    "Mesher",
    "Quality",
    "adapt",
    "adapt_all",
]
_LEAST_BYTES = 1500  # For each unknown: under what any solve takes.
_NEEDS_THREE = "An error bar needs three meshes, so at draft, model a half or a quarter by symmetry, or leave out small holes and fillets that are not read"
_MOST_SEEKING = 8  # Meshes on which a contact's patch is sought.
_SEEKING_PAST_THEORY = 1  # The same, for a part that slides or flows too far to have a value.


def adapt(
    part: Description, quality: Quality, progress: Callable[[float], None] = lambda _: None
) -> tuple[Findings, Fields]:
    """The findings of the first load case, and its fields on the last mesh."""
    return next(iter(adapt_all(part, quality, progress).values()))


def adapt_all(
    part: Description, quality: Quality, progress: Callable[[float], None] = lambda _: None
) -> dict[Cases, tuple[Findings, Fields]]:
    """The same for each load case and each range, on the same meshes.

    Where linear theory fails, refinement starts again without it.
    """
    start = time.perf_counter()
    meshes = Mesher(part, quality.budget(part.dimension))
    layout = Layout(part, meshes.first)
    layout.require_bonds()
    target = quality.solid_target if part.dimension == 3 else quality.plane_target
    is_large = part.large_deflection == "true" and not obstacle(layout)
    theories = {case: Theory(target, is_large) for case in part.cases or [""]}
    while True:
        found = _refine(meshes, layout, quality, theories, progress, start)
        failed = [case for case, one in theories.items() if one.calls_for_large_deflection(layout)]
        if not failed:
            return found
        start = time.perf_counter()
        theories = {
            case: Theory(target, is_large=True, changes=one.changes)
            if one.is_large or case in failed
            else Theory(target)
            for case, one in theories.items()
        }


def _refine(
    meshes: Mesher,
    first: Layout,
    quality: Quality,
    theories: Mapping[str, Theory],
    progress: Callable[[float], None],
    start: float,
) -> dict[Cases, tuple[Findings, Fields]]:
    part = first.part
    sizes = sizing.present(meshes.first)
    facets = Facets.of(first) if meshes.first.facets is not None else None
    fields = solve_cases(first, theories, 0)
    findings = {cases: no_findings(fields[cases], theories[cases[0]], facets) for cases in fields}
    main = next(iter(fields))
    sought = 0
    while True:
        mesh = fields[main].mesh
        solved = [fields[case,] for case in theories]
        done = len(findings[main].meshes)
        past = {case for case in theories if is_past_theory(fields[case,])}
        is_resolved = done or all(sizing.resolved(one, sizes) for one in solved)
        if is_resolved or (past and sought >= _SEEKING_PAST_THEORY):
            seconds = time.perf_counter() - start
            wishes = []
            for cases, one in fields.items():
                at_corners = take(findings[cases], one, seconds)
                is_lost = one.pair and any(theories[case].has_failed(part) for case in cases)
                if not (past.intersection(cases) or is_lost):
                    wishes.append(wanted_sizes(findings[cases], one, sizes, at_corners, quality))
            start = time.perf_counter()
            progress(min(0.9, (done + 1) / (LEAST_MESHES + 2)))
            wanted = [one for one in wishes if one is not None]
            if any(theory.calls_for_large_deflection(first) for theory in theories.values()):
                wanted = []
        elif (sought := sought + 1) > _MOST_SEEKING:
            raise SolveError(
                "the contact's patch is too narrow to resolve: it may be a point or an edge that presses"
            )
        else:
            wanted = [sizing.next_sizes(one, sizes, (), no_nodes(), grown=False) for one in solved]
        stopped = ""
        if not wanted:
            break
        finest = np.min(wanted, axis=0)
        growth = sizing.growth(mesh, sizes, finest)
        limits = (past_budget(findings[cases], fields[cases], quality, growth) for cases in fields)
        if stopped := max(limits):
            break
        for one in solved:
            one.solved.structure.release()
        try:
            unknowns = (
                round(growth * findings[main].meshes[-1][0], -3) if findings[main].meshes else 0
            )
            require_memory(_LEAST_BYTES * unknowns, int(unknowns))
            finer = meshes.finer(mesh, finest)
            surfaces = fields[main].layout.selector.surfaces if finer.facets is None else None
            fields = solve_cases(
                Layout(part, finer, surfaces), theories, len(findings[main].meshes)
            )
        except TooLarge as error:
            if len(findings[main].meshes) < LEAST_MESHES:
                raise TooLarge(f"{error}. {_NEEDS_THREE}") from None
            stopped = "a finer mesh would not fit in memory"
            break
        sizes = sizing.carried(mesh, finest, finer)
    for one_finding in findings.values():
        one_finding.stopped = stopped
    return {cases: (findings[cases], fields[cases]) for cases in fields}
