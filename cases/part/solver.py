"""A description, solved: values with error bars, what is singular, and what the user should know."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from cases.part import bars, facets
from cases.part.adaptive import QUALITIES, Findings, adapt
from cases.part.checks.convergence import check_convergence
from cases.part.checks.deflection import check_deflection
from cases.part.checks.finding import Check
from cases.part.checks.geometry import check_geometry
from cases.part.checks.load_path import check_load_path
from cases.part.checks.singularities import check_singularities
from cases.part.corners import Corner
from cases.part.description import STRESSES, Description
from cases.part.fields import Fields
from cases.part.figures import views
from cases.part.outputs.measure import Measure, no_nodes
from cases.sample import Sample
from fe.stress import von_mises
from geometry.part import Floats

CHECKS: tuple[Check, ...] = (
    check_convergence,
    check_geometry,
    check_singularities,
    check_deflection,
    check_load_path,
)


@dataclass(frozen=True, eq=False)
class Answer:
    """`singular` gives the place, the cause and the fix.

    `advice` says what narrows an error bar that a finer mesh cannot.
    """

    findings: Findings
    sample: Sample
    bars: dict[str, float]
    singular: dict[str, str]
    reactions: dict[str, Floats]
    stresses: dict[str, float]
    advice: dict[str, str] = field(default_factory=dict)


def answer(
    part: Description, quality: str = "standard", progress: Callable[[float], None] = lambda _: None
) -> Answer:
    """Raises Impossible if the description does not fit its geometry."""
    findings, fields = adapt(part, QUALITIES[quality], progress)
    last = {name: history[-1] for name, history in findings.history.items()}
    of_the_mesh = {name: bars.bar(history) for name, history in findings.history.items()}
    checked = [check(findings, fields) for check in CHECKS]
    read_at = [measure.rivals for measure in last.values() if len(measure.nodes)]
    fields.steady(np.unique(np.concatenate([no_nodes(), *read_at])))
    sample = Sample(
        {name: measure.value for name, measure in last.items()},
        {"fields": fields.by_body()},
        views(fields, last, findings.singular),
        warnings=[warning for finding in checked for warning in finding.warnings],
        withheld={name: why for finding in checked for name, why in finding.withheld.items()},
        welded=fields.solved.joint,
    )
    return Answer(
        findings,
        sample,
        {name: bar + last[name].geometry_error for name, bar in of_the_mesh.items()},
        {name: _singularity(fields, c, last[name]) for name, c in findings.singular.items()},
        fields.reactions,
        _stresses(findings, fields),
        {
            name: facets.ADVICE
            for name, bar in of_the_mesh.items()
            if last[name].geometry_error > bar / 2
        },
    )


def _singularity(fields: Fields, corner: Corner, measure: Measure) -> str:
    """The place, the cause and the fix."""
    points = fields.mesh.points[corner.nodes]
    read_at = points[0] if measure.places is None else measure.places[len(measure.places) // 2]
    at = points[np.linalg.norm(points - read_at, axis=1).argmin()]
    return (
        f"it is singular at {fields.layout.where(at)}, at {corner.cause}, where it grows "
        f"without end as the mesh is refined. {corner.mend}, or read it elsewhere or linearised along a line"
    )


def _stresses(findings: Findings, fields: Fields) -> dict[str, float]:
    """In each elastic body, the largest von Mises stress at a place where a value has converged."""
    layout = fields.layout
    found: dict[str, float] = {}
    for name, history in findings.history.items():
        if name in findings.singular or layout.part.readings[name].of not in STRESSES:
            continue
        for node in history[-1].nodes:
            body = layout.name_of(fields.mesh.body[node])
            if not (layout.part.plastic and layout.part.materials[body].yield_strength):
                found[body] = max(found.get(body, 0.0), float(von_mises(fields.stress[node])))
    return found
