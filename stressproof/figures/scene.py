"""The surface and the mesh lines that a view shows, from a saved `.vtu` file."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from cases.figures import View
from geometry.part import Floats, Part
from stressproof.figures.catalogue import FIELDS, Catalogue

_KINDS = {22: "triangle6", 23: "quad8", 24: "tetra10", 25: "hexahedron20"}


@dataclass(frozen=True, eq=False)
class Scene:
    """`surface` carries the field as "value". `peak` is the place and size of the largest in sight."""

    surface: Any
    lines: Any
    limits: tuple[float, float]
    peak: tuple[Floats, float]
    flat: bool


@lru_cache(maxsize=1)
def _read(path: Path, _changed: int) -> Any:
    return pv.read(path)


def build_scene(folder: Path, view: View) -> Scene:
    """Select, cut and mirror."""
    path = folder / f"{view.solution}.vtu"
    saved = _read(path, path.stat().st_mtime_ns)
    grid: Any = pv.UnstructuredGrid()
    grid.CopyStructure(saved)
    grid.point_data["value"] = _values(saved, view.field)
    if view.bodies:
        names = Catalogue.load(folder).bodies[view.solution]
        grid = grid.extract_cells(
            np.isin(saved["body"], [names.index(body) for body in view.bodies])
        )
    flat = bool(np.ptp(grid.points[:, 2]) == 0)
    surface, lines = (
        grid.extract_surface(
            nonlinear_subdivision=2 if grid.n_cells > 4000 else 3, algorithm="dataset_surface"
        ),
        _mesh_lines(grid, view),
    )
    nodes = pv.PolyData(grid.points)
    nodes["value"] = grid["value"]
    for axis in view.mirror:
        normal = np.eye(3)["xyz".index(axis)]
        surface, lines, nodes, grid = (
            m.merge(m.reflect(normal, point=view.mirror_at), merge_points=False)
            if view.cut or m is not grid
            else m
            for m in (surface, lines, nodes, grid)
        )
    if view.cut:
        section = [] if flat else [grid.slice(view.cut, view.focus)]
        surface, lines = (m.clip(view.cut, view.focus) for m in (surface, lines))
        surface = pv.merge([surface, *section], merge_points=False)
        nodes = surface
    return Scene(surface, lines, *_range(nodes, view), flat)


def _values(grid: Any, field: str) -> Floats:
    if field == "displacement":
        return np.asarray(np.linalg.norm(grid[field], axis=1))
    if field == "min_principal":
        return np.asarray(grid["max_principal"] - 2 * grid["max_shear"])
    if field.startswith("stress_"):
        return np.asarray(
            grid["stress"][:, [name for name in FIELDS if name.startswith("stress_")].index(field)]
        )
    return np.asarray(grid[field])


def _mesh_lines(grid: Any, view: View) -> Any:
    """Element edges on the surface, through their mid-side nodes; or only a plane body's outline."""
    rows = [np.zeros((0, 3), int)]
    for code, cells in grid.cells_dict.items():
        part = Part(_KINDS[int(code)], grid.points, cells)
        if code in (22, 23) and not view.edges:
            rows.append(part.boundary()[:, [0, 2, 1]])
        elif view.edges:
            faces = cells if code in (22, 23) else part.boundary()
            corners, middles = np.split(faces, 2, axis=1)
            rows.append(
                np.stack([corners, middles, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 3)
            )
    edges = np.vstack(rows)
    for axis in ("xyz".index(letter) for letter in view.mirror if not view.edges):
        edges = edges[~np.isclose(grid.points[edges[:, 1], axis], view.mirror_at[axis], atol=1e-9)]
    edges = edges[np.unique(edges[:, 1], return_index=True)[1]]
    return (
        pv.PolyData(grid.points, lines=np.column_stack([np.full(len(edges), 3), edges]).ravel())
        if len(edges)
        else pv.PolyData()
    )


def _range(nodes: Any, view: View) -> tuple[tuple[float, float], tuple[Floats, float]]:
    points, values = np.asarray(nodes.points), np.asarray(nodes["value"])
    *centre, reach = view.hot_spot or (*view.focus, view.radius or 0.0)
    if reach and (near := np.linalg.norm(points - np.array(centre), axis=1) <= reach).any():
        points, values = points[near], values[near]
    signed = view.field.startswith(("stress_", "min_"))
    top = int((np.abs(values) if signed else values).argmax())
    low, high = float(values.min()) if signed else 0.0, float(values.max())
    if view.log:
        low = high / 1000
    low, high = view.limits or (low, max(high, low + 1e-9))
    return (low, high), (points[top], float(values[top]))
