"""The figure of a roller on the face of its pinion."""

from __future__ import annotations

import numpy as np

from cases.compensator.model import Compensator
from cases.figures import View, pushed
from cases.scenery import Scenery
from geometry.cad_shapes.outlines import Revolved, closed

_FACE_WIDTH, _SHAFT = 0.5, 0.15  # Of the pitch diameter. They serve only the picture.


def whole(p: Compensator) -> View:
    """The roller and the piece of the face that is solved, in the pinion's pitch cylinder."""
    return View(
        "whole",
        "The roller on the face of its pinion",
        solution="machine",
        mirror="xy",
        eye=(0.55, 1.0, 0.55),
        up=(0, 0, 1),
        log=True,
        marks=[pushed((0, 0, p.roller_radius), (0, 0, -1), p.force)],
        around="pinion",
        ghost=True,
    )


def scenery(p: Compensator) -> Scenery:
    """The pinion on its shaft."""
    d = p.pitch_diameter
    shaft, width = _SHAFT * d, _FACE_WIDTH * d
    corners = [(0, shaft), (shaft, shaft), (shaft, 0), (d / 2, 0), (d / 2, -width), (0, -width)]
    section = closed(*([(x, -p.track_radius, z)] for x, z in np.array(corners, float)))
    return Scenery({"pinion": [Revolved(section, (0, 0, 1), (0, -p.track_radius, 0))]})
