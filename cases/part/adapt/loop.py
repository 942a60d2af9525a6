"""The loop of meshing, solving and reading, until every bar meets its target or the budget ends."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from cases.error_bars import remeshing
from cases.error_bars.richardson import LEAST_MESHES
from cases.part.adapt import sizes as sizing
from cases.part.adapt.facets import Facets
from cases.part.adapt.load_steps import StepError, step_errors, steps_on
from cases.part.adapt.meshes import Mesher
from cases.part.adapt.singularities import Corner, corner_at, corners
from cases.part.adapt.sliding import slides_too_far
from cases.part.adapt.strain import flows_too_far
from cases.part.description import Description, Reading
from cases.part.field_names import MOTIONS, STRESSES
from cases.part.fields import Fields
from cases.part.free_motions import Supported
from cases.part.named_regions import Layout
from cases.part.outputs.eigenvalue import BUCKLING
from cases.part.outputs.kind import STATIC
from cases.part.outputs.linearised import at_the_worse_end
from cases.part.outputs.measure import Measure, no_nodes
from cases.part.outputs.table import measure
from cases.part.ranges import Range
from cases.part.solved import Solved
from cases.part.theory.choice import Theory, obstacle
from fe.resources.memory import TooLarge
from fe.resources.threads import side_by_side
from fe.solid import prepare
from fe.types import Floats, SolveError
from geometry.errors import Impossible
from geometry.freeform.rules import IN_PLANE


@dataclass(frozen=True)
class Quality:
    """The relative bar that is sought, and the most unknowns: in 3D and in the plane.

    `factored` is the budget in 3D where contact, plasticity, modes, rigid regions or large deflection need the factor.
    """

    solid_target: float
    plane_target: float
    solid_budget: int
    plane_budget: int
    factored: int

    def budget(self, dimension: int) -> int:
        """The most unknowns of a linear problem."""
        return self.solid_budget if dimension == 3 else self.plane_budget


QUALITIES = {
    "draft": Quality(0.03, 0.01, 120_000, 30_000, 60_000),
    "standard": Quality(0.01, 0.0025, 700_000, 150_000, 200_000),
    "fine": Quality(0.0025, 0.0006, 1_500_000, 600_000, 400_000),
}
MOST_MESHES = 8
_MANY_CASES = 3  # So many load cases are solved sooner by a factor than by multigrid,
_FACTORED_FOR_CASES = 250_000  # up to so many unknowns.
_BESIDE_THE_FACETS = 0.3  # Of the facets' error. A smaller error of the mesh needs no finer one.
_MOST_SEEKING = 8  # Meshes on which a contact's patch is sought.
_SEEKING_PAST_THEORY = 1  # The same, for a part that slides or flows too far to have a value.
_MOST_PRESSURES = {False: 3500, True: 1200}  # Contact nodes, without and with friction.


@dataclass
class Findings:
    """`history` has a measure of each reading for each of `meshes`: its unknowns and its seconds.

    `stopped` says why the loop ended short of its target, if it did. A plane part keeps the fields of
    its `coarsest` mesh. The measures are corrected by the `step_errors` of plastic flow. Readings that
    are `only_tested` need no error bar here.
    """

    target: float
    meshes: list[tuple[int, float]] = field(default_factory=list)
    history: dict[str, list[Measure]] = field(default_factory=dict)
    singular: dict[str, Corner] = field(default_factory=dict)
    stopped: str = ""
    facets: Facets | None = None
    theory: Theory = field(default_factory=lambda: Theory(0.0))
    coarsest: Fields | None = None
    step_errors: dict[str, StepError] = field(default_factory=dict)
    only_tested: Collection[str] = ()

    def unsettled(self) -> list[str]:
        """The readings that need a finer mesh."""
        histories = {
            name: one for name, one in self.history.items() if name not in self.only_tested
        }
        if len(self.meshes) < LEAST_MESHES:
            return list(histories)
        return [
            name for name, found in histories.items()
            if name not in self.singular and not found[-1].withheld
            and remeshing.bar(found) > self.target * found[-1].leeway * remeshing.size(found[-1])
            and remeshing.bar(found) > _BESIDE_THE_FACETS * found[-1].geometry_error
            and not remeshing.only_sinks(found)
        ]  # fmt: skip


Cases = tuple[str, ...]
"""The name of one load case, which is empty if the part has none, or those of the two ends of a range."""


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


def _solve(layout: Layout, theories: Mapping[str, Theory], mesh: int) -> dict[Cases, Fields]:
    """The fields of each load case on the mesh of this number, and those of each range."""
    part = layout.part
    steps = steps_on(part, mesh)
    if not part.cases:
        return {("",): Fields(theories[""].solve(layout, steps))}
    supported = Supported.of(layout)
    if len(theories) >= _MANY_CASES and layout.mesh.points.size < _FACTORED_FOR_CASES:
        with suppress(TooLarge):
            prepare([supported.structure])

    def solved(case: str) -> Solved:
        try:
            return theories[case].solve(layout.under(part.under(case)), steps, supported)
        except Impossible as error:
            raise Impossible(f"load case {case}: {error.key}", str(error)) from None

    fields = side_by_side(Fields, [solved(case) for case in theories])
    found: dict[Cases, Fields] = {(case,): one for case, one in zip(theories, fields, strict=True)}
    for pair in dict.fromkeys(one.between for one in part.readings.values() if one.between):
        found[pair] = Range(layout.under(part.under(*pair)), found[pair[:1]], found[pair[1:]])
    return found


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
    fields = _solve(first, theories, 0)
    findings = {cases: _no_findings(fields[cases], theories[cases[0]], facets) for cases in fields}
    main = next(iter(fields))
    sought = 0
    while True:
        mesh = fields[main].mesh
        solved = [fields[case,] for case in theories]
        done = len(findings[main].meshes)
        past = {case for case in theories if _is_past_theory(fields[case,])}
        is_resolved = done or all(sizing.resolved(one, sizes) for one in solved)
        if is_resolved or (past and sought >= _SEEKING_PAST_THEORY):
            seconds = time.perf_counter() - start
            wishes = []
            for cases, one in fields.items():
                at_corners = _take(findings[cases], one, seconds)
                is_lost = one.pair and any(theories[case].has_failed(part) for case in cases)
                if not (past.intersection(cases) or is_lost):
                    wishes.append(_wanted_sizes(findings[cases], one, sizes, at_corners, quality))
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
        limits = (_past_budget(findings[cases], fields[cases], quality, growth) for cases in fields)
        if stopped := max(limits):
            break
        finer = meshes.finer(mesh, finest)
        surfaces = fields[main].layout.selector.surfaces if finer.facets is None else None
        for one in solved:
            one.solved.structure.release()
        try:
            fields = _solve(Layout(part, finer, surfaces), theories, len(findings[main].meshes))
        except TooLarge:
            if len(findings[main].meshes) < LEAST_MESHES:
                raise
            stopped = "a finer mesh would not fit in memory"
            break
        sizes = sizing.carried(mesh, finest, finer)
    for one_finding in findings.values():
        one_finding.stopped = stopped
    return {cases: (findings[cases], fields[cases]) for cases in fields}


def _no_findings(fields: Fields, theory: Theory, facets: Facets | None) -> Findings:
    """A range has no theory of its own. Its two cases test its readings, but need not settle them."""
    if fields.pair:
        return Findings(theory.target, facets=facets)
    of_ranges = {name for name, one in fields.layout.part.readings.items() if one.between}
    return Findings(theory.target, facets=facets, theory=theory, only_tested=of_ranges)


def _is_past_theory(fields: Fields) -> bool:
    if fields.layout.part.large_deflection == "false":
        return False
    return slides_too_far(fields) or flows_too_far(fields)


def _take(findings: Findings, fields: Fields, seconds: float) -> set[str]:
    """Read and test one mesh. Returns the readings that lie at a corner."""
    if fields.pair:
        return _record(findings, fields, seconds)
    if not (findings.meshes or _is_past_theory(fields)):
        findings.step_errors = step_errors(fields)
    at_corners = _record(findings, fields, seconds)
    findings.theory.test(fields, at_corners | set(findings.singular))
    if fields.mesh.dimension == 2 and findings.coarsest is None:
        findings.coarsest = fields
    return at_corners


def _wanted_sizes(
    findings: Findings, fields: Fields, sizes: Floats, at_corners: set[str], quality: Quality
) -> Floats | None:
    """The element sizes that these readings need next. None if they need no finer mesh."""
    part = fields.layout.part
    theory = findings.theory
    names = findings.unsettled()
    if theory.has_failed(part):  # Only a buckling factor will have a value.
        is_early = len(findings.meshes) < LEAST_MESHES
        names = [name for name in names if is_early or part.readings[name].step == BUCKLING]
    if not (names or theory.may_yet_buckle):
        return None
    last = {name: findings.history[name][-1] for name in names}
    sharp = [last[name].nodes for name in names if name in at_corners]
    least = findings.facets.least_sizes(fields.mesh.points) if findings.facets else None
    for found in last.values():
        sharp.append(found.steep if least is None else found.steep[least[found.steep] == 0])
    rivals = [sizing.can_still_win(fields, found) for found in last.values()]
    errors = [found.cell_errors for found in last.values()] + [theory.mode_errors]
    modes = [one for one in errors if one is not None]
    steep = np.concatenate([no_nodes(), *sharp])
    step = partial(sizing.next_sizes, fields, sizes, rivals, steep, least=least, modes=modes)
    wanted = step()
    unknowns = sizing.growth(fields.mesh, sizes, wanted) * findings.meshes[-1][0]
    if len(findings.meshes) < LEAST_MESHES and unknowns > quality.budget(part.dimension):
        return step(is_thrifty=True)
    return wanted


def _past_budget(findings: Findings, fields: Fields, quality: Quality, growth: float) -> str:
    """The three meshes that a bar needs are always solved, if they fit in memory."""
    part = fields.layout.part
    budget = quality.plane_budget
    if part.dimension == 3:
        has_modes = any(reading.step != STATIC for reading in part.readings.values())
        has_a_path = part.plastic or findings.theory.is_large
        is_factored = part.pressing or has_a_path or has_modes or part.rigid
        budget = quality.factored if is_factored else quality.solid_budget
    if len(findings.meshes) < LEAST_MESHES:
        return ""
    if len(findings.meshes) >= MOST_MESHES:
        return f"{MOST_MESHES} meshes is the limit"
    if growth * findings.meshes[-1][0] > budget:
        return f"a finer mesh would pass the budget of {budget:,} unknowns"
    most = _MOST_PRESSURES[any(touch.friction for touch in part.pressing)]
    if 2 * sum(len(patch.nodes) for patch in fields.solved.joint.patches) > most:
        return f"a finer mesh would pass the budget of {most:,} contact nodes"
    return ""


def _record(findings: Findings, fields: Fields, seconds: float) -> set[str]:
    """Read one mesh. Returns the readings that lie at a corner."""
    findings.meshes.append((int((~fields.solved.structure.fixed).sum()), seconds))
    found = corners(fields)
    at_corners = set()
    for name, reading in fields.layout.part.readings.items():
        history = findings.history.setdefault(name, [])
        now = measure(fields, name, reading)
        now = now.shifted(findings.step_errors.get(name, StepError()).correction)
        now = replace(now, slow=now.slow or any(corner.sinks for corner in found))
        if findings.facets:
            share = findings.facets.relative_error(now.places if reading.of in STRESSES else None)
            now = replace(now, geometry_error=share * abs(now.value))
        history.append(now)
        history[:] = at_the_worse_end(history, reading)
        if name in findings.singular or not (
            corner := _corner_of(fields, found, reading, history[-1])
        ):
            continue
        at_corners.add(name)
        if len(history) >= LEAST_MESHES and (reading.of in MOTIONS or remeshing.grows(history)):
            findings.singular[name] = corner
    return at_corners


def _corner_of(
    fields: Fields, found: list[Corner], reading: Reading, last: Measure
) -> Corner | None:
    if reading.of in MOTIONS:
        found = [corner for corner in found if corner.concentrated]
        if sinking := [corner for corner in found if corner.sinks]:
            return sinking[0]  # The whole part sinks onto it.
    nodes = last.nodes
    if reading.along is not None:  # Across a corner it has a value, and along a singular edge none.
        middle = np.mean(reading.along, axis=0)
        nodes = np.linalg.norm(fields.mesh.points - middle, axis=1).argsort()[:1]
        return next((corner for corner in found if nodes[0] in corner.nodes), None)
    if reading.at is not None:  # A point beside a corner has a value, once the mesh is fine enough.
        point = np.array(reading.at)
        for corner in found:
            ends = fields.mesh.points[np.intersect1d(corner.nodes, nodes)]
            if len(ends) and (
                np.isin(nodes, corner.nodes).all()
                or np.linalg.norm(ends - point, axis=1).min() < IN_PLANE * fields.mesh.extent
            ):
                return corner
        return None
    return corner_at(fields, found, nodes)
