"""The loop of meshing, solving and reading, until every bar meets its target or the budget ends."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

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
from cases.part.named_regions import Layout
from cases.part.outputs.eigenvalue import BUCKLING
from cases.part.outputs.kind import STATIC
from cases.part.outputs.linearised import at_the_worse_end
from cases.part.outputs.measure import Measure, no_nodes
from cases.part.outputs.table import measure
from cases.part.theory.choice import Theory, obstacle
from fe.resources.memory import TooLarge
from fe.types import SolveError
from geometry.freeform.rules import IN_PLANE


@dataclass(frozen=True)
class Quality:
    """The relative bar that is sought, and the most unknowns: in 3D and in the plane.

    `factored` is the budget in 3D where contact, plasticity, modes, couplings or large deflection need the factor.
    """

    solid_target: float
    plane_target: float
    solid_budget: int
    plane_budget: int
    factored: int


QUALITIES = {
    "draft": Quality(0.03, 0.01, 120_000, 30_000, 60_000),
    "standard": Quality(0.01, 0.0025, 700_000, 150_000, 200_000),
    "fine": Quality(0.0025, 0.0006, 1_500_000, 600_000, 400_000),
}
MOST_MESHES = 8
_BESIDE_THE_FACETS = 0.3  # Of the facets' error. A smaller error of the mesh needs no finer one.
_MOST_SEEKING = 8  # Meshes on which a contact's patch is sought.
_SEEKING_PAST_THEORY = 1  # The same, for a part that slides or flows too far to have a value.
_MOST_PRESSURES = {False: 3500, True: 1200}  # Contact nodes, without and with friction.


@dataclass
class Findings:
    """`history` has a measure of each reading for each of `meshes`: its unknowns and its seconds.

    `stopped` says why the loop ended short of its target, if it did. A plane part keeps the fields of
    its `coarsest` mesh. The measures are corrected by the `step_errors` of plastic flow.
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

    def unsettled(self) -> list[str]:
        """The readings that need a finer mesh."""
        if len(self.meshes) < LEAST_MESHES:
            return list(self.history)
        return [
            name for name, found in self.history.items()
            if name not in self.singular and not found[-1].withheld
            and remeshing.bar(found) > self.target * found[-1].leeway * remeshing.size(found[-1])
            and remeshing.bar(found) > _BESIDE_THE_FACETS * found[-1].geometry_error
            and not remeshing.only_sinks(found)
        ]  # fmt: skip


def adapt(
    part: Description, quality: Quality, progress: Callable[[float], None] = lambda _: None
) -> tuple[Findings, Fields]:
    """The findings, and the fields of the last mesh. Where linear theory fails, refinement starts again without it."""
    start = time.perf_counter()
    meshes = Mesher(part)
    layout = Layout(part, meshes.first)
    layout.require_bonds()
    target = quality.solid_target if part.dimension == 3 else quality.plane_target
    theory = Theory(target, part.large_deflection == "true" and not obstacle(layout))
    findings, fields = _refine(meshes, layout, quality, theory, progress, start)
    if theory.calls_for_large_deflection(layout):
        theory = Theory(target, is_large=True, changes=theory.changes)
        return _refine(meshes, layout, quality, theory, progress, time.perf_counter())
    return findings, fields


def _refine(
    meshes: Mesher,
    first: Layout,
    quality: Quality,
    theory: Theory,
    progress: Callable[[float], None],
    start: float,
) -> tuple[Findings, Fields]:
    part = first.part
    sizes = sizing.present(meshes.first)
    findings = Findings(theory.target, theory=theory)
    if meshes.first.facets is not None:
        findings.facets = Facets.of(first)
    fields = Fields(theory.solve(first, steps_on(part, 0)))
    sought = 0
    while True:
        mesh = fields.mesh
        is_resolved = bool(findings.meshes) or sizing.resolved(fields, sizes)
        is_past_theory = part.large_deflection != "false" and (
            slides_too_far(fields) or flows_too_far(fields)
        )
        counts = is_resolved or (is_past_theory and sought >= _SEEKING_PAST_THEORY)
        if counts:
            if not (findings.meshes or is_past_theory):
                findings.step_errors = step_errors(fields)
            at_corners = _record(findings, fields, time.perf_counter() - start)
            theory.test(fields, at_corners | set(findings.singular))
            if part.dimension == 2 and findings.coarsest is None:
                findings.coarsest = fields
            start = time.perf_counter()
            names = findings.unsettled()
            if is_past_theory:
                return findings, fields
            if theory.has_failed(part):  # Only a buckling factor will have a value.
                is_early = len(findings.meshes) < LEAST_MESHES
                names = [name for name in names if is_early or part.readings[name].step == BUCKLING]
            progress(min(0.9, len(findings.meshes) / (LEAST_MESHES + 2)))
            if theory.calls_for_large_deflection(first) or not (names or theory.may_yet_buckle):
                return findings, fields
            last = {name: findings.history[name][-1] for name in names}
            sharp = [last[name].nodes for name in names if name in at_corners]
            least = findings.facets.least_sizes(mesh.points) if findings.facets else None
            for found in last.values():
                sharp.append(found.steep if least is None else found.steep[least[found.steep] == 0])
            rivals = [found.rivals for found in last.values()]
            errors = [found.cell_errors for found in last.values()] + [theory.mode_errors]
            modes = [one for one in errors if one is not None]
            steep = np.concatenate([no_nodes(), *sharp])
            wanted = sizing.next_sizes(fields, sizes, rivals, steep, least=least, modes=modes)
        elif (sought := sought + 1) > _MOST_SEEKING:
            raise SolveError(
                "the contact's patch is too narrow to resolve: it may be a point or an edge that presses"
            )
        else:
            wanted = sizing.next_sizes(fields, sizes, (), np.zeros(0, np.intp), grown=False)
        findings.stopped = _past_budget(
            findings, fields, quality, sizing.growth(mesh, sizes, wanted)
        )
        if findings.stopped:
            return findings, fields
        finer = meshes.finer(mesh, wanted)
        surfaces = fields.layout.selector.surfaces if finer.facets is None else None
        fields.solved.structure.release()
        try:
            fields = Fields(
                theory.solve(Layout(part, finer, surfaces), steps_on(part, len(findings.meshes)))
            )
        except TooLarge:
            if len(findings.meshes) < LEAST_MESHES:
                raise
            findings.stopped = "a finer mesh would not fit in memory"
            return findings, fields
        sizes = sizing.carried(mesh, wanted, finer)


def _past_budget(findings: Findings, fields: Fields, quality: Quality, growth: float) -> str:
    """The three meshes that a bar needs are always solved, if they fit in memory."""
    part = fields.layout.part
    budget = quality.plane_budget
    if part.dimension == 3:
        has_modes = any(reading.step != STATIC for reading in part.readings.values())
        has_a_path = part.plastic or findings.theory.is_large
        is_factored = part.pressing or has_a_path or has_modes or fields.solved.structure.couplings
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
