"""A description, solved: values with error bars, what is singular, and what the user should know."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from cases.error_bars import remeshing
from cases.estimates import WITHHELD, Estimates, MeshRun
from cases.figures import Chart
from cases.part import flow
from cases.part.adapt import facets
from cases.part.adapt.convergence import Convergence
from cases.part.adapt.load_cases import CaseFails
from cases.part.adapt.quality import QUALITIES, Quality
from cases.part.adapt.singularities import Corner
from cases.part.adapt.yielding import yields
from cases.part.arithmetic.derived import derive
from cases.part.by_body import by_body
from cases.part.checks.applied_load import check_applied_load
from cases.part.checks.balance import check_balance
from cases.part.checks.clamped_seat import check_clamped_seats
from cases.part.checks.contact_modes import check_contact_modes
from cases.part.checks.convergence import check_convergence
from cases.part.checks.cracks import CLOSES, check_cracks, with_faces_that_touch
from cases.part.checks.deflection import check_deflection
from cases.part.checks.equilibrium import check_contact_pressure, check_equilibrium
from cases.part.checks.geometry import check_geometry
from cases.part.checks.hardening_rule import check_hardening_rule
from cases.part.checks.heat import check_heat
from cases.part.checks.load_path import check_load_path
from cases.part.checks.modes import check_modes
from cases.part.checks.out_of_plane import check_out_of_plane
from cases.part.checks.outcome import Check, CheckOutcome, all_the_way
from cases.part.checks.penetration import check_penetration
from cases.part.checks.pulling_support import check_pulling_supports
from cases.part.checks.singularities import check_singularities
from cases.part.checks.sliding import check_sliding
from cases.part.checks.springs import check_springs
from cases.part.checks.stability import check_stability
from cases.part.checks.strain import PAST_SMALL_STRAIN, check_strain
from cases.part.checks.yielding import check_yield
from cases.part.description import BUCKLING, VIBRATION, Description
from cases.part.estimates import PartEstimates, together, widened, with_values_of, withholding
from cases.part.fields import Fields
from cases.part.figures import further_fields, mode_figures, through_walls, views, whole_view
from cases.part.for_export import for_export
from cases.part.heat_figures import over_time, with_temperature
from cases.part.outputs.table import output_of
from cases.part.path_figures import path_figures
from cases.part.resultants import resultants
from cases.part.theory.choice import COARSE_MESH
from cases.part.transient import over_a_duration
from cases.part.turned.choice import by_the_best_path
from cases.part.turned.revolved import is_bent_or_twisted, revolved
from cases.sample import Sample
from cases.sampled_value import SampledValue, no_nodes
from fe.resources.threads import side_by_side
from fe.types import SolveError

Progress = Callable[[float], None]
_SET_BY_FACETS = 1 / 3  # Of an error bar. Past it, a higher quality is poor advice.
_FOR_ELASTIC_THEORY = (
    "For elastic theory, remove the yield_strength, or in a part set plastic = false"
)
_CRACK_TOUCHES = "A crack closes, so its faces are solved as a contact with no friction."
_ALL_WITH_FLOW = "It yields, so all its values are solved with plastic flow."
_EACH_FROM_REST = "Each load case starts from rest, with no plastic strain. For a residual stress, list them in steps."
# Where two checks withhold a value, the later one gives the reason.
OF_THE_MESH: tuple[Check, ...] = (check_convergence, check_geometry)
CHECKS: tuple[Check, ...] = (
    *OF_THE_MESH,
    check_singularities,
    check_load_path,
    check_balance,
    check_equilibrium,
    check_contact_pressure,
    check_clamped_seats,
    check_springs,
    check_yield,
    check_hardening_rule,
    check_out_of_plane,
    check_modes,
    check_contact_modes,
    check_deflection,
    all_the_way(check_strain),
    check_penetration,
    check_sliding,
    all_the_way(check_pulling_supports),
    check_stability,
    check_heat,
    check_applied_load,
    check_cracks,
)
OF_A_RANGE: tuple[Check, ...] = (*OF_THE_MESH, check_singularities)


def study(part: Description, quality: str, progress: Callable[[float], None]) -> Estimates:
    """A part's answer, in the form that any model gives. A mesh's density is that of an even one with as many unknowns."""
    found = answer(part, quality, progress)
    first = found.convergence.meshes[0][0]
    dimension = (
        2 if found.convergence.section else 3 if is_bent_or_twisted(part) else part.dimension
    )
    meshes = [
        MeshRun(round((unknowns / first) ** (1 / dimension), 3), unknowns, seconds)
        for unknowns, seconds in found.convergence.meshes
    ]
    return Estimates(
        meshes,
        found.estimates,
        found.sample,
        found.stresses,
        {name: force.tolist() for name, force in found.reactions.items()},
        found.tested,
        {name: moment.tolist() for name, moment in found.reaction_moments.items()},
        found.notes,
        found.unsound,
    )


def answer(
    part: Description, quality: str = "standard", progress: Callable[[float], None] = lambda _: None
) -> PartEstimates:
    """Raises Impossible if the description does not fit its geometry."""
    if is_bent_or_twisted(part):
        part = revolved(part)
    if part.duration:
        found = over_a_duration(part, lambda one: _checked(one, QUALITIES[quality], progress)[0])
    else:
        found = _of_the_sound_cases(part, QUALITIES[quality], progress)
    estimates = {
        name: output_of(one).reported(found.estimates[name]) for name, one in part.readings.items()
    }
    for name, expression in part.derived.items():
        estimates[name] = derive(expression, estimates)
    derived = {name: one for name, one in estimates.items() if one is not found.estimates.get(name)}
    sample = replace(
        found.sample,
        values={
            **found.sample.values,
            **{n: r.samples[-1] for n, r in derived.items() if r.samples},
        },
        withheld={**found.sample.withheld, **{n: r.reason for n, r in derived.items() if r.reason}},
    )
    if part.plastic and len(part.cases) > 1 and not part.steps:
        found = replace(found, notes=[*found.notes, _EACH_FROM_REST])
    bars = found.bars | {name: estimate.error_bar or 0.0 for name, estimate in derived.items()}
    return replace(found, sample=sample, bars=bars, estimates=estimates)


def _of_the_sound_cases(part: Description, quality: Quality, progress: Progress) -> PartEstimates:
    """A load case that has no solution is left out, and its values are withheld."""
    try:
        found, finest = _checked(part, quality, progress)
        closes = any(CLOSES in why for why in (found.unsound, *found.sample.withheld.values()))
        if closes and (touching := with_faces_that_touch(part)):
            found = _of_the_sound_cases(touching, quality, progress)
            return replace(found, notes=[*found.notes, _CRACK_TOUCHES])
        is_far = found.unsound.startswith(PAST_SMALL_STRAIN.format("elastic"))
        stresses = dict.fromkeys(part.materials, math.inf) if is_far else found.stresses
        has_a_history = part.steps or is_far or any(one.solved.sliding for one in finest.values())
        if yields(part, stresses):
            needs_flow = bool(has_a_history)
        else:
            needs_flow = any(map(flow.yields_on_the_way, finest.values()))
        if needs_flow:
            found = _of_the_sound_cases(replace(part, plastic=True), quality, progress)
            return replace(found, notes=[*found.notes, _ALL_WITH_FLOW])
        if finest and yields(part, found.stresses):
            return _past_yield(part, found, finest, quality)
        return found
    except CaseFails as failure:
        rest = part.without(failure.case) if failure.step is None else part.before(failure.step)
        if not rest.readings:
            raise
        found = _of_the_sound_cases(rest, quality, progress)
        found = withholding(found, part.readings.keys() - rest.readings.keys(), str(failure))
        warnings = [*found.sample.warnings, f"The load case {failure.case} has no solution."]
        sample = replace(found.sample, warnings=warnings)
        return replace(found, sample=sample, unsound=found.unsound or failure.unsound)


def _past_yield(
    part: Description, elastic: PartEstimates, finest: Mapping[str, Fields], quality: Quality
) -> PartEstimates:
    """The elastic answer, with what flow would change solved again or withheld. Raises SolveError at collapse."""
    tests = [flow.flow_test(fields) for fields in finest.values()]
    given = [name for name in part.readings if elastic.estimates[name].value is not None]
    moves = {name: max(one.moves.get(name, 0.0) for one in tests) for name in given}
    moved = [
        name for name, share in moves.items() if share > COARSE_MESH * elastic.convergence.target
    ]
    may_collapse = any(one.may_collapse for one in tests)
    found = widened(elastic, moves)
    if not (moved or may_collapse):
        return found
    if obstacle := max(map(flow.obstacle, finest.values())):
        cause = f"it yields, and flow cannot be solved with {obstacle}. Lower the loads. {_FOR_ELASTIC_THEORY}"
        found = withholding(found, part.readings if may_collapse else moved, cause)
        return replace(found, unsound="past yield in much of its volume" * may_collapse)
    try:
        is_large = any(one.solved.is_large for one in finest.values())
        plastic, _ = _checked(flow.with_flow(part, moved, is_large), quality, lambda _: None)
    except SolveError as error:
        error.args = (f"{error}. {_FOR_ELASTIC_THEORY}",)
        raise
    if plastic.unsound and (may_collapse or len(moved) == len(part.readings)):
        return withholding(plastic, part.readings, max(plastic.sample.withheld.values()))
    notes = [f"It yields, so {', '.join(moved)} is solved with plastic flow."] * bool(moved)
    if len(moved) == len(part.readings):
        found = plastic
    elif moved and not plastic.unsound:
        found = with_values_of(found, plastic, moved)
    else:
        for name in moved:
            found = withholding(found, [name], plastic.estimates[name].reason)
    tested = [*found.tested, "Collapse: with plastic flow it still carries its loads."]
    return replace(found, notes=[*found.notes, *notes], tested=tested)


def _checked(
    part: Description, quality: Quality, progress: Progress
) -> tuple[PartEstimates, dict[str, Fields]]:
    """The answer of all load cases, and the finest fields of each that is sound."""
    runs = by_the_best_path(part, quality, progress)
    checked = {
        cases: [check(convergence, fields) for check in (OF_A_RANGE if fields.pair else CHECKS)]
        for cases, (convergence, fields) in runs.items()
    }
    for cases in runs:
        if len(cases) == 2:
            checked[cases] += [_passed_on(one, case) for case in cases for one in checked[case,]]
    each = side_by_side(lambda cases: _answer(*runs[cases], checked[cases]), list(runs))
    answers = dict(zip(runs, each, strict=True))
    sound = [cases for cases, one in answers.items() if len(cases) == 1 and not one.unsound]
    finest = {cases[0]: runs[cases][1] for cases in sound}
    return together(answers) if part.cases else answers["",], finest


def _passed_on(outcome: CheckOutcome, case: str) -> CheckOutcome:
    """What a check of one load case means for a range that ends there."""
    withheld = {name: f"in the load case {case}, {why}" for name, why in outcome.withheld.items()}
    return CheckOutcome(withheld=withheld, margins=outcome.margins, unsound=outcome.unsound)


def _answer(
    convergence: Convergence, fields: Fields, checked: Sequence[CheckOutcome]
) -> PartEstimates:
    """The answer of one load case or one range."""
    histories = {
        n: one for n, one in convergence.history.items() if n not in convergence.only_tested
    }
    last = {name: history[-1] for name, history in histories.items()}
    read_at = [one.candidates for one in last.values() if len(one.nodes)]
    fields = fields.with_smoothed(np.unique(np.concatenate([no_nodes(), *read_at])))
    singular = {
        name: _singularity(fields, corner, last[name])
        for name, corner in convergence.singular.items()
        if name in last
    }
    margins = {name: sum(one.margins.get(name, 0.0) for one in checked) for name in last}
    withheld = {name: why for one in checked for name, why in one.withheld.items() if name in last}
    if unsound := [one for one in checked if one.unsound][-1:]:
        checked = [*checked[: len(OF_THE_MESH)], *unsound]
    steps = filter(fields.meshed.part.modes_wanted, (BUCKLING, VIBRATION))
    modes = [mode for step in steps for mode in fields.modes(step)]
    sample = replace(
        _unsound_sample(convergence, fields)
        if unsound
        else _sample(convergence, fields, last, singular),
        values={name: one.value for name, one in last.items()},
        warnings=[warning for outcome in checked for warning in outcome.warnings],
        withheld=withheld,
        welded=None
        if fields.pair
        else for_export(fields.solved, convergence.theory.is_large, modes),
    )
    estimates = {
        name: remeshing.estimate(history).widened(margins[name])
        for name, history in histories.items()
    }
    bars = {name: estimate.error_bar or 0.0 for name, estimate in estimates.items()}
    for name, estimate in estimates.items():
        if name in sample.withheld:
            estimates[name] = estimate.without_value("withheld", sample.withheld[name])
        elif name in singular:
            estimates[name] = estimate.without_value("singular", singular[name])
        elif last[name].geometry_error > _SET_BY_FACETS * bars[name]:
            estimates[name] = replace(estimate, advice=facets.ADVICE)
    forces, moments = ({}, {}) if fields.pair or unsound else resultants(fields)
    return PartEstimates(
        convergence,
        sample,
        bars,
        singular,
        forces,
        {name: peak for outcome in checked for name, peak in outcome.stresses.items()},
        estimates,
        [line for outcome in checked for line in outcome.tested],
        moments,
        [note for outcome in checked for note in outcome.notes]
        + [convergence.path] * bool(convergence.path),
        unsound[0].unsound if unsound else "",
    )


def _sample(
    convergence: Convergence,
    fields: Fields,
    last: Mapping[str, SampledValue],
    singular: Collection[str],
) -> Sample:
    """The fields and the figures of a sound solution."""
    theory = convergence.theory
    mode_shapes, mode_views = mode_figures(fields, theory.mode if theory.has_buckled else None)
    shown = views(fields, last, singular) if fields.meshed.part.is_loaded else []
    shown = with_temperature(shown, fields, whole_view(fields))
    solutions = {"fields": by_body(fields, others=further_fields(fields)), **mode_shapes}
    pressures: list[Chart] = []
    if shown:
        frames, frame_views, pressures = path_figures(fields, shown[0])
        solutions, shown = solutions | frames, shown + frame_views
    if convergence.section:
        shown = [*(view for view in shown if not view.radius), *convergence.section.views]
        solutions |= convergence.section.solutions
    charts = ([theory.chart] if theory.chart else []) + over_time(fields)
    return Sample(
        {}, solutions, [*shown, *mode_views], charts + pressures + through_walls(fields, last)
    )


def _unsound_sample(convergence: Convergence, fields: Fields) -> Sample:
    """All that is shown of a withheld solution: how it buckles, and its path as far as it is stable."""
    theory = convergence.theory
    shapes, shown = mode_figures(fields, theory.mode) if theory.factor <= 1 else ({}, [])
    shown = [view for view in shown if view.name.startswith(BUCKLING)]
    solutions = {WITHHELD: by_body(fields), **{view.name: shapes[view.name] for view in shown}}
    return Sample({}, solutions, shown, [theory.chart] if theory.chart else [])


def _singularity(fields: Fields, corner: Corner, peak: SampledValue) -> str:
    """The place, the cause and the fix."""
    points = fields.mesh.points[corner.nodes]
    read_at = points[0] if peak.places is None else peak.places[len(peak.places) // 2]
    at = points[np.linalg.norm(points - read_at, axis=1).argmin()]
    return (
        f"it is singular at {fields.meshed.where(at)}, at {corner.cause}, where it grows "
        f"without end as the mesh is refined. {corner.fix}, or read it elsewhere or linearised along a line"
    )
