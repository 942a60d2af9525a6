"""Seeing inside a part: a section through its peak, and a field along a line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cases.figures import Chart, View, series
from stressproof.errors import InputError
from stressproof.figures.scene import build_scene, selected
from stressproof.saved.catalogue import FIELDS

_SAMPLES = 200
_ON_THE_OUTSIDE = (
    0.02  # Of the model's size that way. A plane so near to its end shows nothing new.
)
_REACH = 1e-5  # Of the model's size: a point so near to an element is in it.


def through_the_peak(folder: Path, view: View) -> View:
    """The view, cut through its peak across the axis that is nearest to its eye. A plane model has nothing hidden."""
    scene = build_scene(folder, replace(view, cut=None, deformed=None, around=""), steps=1)
    if scene.flat:
        return view
    place = scene.peak[0]
    low, high = np.reshape(scene.surface.bounds, (3, 2)).T
    is_inside = np.minimum(place - low, high - place) > _ON_THE_OUTSIDE * (high - low)
    axis = int((np.abs(view.eye) / np.linalg.norm(view.eye) + 2 * is_inside).argmax())
    toward = (
        np.sign(view.eye[axis] or 1) if is_inside[axis] else np.sign(2 * place - low - high)[axis]
    )
    normal = (toward * np.eye(3)[axis]).tolist()
    # A plane through a node would slice along the elements' faces, and leave holes.
    focus = place - _REACH * scene.surface.length * np.array(normal)
    return replace(view, cut=normal, eye=normal, focus=focus.tolist(), marks=(), around="")


def along(folder: Path, view: View, ends: Sequence[Sequence[float]]) -> Chart:
    """The view's field on the finest mesh, where a line lies in the model as it was solved."""
    grid = selected(folder, view)
    line = grid.sample_over_line(*ends, resolution=_SAMPLES, tolerance=_REACH * grid.length)
    is_inside = np.asarray(line["vtkValidPointMask"], bool)
    if not is_inside.any():
        spans = ", ".join(
            f"{a} from {b:.4g} to {c:.4g}"
            for a, (b, c) in zip("xyz", np.reshape(grid.bounds, (3, 2)), strict=True)
        )
        raise InputError(f"--along misses the model, which has {spans} mm: move the line")
    start, end = (", ".join(f"{part:g}" for part in point) for point in ends)
    curve = series(
        "FE, on the finest mesh", line["Distance"], np.where(is_inside, line["value"], np.nan)
    )
    return Chart(
        "along", f"From ({start}) to ({end}) mm", "Distance, mm", FIELDS[view.field], [curve]
    )
