"""Exact shapes as rows of closed loops, which is all that a picture needs."""

from __future__ import annotations

import math

import numpy as np

from geometry.cad_shapes.outlines import Lofted, Outline, Plate, Shape
from geometry.mesh import Floats

Skin = list[Floats]
"""The outside and then any holes, each as (section, point, xyz). A plane shape has one section."""
_AROUND = 72  # Steps in a whole turn.


def skin(shape: Shape) -> Skin:
    """A plate lies in z = 0. A revolved shape keeps the material of its cuts."""
    if isinstance(shape, Plate):
        loops = [_loop(outline) for outline in (shape.outline, *shape.holes) if len(outline)]
        return [np.pad(loop, ((0, 0), (0, 1)))[None] for loop in loops]
    if isinstance(shape, Lofted):
        outside = np.array([_loop(section) for section in shape.sections])
        return [outside, *(skin(shape.hole) if shape.hole else [])]
    axis = np.array(shape.axis) / np.linalg.norm(shape.axis)
    arms = _loop(shape.outline) - shape.centre
    along = np.outer(arms @ axis, axis)
    angles = np.linspace(0, shape.angle, math.ceil(_AROUND * shape.angle / math.tau) + 1)
    cos, sin = (part(angles)[:, None, None] for part in (np.cos, np.sin))
    return [shape.centre + along + cos * (arms - along) + sin * np.cross(axis, arms)]


def _loop(outline: Outline) -> Floats:
    return np.vstack([curve[:-1] for curve in outline])
