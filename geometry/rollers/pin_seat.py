"""A pin and its seat, meshed for a contact that may run all the way to the pin's equator.

The axes are those of `geometry.rollers.roller`. Both meshes have the same angles, so that their faces depart
from the circle alike, and the gap is right even with no clearance.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from geometry.mesh import BodyMesh, Floats
from geometry.meshing.blocks import between, blocks, doubled, gridded
from geometry.meshing.grading import grown

_AROUND = 4  # Elements on the quarter circle, for each unit of density.
_CORE = 0.45  # The half-side of the pin's square core, in radii.
_GROWTH = 1.5  # From one layer to the next.


def pin(radius: float, n: int, along: Floats | None) -> BodyMesh:
    """A quarter of its section. Regions: `contact`, `face`, the symmetries and `equator`."""
    side = _AROUND * n // 2
    wall = (1 - _CORE) * radius
    depths = grown(_first_layer(radius, n), wall, _GROWTH) / wall
    counts = (side, side) if along is None else (side, len(along) - 1, side)
    mesh = blocks(counts, (((0, 1), (len(counts) - 1, 1)), len(depths) - 1))
    across = mesh.index[:, 0] / side
    down = mesh.index[:, -1] / side
    angle = math.pi / 4 * (1 + across - down)
    depth = between(depths[::-1], mesh.layers[0])
    x = (1 - depth) * np.sin(angle) + depth * _CORE * across
    z = 1 - (1 - depth) * np.cos(angle) - depth * _CORE * down
    columns = [radius * x, radius * z]
    regions = {"face": depth == 0, "contact": depth == 0, "symmetry_x": mesh.at(0, 0)}
    if along is not None:
        columns.insert(1, mesh.along(1, along))
        regions["symmetry_y"] = mesh.at(1, 0)
    return mesh.mapped(np.column_stack(columns)).named(equator=mesh.at(-1, 0), **regions)


def seat(radius: float, wall: float, n: int, along: Floats | None) -> BodyMesh:
    """A quarter of a ring round a bore of `radius`. It has `base` in place of `equator`."""
    angle = np.linspace(0, math.pi / 2, 2 * _AROUND * n + 1)
    reach = radius + doubled(grown(_first_layer(radius, n), wall, _GROWTH))
    x = np.outer(np.sin(angle), reach)
    z = radius - np.outer(np.cos(angle), reach)
    points = np.stack([x, z], axis=-1)
    regions: dict[str, Any] = {"symmetry_x": np.s_[0, :], "base": np.s_[:, -1], "face": np.s_[:, 0]}
    if along is not None:
        points = np.stack(np.broadcast_arrays(x[..., None], doubled(along), z[..., None]), axis=-1)
        return gridded(points, contact=np.s_[:, 0], symmetry_y=np.s_[:, :, 0], **regions)
    return gridded(points, contact=np.s_[:, 0], **regions)


def _first_layer(radius: float, n: int) -> float:
    return math.pi / 2 * radius / (_AROUND * n)
