"""A view in space, packed for the browser."""

from __future__ import annotations

import base64
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from cases.figures import View
from stressproof.figures.canvas import Canvas
from stressproof.figures.rendering import COLOURS
from stressproof.figures.scene import build_scene
from stressproof.saved.catalogue import LABELS

_LEVELS = 2**16 - 1  # Coordinates and values are packed as whole numbers up to this.


def packed_view(folder: Path, view: View, canvas: Canvas) -> dict[str, Any] | None:
    """What `viewer.html` needs of a view, unless it is plane."""
    scene = build_scene(folder, view, steps=2)
    if scene.flat:
        return None
    label, size = canvas.axis(LABELS[view.field])
    scale = np.log10 if view.log else np.asarray
    low, high = scale(np.divide(scene.limits, size))
    shares = (scale(np.clip(scene.surface["value"], *scene.limits) / size) - low) / (high - low)
    parts = [part.triangulate() for part in (scene.surface, scene.unsolved) if part is not None]
    every = np.vstack([part.points for part in parts])
    corner = every.min(axis=0)
    extent = np.ptp(every, axis=0).max()
    return {
        "title": view.title or "The part",
        "label": label,
        "range": [float(low), float(high)],
        "log": view.log,
        "ghost": view.ghost,
        "eye": list(view.eye),
        "up": list(view.up),
        "colours": [to_hex(colour) for colour in COLOURS(np.arange(COLOURS.N))],
        "values": _packed(np.rint(shares * _LEVELS), "<u2"),
        "surfaces": [
            {
                "points": _packed(np.rint((part.points - corner).T / extent * _LEVELS), "<u2"),
                # Steps from one triangle's nodes to the next's pack far better than the nodes.
                "steps": _packed(np.diff(part.regular_faces.T.ravel(), prepend=0), "<i4"),
            }
            for part in parts
        ],
    }


def _packed(array: Any, kind: str) -> str:
    return base64.b64encode(zlib.compress(np.asarray(array).astype(kind).tobytes())).decode()
