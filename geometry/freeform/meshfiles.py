"""A user's own mesh, with its named groups, and its refinement within its own faces."""

from __future__ import annotations

import io
import logging
import math
import tempfile
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import meshio
import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from geometry.errors import Impossible
from geometry.freeform import abaqus
from geometry.freeform.locating import locate
from geometry.freeform.meshed import EDGES, Meshed, numbered, quadratic_weights, separated
from geometry.freeform.simplices import RawMesh, cell_of, simplices, with_middles
from geometry.freeform.sources import MESH_KINDS, MOST_BODIES, MOST_CELLS, MeshFile
from geometry.part import Floats, Indices, Mask

SHARP = math.radians(35)
"""Facets that meet at a larger angle make an edge. At a smaller one they stand for a curved face."""
_LONG_ENOUGH = 1.2  # A cell is bisected until it is within this factor of its wanted size.


def read(source: MeshFile, dimension: int | None = None) -> Meshed:
    """Bodies are the connected pieces of each group of cells."""
    try:
        raw = (
            abaqus.read(source.data.decode("utf-8-sig", "replace"))
            if source.kind == "abaqus"
            else _through_meshio(source)
        )
        top = max((cell_of(kind).dimension for kind, _ in raw.cells), default=0)
        _check(raw, top, dimension or top)
        points, cells, edges = simplices(replace(raw, points=raw.points * source.scale), top)
    except Impossible:
        raise
    except (Exception, SystemExit):  # meshio raises many types on a bad file, or exits.
        raise Impossible(
            "geometry",
            f"is damaged, or is not a mesh of first or second order in {source.kind}'s format: export it again",
        ) from None
    sides = points[cells[:, 1 : top + 1]] - points[cells[:, :1]]
    if not (np.abs(np.linalg.det(sides)) > 1e-12 * np.abs(sides).max(axis=(1, 2)) ** top).all():
        raise Impossible("geometry", "has cells with no volume: mesh it again")
    groups = {
        name: _nodes(rows, len(raw.points), edges) for name, rows in raw.groups.items() if rows
    }
    mesh = separated(points, cells, _bodies(cells, list(groups.values()), top))
    return _tagged(replace(mesh, groups={name: nodes[mesh.twin] for name, nodes in groups.items()}))


def _check(raw: RawMesh, top: int, dimension: int) -> None:
    if not np.isfinite(raw.points).all():
        raise ValueError
    if len(raw.cells) > MOST_CELLS:
        raise Impossible(
            "geometry",
            f"has {len(raw.cells):,} cells, past the limit of {MOST_CELLS:,}: give the CAD file, or a coarser mesh",
        )
    flat = raw.points.shape[1] == 2 or not np.abs(raw.points[:, 2]).max(initial=0) > 1e-9 * np.abs(
        raw.points
    ).max(initial=0)
    if top < 2 or (top == 2 and not flat):
        raise Impossible(
            "geometry",
            "has no solid cells, and no faces in the plane z = 0: mesh the volume, and save all its elements",
        )
    if top != dimension:
        mend = '"solid"' if top == 3 else '"plane-stress", "plane-strain" or "axisymmetric"'
        raise Impossible("geometry", f"is a mesh in {top} dimensions: set analysis to {mend}")


def _through_meshio(source: MeshFile) -> RawMesh:
    suffix = next(suffix for suffix, kind in MESH_KINDS.items() if kind == source.kind)
    with (
        tempfile.TemporaryDirectory() as folder,
        redirect_stdout(io.StringIO()),
        redirect_stderr(io.StringIO()),
    ):
        (path := Path(folder) / f"mesh{suffix}").write_bytes(source.data)
        mesh = meshio.read(path, source.kind)
    groups = {name: [[node] for node in nodes.tolist()] for name, nodes in mesh.point_sets.items()}
    for name, chosen in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
            groups[name] = [
                row
                for block, rows in zip(mesh.cells, chosen, strict=True)
                if rows is not None
                for row in block.data[rows].tolist()
            ]
    names = {
        (int(v[0]), int(v[1])): name for name, v in mesh.field_data.items() if source.kind == "gmsh"
    }
    for key in ("gmsh:physical", "medit:ref", "nastran:ref", "netgen:index"):
        for block, tags in zip(mesh.cells, mesh.cell_data.get(key, ()), strict=False):
            for tag in np.unique(tags[tags > 0]).tolist():
                groups.setdefault(names.get((tag, block.dim), str(tag)), []).extend(
                    block.data[tags == tag].tolist()
                )
    cells = [(block.type, row) for block in mesh.cells for row in block.data.tolist()]
    return RawMesh(np.asarray(mesh.points, float), cells, groups)


def _nodes(rows: Sequence[Sequence[int]], count: int, edges: Indices) -> Mask:
    """A group's nodes. A new mid-side node belongs if one of the group's items has both its ends."""
    member = np.zeros(count, bool)
    member[np.concatenate(rows)] = True
    between = member[edges].all(axis=1)
    if 1 < max(map(len, rows)) <= 9:
        pairs = [a * count + b for row in rows for a, b in combinations(sorted(row), 2)]
        between = np.isin(edges @ (count, 1), pairs)
    return np.concatenate([member, between])


def _components(count: int, first: Indices, second: Indices) -> Indices:
    graph = sparse.coo_array((np.ones(len(first)), (first, second)), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1], np.intp)


def _bodies(cells: Indices, groups: list[Mask], dimension: int) -> Indices:
    """Cells that share an edge and all their groups are one body. Too many pieces are sets, not bodies."""
    owners, middles = (
        np.repeat(np.arange(len(cells)), len(EDGES[dimension])),
        cells[:, dimension + 1 :].ravel(),
    )
    by_group = numbered(
        np.zeros(len(cells), np.intp), *[nodes[cells].all(axis=1) for nodes in groups]
    )
    for label in (by_group, 0 * by_group):
        keys = middles * (label.max() + 1) + label[owners]
        order = np.argsort(keys)
        same = np.flatnonzero(np.diff(keys[order]) == 0)
        body = _components(len(cells), owners[order[same]], owners[order[same + 1]])
        if body.max() < MOST_BODIES:
            return body
    raise Impossible(
        "geometry",
        f"falls into {body.max() + 1} pieces, past the limit of {MOST_BODIES}: merge its coincident nodes",
    )


def _tagged(mesh: Meshed) -> Meshed:
    """Faces end at sharp edges, where another body begins, and where a group does."""
    _, owners = mesh.sides
    normals = mesh.normals / np.linalg.norm(mesh.normals, axis=1, keepdims=True)
    angle = np.arccos(np.clip((normals[owners[:, 0]] * normals[owners[:, 1]]).sum(axis=1), -1, 1))
    label = numbered(
        mesh.mates >= 0, *[nodes[mesh.faces].all(axis=1) for nodes in mesh.groups.values()]
    )
    smooth = (angle < SHARP) & (label[owners[:, 0]] == label[owners[:, 1]])
    xyz = mesh.points[mesh.faces]
    bulge = xyz[:, mesh.dimension :] - xyz[:, EDGES[mesh.dimension - 1]].mean(axis=2)
    straight = np.abs(bulge).max(axis=(1, 2)) < 1e-7 * mesh.extent
    kinked = (angle < SHARP) & (angle > 1e-4) & straight[owners].all(axis=1)
    facets = np.zeros(len(mesh.points))
    np.maximum.at(facets, mesh.faces[owners[kinked]], angle[kinked, None, None])
    return replace(mesh, tag=_components(len(normals), *owners[smooth].T), facets=facets)


def refined(first: Meshed, mesh: Meshed, sizes: Floats) -> Meshed:
    """Bisect `first` down to the `sizes` at the nodes of `mesh`. New nodes follow its curved cells."""
    count, tree = first.dimension + 1, cKDTree(mesh.points)
    _, at, corners = np.unique(
        first.twin[first.cells[:, :count]], return_index=True, return_inverse=True
    )
    plain = (skfem.MeshTri1 if count == 3 else skfem.MeshTet1)(
        np.ascontiguousarray(first.points[first.cells[:, :count].ravel()[at]].T),
        np.ascontiguousarray(corners.reshape(-1, count).T),
    )
    logging.getLogger("skfem").setLevel(logging.ERROR)  # It reports each copy of an array.
    while plain.t.shape[1] < 2 * MOST_CELLS:
        xyz = plain.p.T[plain.t.T]
        length = np.linalg.norm(np.diff(xyz[:, EDGES[count - 1]], axis=2), axis=3).mean(axis=(1, 2))
        wanted = sizes[tree.query(plain.p.T)[1]][plain.t].mean(axis=0)
        if not (long := length > _LONG_ENOUGH * wanted).any():
            break
        plain = plain.refined(np.flatnonzero(long))
    points, cells, _ = with_middles(plain.p.T, plain.t.T.astype(np.intp))
    straight = first.cells[:, :count]
    parent, _ = locate(first.points, straight, points[cells].mean(axis=1))
    finer = separated(points, cells, first.body[straight[parent, 0]])
    home = np.zeros((first.body_count, len(points)), np.intp)
    home[first.body[straight[parent, :1]], cells] = parent[:, None]
    nodes = first.cells[home[finer.body, finer.twin]]
    origin, xyz = first.points[nodes[:, 0]], first.points[nodes]
    local = np.einsum(
        "px,pxk->pk", finer.points - origin, np.linalg.inv(xyz[:, 1:count] - origin[:, None])
    )
    shares = np.column_stack([1 - local.sum(axis=1), local])
    spanned = np.hstack([shares > 1e-9, (shares[:, EDGES[count - 1]] > 1e-9).all(axis=2)])
    groups = {
        name: np.asarray((mask[nodes] | ~spanned).all(axis=1))
        for name, mask in first.groups.items()
    }
    finer = _tagged(
        replace(
            finer, points=np.einsum("pn,pnx->px", quadratic_weights(shares), xyz), groups=groups
        )
    )
    assert first.facets is not None
    return replace(finer, facets=(first.facets[nodes] * spanned).max(axis=1))
