"""A part's figures: how it is held and loaded, its stress, and a close-up of each peak."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Literal

import numpy as np
from scipy.spatial import cKDTree

from cases.figures import Chart, Mark, View, in_space
from cases.part.by_body import by_body
from cases.part.description import BUCKLING, STATIC, Load
from cases.part.field_names import MOTIONS, STRAINS, STRESSES
from cases.part.fields import Fields
from cases.part.loads.force import Force
from cases.part.modes.search import kind_in_words
from cases.part.outputs.fatigue import UTILISATION, FatigueSafety
from cases.part.outputs.stress_intensity import StressIntensity
from cases.part.supports.held import Held
from cases.part.supports.kind import SupportKind
from cases.sampled_value import SampledValue
from fe.analysis.eigenvalues import Mode
from fe.post.measures import von_mises
from fe.solution import Solution
from geometry.freeform.locating import is_in_the_way
from geometry.mesh import Floats, Indices

_SYMBOLS = 7  # On one region.
CLOSE_UPS = 4
SHOWN_AS_VON_MISES = "contact_pressure", "tension_either_way", "tresca", "stress_gradient", *STRAINS


def _spread(points: Floats, count: int) -> Indices:
    """Some of the points, as far apart as they can be, from the middle outward."""
    chosen = [int(np.linalg.norm(points - points.mean(axis=0), axis=1).argmin())]
    apart = np.linalg.norm(points - points[chosen[0]], axis=1)
    while len(chosen) < count and apart.max() > 0:
        chosen.append(int(apart.argmax()))
        apart = np.minimum(apart, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return np.array(chosen)


def _sites(fields: Fields, name: str) -> tuple[Floats, Floats]:
    """Points of a region, and its normals there."""
    region = fields.meshed.outer(name)
    points = fields.mesh.points[region.rows[:, -1]]
    chosen = _spread(points, _SYMBOLS)
    normals = fields.meshed.face_normals[region.faces, -1] if len(region.faces) else 0 * points
    return points[chosen], normals[chosen]


def _load_marks(fields: Fields, load: Load) -> list[Mark]:
    points, normals = _sites(fields, load.on)
    marks = []
    for kind in load.kinds:
        if not np.any(kind.value):
            continue
        label, directions = kind.arrows(points, normals)
        if load.at is not None and type(kind) is Force:
            marks += [Mark("lever", in_space(point), in_space(load.at - point)) for point in points]
            marks.append(Mark("load", in_space(load.at), kind.value, f"{load.on}: {label}"))
            continue
        for k, (point, direction) in enumerate(zip(points, directions, strict=True)):
            marks.append(
                Mark(
                    "load",
                    in_space(point),
                    in_space(direction),
                    "" if k else f"{load.on}: {label}",
                )
            )
    return marks


def _support_marks(fields: Fields, support: SupportKind) -> list[Mark]:
    """Triangles, or a load's arrows where the support moves its region."""
    points, normals = _sites(fields, support.on)
    label = f"{support.on}: {support.label()}"
    arrows = np.zeros(points.shape)
    # A wall's displacement is a clearance or an overlap, and not a motion of the part.
    if type(support) is Held and support.is_driven():
        axes = dict(zip("xyz", np.eye(points.shape[1]), strict=False), normal=normals)
        arrows += sum(value * axes[axis] for axis, value in support.value.items())
        moves = [
            f"{value:.6g} mm along {axis.replace('normal', 'its normal')}"
            for axis, value in support.value.items()
            if value
        ]
        label = f"{support.on}: moved {', '.join(moves)}"
        if still := [axis for axis, value in support.value.items() if not value]:
            label += f", holds {', '.join(still)}"
    kind: Literal["load", "support"] = "load" if arrows.any() else "support"
    return [
        Mark(kind, in_space(point), in_space(arrow), "" if k else label)
        for k, (point, arrow) in enumerate(zip(points, arrows, strict=True))
    ]


def _set_up(fields: Fields) -> list[Mark]:
    part = fields.meshed.part
    marks = [mark for support in part.support_kinds for mark in _support_marks(fields, support)]
    for name in part.rigid:
        marks.append(Mark("support", in_space(_sites(fields, name)[0][-1]), label=f"{name}: rigid"))
    marks += [mark for load in part.body_loads for mark in load.marks(fields.meshed)]
    marks += [mark for load in part.strain_loads for mark in load.marks(fields.meshed)]
    return marks + [mark for load in fields.meshed.part.loads for mark in _load_marks(fields, load)]


def _facing(fields: Fields, node: int, view: View) -> View:
    """Seen from the side of a surface node, or cut open through it if the part hides it."""
    mesh = fields.mesh
    at = in_space(fields.mesh.points[node])
    if mesh.dimension == 2:
        return view
    own = (mesh.faces == node) & ~(fields.meshed.bonded | fields.meshed.in_contact)[:, None]
    if own.any():
        normal = fields.meshed.face_normals[own].mean(axis=0)
        eye = normal / np.linalg.norm(normal) + 0.45 * np.array(view.eye)
        if not is_in_the_way(mesh.points, mesh.faces[~own.any(axis=1)], mesh.points[node], eye):
            return replace(view, eye=in_space(eye))
    normals = fields.meshed.face_normals[mesh.faces == node]
    axis = np.abs(normals.sum(axis=0) if len(normals) else np.array([1, 1, 0])).argmin()
    inward = np.sign(at[axis] - mesh.points[:, axis].mean()) or 1.0
    cut = in_space(np.eye(3)[axis] * inward)
    title = view.title.replace("A close-up of", "A section through")
    up = view.up if not view.up[axis] else np.roll(view.up, 1).tolist()
    return replace(view, title=title, cut=cut, eye=cut, up=up, focus=at)


def whole_view(fields: Fields) -> View:
    """The whole part, from a side that shows it."""
    mesh = fields.mesh
    whole = View(
        "stress",
        "",
        is_round=fields.meshed.part.analysis == "axisymmetric",
        focus=in_space((mesh.points.min(axis=0) + mesh.points.max(axis=0)) / 2),
    )
    if mesh.dimension == 2:
        return whole
    up = int(np.ptp(mesh.points, axis=0)[[2, 1]].argmin())
    return replace(
        whole, eye=((0.5, -0.7, 0.5), (0.5, 0.5, 0.7))[up], up=((0, 0, 1), (0, 1, 0))[up]
    )


def mode_figures(fields: Fields, buckled: Mode | None) -> tuple[dict[str, Solution], list[View]]:
    """The shape and the figure of each mode that is read, and of that in which the part has `buckled`."""
    modes = {}
    for reading in fields.meshed.part.readings.values():
        if reading.step != STATIC and reading.mode <= len(found := fields.modes(reading.step)):
            modes[f"{reading.step}-mode-{reading.mode}"] = found[reading.mode - 1]
    if buckled is not None and len(buckled.shape) == len(fields.solved.structure.mesh.points):
        modes.setdefault(f"{BUCKLING}-mode-1", buckled)
    whole = replace(whole_view(fields), field="displacement", deformed=0.0)
    views = []
    for name, mode in modes.items():
        value = f"{mode.value:.4g} times the loads" if BUCKLING in name else f"{mode.value:.5g} Hz"
        title = f"{name.replace('-', ' ').capitalize()}, at {value}{kind_in_words(mode)}"
        mirror = "x" if whole.is_round and not (mode.harmonic or 0) % 2 else ""
        views.append(replace(whole, name=name, title=title, solution=name, mirror=mirror))
    meshes = {
        name: fields if mode is buckled else fields.modal or fields for name, mode in modes.items()
    }
    return {name: by_body(meshes[name], mode) for name, mode in modes.items()}, views


def further_fields(fields: Fields) -> dict[str, Floats]:
    """The utilisation in fatigue of a range. Each node has that of the quantity whose surface is nearest."""
    readings = fields.meshed.part.readings if fields.pair else {}
    outputs = [
        FatigueSafety(one, n) for n, one in readings.items() if one.of in FatigueSafety.FIELDS
    ]
    if not (cycles := [one.cycle(fields) for one in outputs]):
        return {}
    points = fields.mesh.points
    apart = [cKDTree(points[one.surface.nodes]).query(points)[0] for one in cycles]
    uses = np.array([one.for_a_figure() for one in cycles])
    return {UTILISATION: uses[np.argmin(apart, axis=0), np.arange(len(points))]}


def through_walls(fields: Fields, samples: Mapping[str, SampledValue]) -> list[Chart]:
    """The stress along each line on which one is linearised."""
    readings = fields.meshed.part.readings
    names = {
        (readings[name].along, readings[name].of, readings[name].convention): name
        for name, found in reversed(list(samples.items()))
        if found.curves
    }
    return [
        Chart(
            f"through-wall-{k}",
            f"The {STRESSES[readings[name].of]} along the line of {name}",
            "Distance along the line, mm",
            "Stress, MPa",
            samples[name].curves,
        )
        for k, name in enumerate(reversed(names.values()), 1)
    ][:CLOSE_UPS]


def views(
    fields: Fields, samples: Mapping[str, SampledValue], singular: Collection[str]
) -> list[View]:
    """The colours stop short of a singular place, whose value is the mesh's."""
    mesh = fields.mesh
    part = fields.meshed.part
    stress = von_mises(fields.stress)
    whole = whole_view(fields)
    read = {
        name: found
        for name, found in samples.items()
        if len(found.nodes) and part.readings[name].of not in MOTIONS
    }
    marks = {
        name: Mark(
            "singular" if name in singular else "peak",
            in_space(part.readings[name].at or mesh.points[found.nodes[0]]),
            label=f"{name}: singular" if name in singular else name,
        )
        for name, found in read.items()
    }
    singular = [*singular, *["crack"] * bool(part.cracks)]
    top = (
        stress.max()
        if singular or not read
        else max(stress[found.nodes].max() for found in read.values())
    )
    if singular:
        cells = np.argsort(stress[mesh.cells].max(axis=1))
        volume = np.cumsum(mesh.cell_volumes[cells])
        top = stress[mesh.cells[cells[np.searchsorted(volume, 0.998 * volume[-1])]]].max()
    limits = (0.0, float(max(top, np.percentile(stress, 90) * (not singular), 1e-9)))
    mirror = part.mirror or ("x" if whole.is_round and not fields.solved.harmonic else "")
    lines = [
        Mark("line", in_space(ends[0]), in_space(np.subtract(ends[1], ends[0])), name)
        for name in samples
        if (ends := part.readings[name].along) is not None
    ]
    lines = [replace(line, label="") if line.label in marks else line for line in lines]
    lines += [
        Mark("peak", in_space(part.readings[name].at or ()), label=name)
        for name in samples
        if part.readings[name].of in StressIntensity.FIELDS
    ]
    found = [
        replace(whole, limits=limits, marks=[*marks.values(), *lines], mirror=mirror),
        replace(
            whole,
            name="loads",
            title="Loads and supports, on the displacement",
            field="displacement",
            marks=_set_up(fields),
        ),
        replace(
            whole,
            name="deformed",
            title="The part",
            field="displacement",
            mirror=mirror,
            deformed=1.0 if fields.solved.is_large else 0.0,
        ),
    ]
    for k, (name, sample) in enumerate(list(read.items())[:CLOSE_UPS], 1):
        node = sample.nodes[0]
        field = part.readings[name].of
        field = UTILISATION if field in FatigueSafety.FIELDS else field
        size = mesh.cell_sizes[(mesh.cells == node).any(axis=1)].mean()
        if field == "contact_pressure":  # Show the whole patch.
            size = max(size, np.ptp(mesh.points[fields.pressure > 0], axis=0).max() / 15)
        close = replace(
            whole,
            name=f"close-up-{k}",
            title=f"A close-up of {name}",
            field="von_mises" if field in SHOWN_AS_VON_MISES else field,
            focus=marks[name].at,
            radius=float(min(max(20 * size, 0.01 * mesh.extent), mesh.extent / 3)),
            edges=True,
            mirror=part.mirror if mesh.dimension == 2 else "",
            marks=[marks[name]],
            limits=(0.0, sample.value) if field == UTILISATION and sample.value else None,
        )
        found.append(_facing(fields, node, close))
    return found
