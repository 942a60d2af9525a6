"""The named groups of a mesh file: their nodes, and which one a name in a case file means.

Gmsh numbers its groups within each dimension, and Abaqus has sets of nodes, of elements and of
faces. Where such groups share a name, each gets its kind after it: "1 (face)" and "1 (body)".
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import combinations

import numpy as np

from geometry.errors import Impossible
from geometry.freeform.simplices import RawMesh, Simplices, cell_of
from geometry.mesh import Indices, Mask

BODY, NODES = "body", "nodes"
_BOUNDARY_KINDS = {3: {2: "face", 1: "edge", 0: "point"}, 2: {1: "edge", 0: "point"}}
_FOR_A_REGION = ("face", "edge", NODES, "point", BODY)  # In the order of preference.
_KIND_SUFFIX = re.compile(r" \((face|edge|point|nodes|body)\)$")


def groups_of(raw: RawMesh, cut: Simplices) -> tuple[dict[str, Mask], dict[str, Mask]]:
    """The groups of nodes and of boundary cells as masks of nodes, and the rest as masks of cells."""
    dimension = cut.points.shape[1]
    found: dict[tuple[str, str], Mask] = {}
    for name, rows in raw.groups.items():
        if rows:
            found[name, NODES] = _of_nodes(np.concatenate(rows), cut)
    for name, members in raw.cell_sets.items():
        by_dimension: dict[int, list[int]] = {}
        for k in members:
            by_dimension.setdefault(cell_of(raw.cells[k][0]).dimension, []).append(k)
        for own, chosen in by_dimension.items():
            if own < dimension:
                cells = [raw.cells[k] for k in chosen]
                found[name, _BOUNDARY_KINDS[dimension][own]] = _of_boundary(cells, cut)
            elif not _only_borders(
                found.get((name, NODES)), cells_mask := cut.of_cells(chosen), cut
            ):
                found[name, BODY] = cells_mask
    names = [name for name, _ in found]
    nodal: dict[str, Mask] = {}
    of_cells: dict[str, Mask] = {}
    for (name, kind), mask in found.items():
        key = f"{name} ({kind})" if names.count(name) > 1 else name
        (of_cells if kind == BODY else nodal)[key] = mask
    return nodal, of_cells


def _only_borders(nodes: Mask | None, cells: Mask, cut: Simplices) -> bool:
    """Abaqus/CAE writes a set of faces as their nodes, and as the elements behind them."""
    if nodes is None:
        return False
    corners = cut.cells[cells, : cut.points.shape[1] + 1]
    return bool(nodes[corners].any() and not nodes[corners].all(axis=1).any())


def _of_nodes(nodes: Indices, cut: Simplices) -> Mask:
    """A new mid-side node belongs if both its ends do, and the file's own mid-side node there."""
    member = np.zeros(len(cut.points) - len(cut.edges), bool)
    member[nodes] = True
    between = member[cut.edges].all(axis=1)
    had_one = cut.former_middles >= 0
    if member[cut.former_middles[had_one]].any():
        between &= ~had_one | member[cut.former_middles]
    return np.concatenate([member, between])


def _of_boundary(cells: Sequence[tuple[str, Sequence[int]]], cut: Simplices) -> Mask:
    """A new mid-side node belongs if one of the cells has both its ends."""
    count = len(cut.points) - len(cut.edges)
    rows = [sorted(nodes[: cell_of(kind).corners]) for kind, nodes in cells]
    member = np.zeros(count, bool)
    member[np.concatenate(rows)] = True
    pairs = [a * count + b for row in rows for a, b in combinations(row, 2)]
    return np.concatenate([member, np.isin(cut.edges @ (count, 1), pairs)])


def group_named(groups: Collection[str], name: str, kind: str | None, key: str) -> str:
    """The group that `name` means, as a `kind` of region or as a BODY. `key` places a refusal.

    Letter case and an instance's prefix may be left out, where that leaves no doubt.
    """
    plain = {group: _KIND_SUFFIX.sub("", group) for group in groups}
    lower = name.lower()
    found = (
        [group for group in groups if name in (group, plain[group])]
        or [group for group in groups if lower in (group.lower(), plain[group].lower())]
        or [group for group in groups if plain[group].lower().endswith(f".{lower}")]
    )
    if not found:
        known = f"use one of {', '.join(groups)}" if groups else "it names none"
        others = "near" if kind == BODY else "x, y, z, radius or near"
        raise Impossible(key, f"the geometry has no group {name!r}: {known}, or select by {others}")
    if len({plain[group] for group in found}) > 1:
        raise Impossible(key, f"the group {name!r} may be {' or '.join(found)}: write which")
    wanted = [BODY, NODES] if kind == BODY else [kind] if kind else []
    for suffix in (*wanted, *_FOR_A_REGION):
        if same := [group for group in found if group.endswith(f" ({suffix})")]:
            return same[0]
    return found[0]
