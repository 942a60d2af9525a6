"""The figures of a path with finite sliding: some frames of it, and the pressure in each."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cases.figures import Chart, Series, View, series
from cases.part.by_body import by_body
from cases.part.fields import Fields
from fe.post.measures import von_mises
from fe.solution import Solution

_SHARES = 1 / 3, 2 / 3, 1.0  # Of the step. The state that is strained most is shown too.
_BELOW_THE_TOP = 99.5  # Per cent of the nodes. The rest are in the contact's own peak.


def path_figures(
    fields: Fields, whole: View
) -> tuple[dict[str, Solution], list[View], list[Chart]]:
    """The frames are drawn to scale, like the view of the `whole`, and all with one range of colours."""
    if not (path := fields.solved.path) or fields.pair:
        return {}, [], []
    shares = np.array([one.unknowns.share for one in path.checkpoints])
    chosen = {path.checkpoints[np.abs(shares - share).argmin()] for share in _SHARES}
    ordered = sorted(chosen | {*path.most_strained[:1]}, key=lambda one: one.unknowns.share)
    frames = {
        f"At {100 * one.unknowns.share:.0f} % of the way": Fields(path.at(one)) for one in ordered
    }
    top = max(np.percentile(von_mises(one.stress), _BELOW_THE_TOP) for one in frames.values())
    solutions = {f"frame-{k}": by_body(one) for k, one in enumerate(frames.values(), 1)}
    views = [
        replace(whole, name=name, title=title, solution=name, deformed=1.0, limits=(0.0, float(top) or 1.0), marks=())
        for name, title in zip(solutions, frames, strict=True)
    ]  # fmt: skip
    is_read = any(one.of == "contact_pressure" for one in fields.meshed.part.readings.values())
    return solutions, views, [_pressures(frames)] if is_read and fields.mesh.dimension == 2 else []


def _pressures(frames: dict[str, Fields]) -> Chart:
    """The pressure of the contact that carries most, along the axis on which it spreads most."""
    each = [one.solved for one in frames.values()]
    k = int(
        np.argmax(np.max([[patch.load for patch in one.solution.patches] for one in each], axis=0))
    )
    places, pressures = [], []
    for solved in each:
        patch = solved.solution.patches[k]
        is_pressed = patch.pressure > 0
        places.append((patch.points + solved.structure_displacement[patch.nodes])[is_pressed])
        pressures.append(patch.pressure[is_pressed])
    every = np.vstack(places)
    axis = int(np.ptp(every, axis=0).argmax()) if len(every) else 0
    curves: list[Series] = []
    for title, at, pressure in zip(frames, places, pressures, strict=True):
        order = at[:, axis].argsort()
        curves += [series(title, at[order, axis], pressure[order])] * bool(len(at))
    title = f"The pressure in {each[0].meshed.interfaces[k].pair.name}"
    return Chart("pressure-path", title, f"Displaced {'xy'[axis]}, mm", "Pressure, MPa", curves)
