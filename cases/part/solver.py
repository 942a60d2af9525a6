"""A description, solved: values with bars, what is singular, and what the user should know."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cases.part import bars
from cases.part.adaptive import QUALITIES, Findings, adapt
from cases.part.corners import corners
from cases.part.description import STRESSES, Description
from cases.part.fields import Fields
from cases.part.figures import views
from cases.sample import Sample
from fe.stress import von_mises
from geometry.part import Floats

_LARGE_TURN = 0.05  # Of the part's size. Displacements past it are no longer small.
_FACET_ERROR = 1.0  # Times the angle between facets: how far their corners may raise a stress.


@dataclass(frozen=True, eq=False)
class Answer:
    """`singular` gives the place, the cause and the mend."""

    findings: Findings
    sample: Sample
    bars: dict[str, float]
    singular: dict[str, str]
    reactions: dict[str, Floats]
    stresses: dict[str, float]


def answer(
    part: Description, quality: str = "standard", progress: Callable[[float], None] = lambda _: None
) -> Answer:
    """Raises Impossible if the description does not fit its geometry."""
    findings, fields = adapt(part, QUALITIES[quality], progress)
    last = {name: history[-1] for name, history in findings.history.items()}
    found = {name: bars.bar(history) for name, history in findings.history.items()}
    if (facets := fields.mesh.facets) is not None:
        for name, measure in last.items():
            angle = (
                facets[measure.nodes].max(initial=0.0)
                if part.readings[name].of in STRESSES
                else 0.0
            )
            found[name] += abs(measure.value) * max(_FACET_ERROR * angle, facets.max() ** 2 / 4)
    singular = {}
    for name, corner in findings.singular.items():
        nodes = np.concatenate([last[name].nodes, corner.nodes])
        at = corner.nodes[
            np.linalg.norm(
                fields.mesh.points[corner.nodes] - fields.mesh.points[nodes[0]], axis=1
            ).argmin()
        ]
        singular[name] = (
            f"it is singular at {fields.layout.where(fields.mesh.points[at])}, at {corner.cause}, where it grows "
            f"without end as the mesh is refined. {corner.mend}, or read it elsewhere or linearised along a line"
        )
    sample = Sample(
        {name: measure.value for name, measure in last.items()},
        {"fields": fields.by_body()},
        views(fields, last, findings.singular),
        warnings=_warnings(findings, fields),
        welded=fields.solved.joint,
    )
    return Answer(findings, sample, found, singular, fields.reactions, _stresses(findings, fields))


def _stresses(findings: Findings, fields: Fields) -> dict[str, float]:
    """In each elastic body, the largest von Mises stress at a place where a value has converged."""
    layout, found = fields.layout, dict[str, float]()
    for name, history in findings.history.items():
        if name in findings.singular or layout.part.readings[name].of not in STRESSES:
            continue
        for node in history[-1].nodes:
            body = layout.name_of(fields.mesh.body[node])
            if not (layout.part.plastic and layout.part.materials[body].yield_strength):
                found[body] = max(found.get(body, 0.0), float(von_mises(fields.stress[node])))
    return found


def _warnings(findings: Findings, fields: Fields) -> list[str]:
    layout, mesh, part, found = fields.layout, fields.mesh, fields.layout.part, []
    if findings.stopped:
        found.append(
            f"The bar on {', '.join(findings.unsettled())} is wider than the target of {100 * findings.target:g} %: {findings.stopped}."
        )
    if mesh.facets is not None:
        words = "The geometry is a mesh, so the bars cover refinement within its own faces, and not how well those follow the real part."
        if mesh.facets.any():
            words += f" Its facets meet at up to {np.degrees(mesh.facets.max()):.2g}°, for which the bars are widened. CAD or a second-order mesh avoids that."
        found.append(words)
    named = [layout.regions[name].faces for touch in part.contacts for name in touch.between]
    if (
        layout.bonded & ~np.isin(np.arange(len(mesh.faces)), np.concatenate([[-1], *named]))
    ).any() and mesh.facets is None:
        found.append("Bodies that touch are bonded, since no [[contacts]] entry names their faces.")
    searched = [
        name
        for name, r in part.readings.items()
        if r.is_peak
        and r.of in STRESSES
        and r.on not in layout.regions
        and name not in findings.singular
    ]
    sharp = corners(fields)
    if searched and sharp:
        found.append(
            f"{', '.join(searched)} is the peak apart from {sharp[0].cause}, at {layout.where(mesh.points[sharp[0].nodes[0]])}"
            f"{' and elsewhere' if len(sharp) > 1 else ''}. The stress there is lower on these meshes, but may be singular."
        )
    for corner in sharp:
        if corner.sinks:
            found.append(
                f"The part sinks without end onto {corner.cause}, as the mesh is refined. Stresses then converge slowly, and their bars are widened. {corner.mend}."
            )
    moved = np.ptp(fields.solved.displacement, axis=0).max()
    if moved > _LARGE_TURN * mesh.extent:
        found.append(
            f"The part deforms by {moved:.3g} mm, which is not small beside its size. FE takes it to be small."
        )
    for touch, patch in zip(part.pressing, fields.solved.joint.patches, strict=True):
        if not patch.nodal.any():
            found.append(f"The contact between {' and '.join(touch.between)} stays open.")
    return found
