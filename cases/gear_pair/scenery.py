"""The teeth that a gear pair's meshes leave out, and the film of a spur pair's cycle."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cases.figures import View
from cases.gear_pair.survey import Survey
from cases.scenery import Actor, Film, Scenery, pose
from fe.post.measures import von_mises
from fe.post.nodal_stress import nodal_stress
from geometry.cad_shapes.outlines import Lofted, Plate, Shape, rotation
from geometry.gears.plane_mesh import other_teeth
from geometry.mesh import Floats

_SECTIONS = 7  # Across the face of a helical tooth.
_FRAMES = 32  # In one pitch.
_ABOVE_THE_ROOT = 1.5  # The film's scale ends at this many times the highest root stress.


def scenery(survey: Survey, rolls: Sequence[float]) -> Scenery:
    """For a solution whose pairs of teeth are at `rolls`."""
    is_simple = survey.p.dimensions == 2 and survey.p.halves == 1 and survey.continuous
    pinion, wheel = (_teeth(survey, g, np.array(rolls)) for g in (0, 1))
    return Scenery(
        {"teeth": pinion + wheel, "pinion": pinion}, [_film(survey)] if is_simple else []
    )


def _teeth(survey: Survey, g: int, rolls: Floats) -> list[Shape]:
    """Of the pinion (0) or the wheel (1)."""
    pair = survey.pair
    width = survey.p.leads()[g].width
    gear, place = (pair.wheel, pair.as_wheel) if g else (pair.pinion, np.asarray)
    teeth = other_teeth(gear, pair.axes(rolls)[g].tolist())
    if survey.p.dimensions == 2:
        return [Plate([place(tooth)], width) for tooth in teeth]
    twist = (1, -1)[g] * pair.slope / gear.base_radius

    def section(tooth: Floats, z: float) -> Floats:
        return np.column_stack([place(tooth @ rotation(-twist * z).T), np.full(len(tooth), z)])

    heights = np.linspace(-width / 2, width / 2, _SECTIONS)
    return [Lofted([[section(tooth, z)] for z in heights]) for tooth in teeth]


def _film(survey: Survey) -> Film:
    """From the survey's meshes. They resolve the roots, and spread each contact over a few elements."""
    pair = survey.pair
    module = survey.p.module
    actors = []
    steps = pair.pitch_roll + pair.base_pitch * np.arange(_FRAMES) / _FRAMES
    frames = [survey.at(survey.through(roll)) for roll in steps]
    middles = survey.span[0] + pair.base_pitch * (np.arange(survey.teeth) + 0.5)
    for g, flanks in enumerate(survey.gears):
        solid = flanks.solid
        meshed = pair.axes(middles)[g]
        poses = []
        stresses = []
        for at in frames:
            teeth = survey.teeth_at(at.rolls)
            turn = rotation(float(meshed[teeth[0]] - pair.axes(at.rolls)[g][0]))
            poses.append(pose(-turn, (0, pair.distance)) if g else pose(turn))
            moved, _ = solid.solve(
                flanks.nodal_forces(teeth, at.near.arcs[g], at.load * survey.strip)
            )
            stresses.append(von_mises(nodal_stress(solid, solid.mesh.points, moved)))
        solid.release()
        actors.append(Actor(solid.mesh, np.array(poses), np.array(stresses)))
        for tooth in other_teeth(flanks.gear, meshed.tolist()):
            actors.append(Actor(Plate([tooth], survey.p.width), np.array(poses)))
    view = View(
        "meshing",
        "Through one pitch, on the survey's coarse meshes",
        focus=(0, pair.pinion.base_radius / np.cos(pair.working_angle), 0),
        radius=(2 + 2 * pair.base_pitch / np.pi / module) * module,
        limits=(0, _ABOVE_THE_ROOT * max(float(at.roots.max()) for at in frames)),
    )
    return Film(view, actors)
