"""A view in space, packed for the browser."""

from __future__ import annotations

import base64
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from cases.figures import View
from stressproof.figures.canvas import Canvas
from stressproof.figures.rendering import COLOURS
from stressproof.figures.scene import Scene, build_scene
from stressproof.saved.catalogue import LABELS

_LEVELS = 2**16 - 1  # Coordinates and values are packed as whole numbers up to this.
_STRESSES = "von_mises", "max_principal"  # They share the scale of a view that shows either.
_NEVER_NEGATIVE = "von_mises", "max_shear", "contact_pressure", "displacement"
_OTHER_FIELDS = *_STRESSES, "contact_pressure", "displacement"


def packed_view(folder: Path, view: View, canvas: Canvas) -> dict[str, Any] | None:
    """What `viewer.html` needs of a view, unless it is plane."""
    scene = build_scene(folder, view, steps=2)
    if scene.flat:
        return None
    fields = [_field(scene, view, canvas)]
    for name in _OTHER_FIELDS:
        if name == view.field:
            continue
        other = replace(view, field=name, around="")
        if view.log or not {name, view.field} <= set(_STRESSES):
            other = replace(other, limits=None, log=False, hot_spot=None, radius=None)
        shown = build_scene(folder, other, steps=2)
        if shown.surface["value"].any():
            fields.append(_field(shown, other, canvas))
    parts = [part.triangulate() for part in (scene.surface, scene.unsolved) if part is not None]
    every = np.vstack([part.points for part in parts])
    corner = every.min(axis=0)
    extent = np.ptp(every, axis=0).max()
    return {
        "title": view.title or "The part",
        "fields": fields,
        "ghost": view.ghost,
        "eye": list(view.eye),
        "up": list(view.up),
        "colours": [to_hex(colour) for colour in COLOURS(np.arange(COLOURS.N))],
        "surfaces": [
            {
                "points": _packed(np.rint((part.points - corner).T / extent * _LEVELS), "<u2"),
                # Steps from one triangle's nodes to the next's pack far better than the nodes.
                "steps": _packed(np.diff(part.regular_faces.T.ravel(), prepend=0), "<i4"),
            }
            for part in parts
        ],
    }


def _field(scene: Scene, view: View, canvas: Canvas) -> dict[str, Any]:
    """The values are packed over their whole `span`, of which the colours may cover a smaller `range`."""
    label, size = canvas.axis(LABELS[view.field])
    values = np.asarray(scene.surface["value"]) / size
    if view.field in _NEVER_NEGATIVE:  # Between the nodes of a steep field, its parabolas dip.
        values = values.clip(min=0)
    span = float(values.min()), float(values.max())
    return {
        "label": label,
        "range": np.divide(scene.limits, size).tolist(),
        "span": span,
        "log": view.log,
        "values": _packed(np.rint(np.interp(values, span, (0, _LEVELS))), "<u2"),
    }


def _packed(array: Any, kind: str) -> str:
    return base64.b64encode(zlib.compress(np.asarray(array).astype(kind).tobytes())).decode()
