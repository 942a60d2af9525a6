"""Any cells, cut into second-order triangles or tetrahedra that fill the same space.

Each cell, and each of its faces, is cut from its lowest node, so that neighbours agree
(Dompierre and others, "How to subdivide pyramids, prisms and hexahedra into tetrahedra", 1999).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geometry.freeform.meshed import EDGES
from geometry.part import Floats, Indices


class Cell(NamedTuple):
    """`sides` are numbered as in Abaqus, and `edges` in the order of their mid-side nodes."""

    dimension: int
    corners: int
    sides: Sequence[Sequence[int]]
    edges: Sequence[tuple[int, int]]


_RING = [(0, 1), (1, 2), (2, 3), (3, 0)]
CELLS = {
    "vertex": Cell(0, 1, [], []),
    "line": Cell(1, 2, [], [(0, 1)]),
    "triangle": Cell(2, 3, EDGES[2], EDGES[2]),
    "quad": Cell(2, 4, _RING, _RING),
    "tetra": Cell(3, 4, [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)], EDGES[3]),
    "pyramid": Cell(3, 5, [(0, 1, 2, 3), *[(a, b, 4) for a, b in _RING]], [*_RING, *[(a, 4) for a in range(4)]]),
    "wedge": Cell(
        3, 6, [(0, 1, 2), (3, 5, 4), (0, 3, 4, 1), (1, 4, 5, 2), (2, 5, 3, 0)],
        [*EDGES[2], (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)],
    ),
    "hexahedron": Cell(
        3, 8, [(0, 1, 2, 3), (4, 7, 6, 5), (0, 4, 5, 1), (1, 5, 6, 2), (2, 6, 7, 3), (3, 7, 4, 0)],
        [*_RING, *[(a + 4, b + 4) for a, b in _RING], *[(a, a + 4) for a in range(4)]],
    ),
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class RawMesh:
    """Cells as meshio's type and the nodes. A group lists cells, faces, edges or single nodes."""

    points: Floats
    cells: Sequence[tuple[str, Sequence[int]]]
    groups: Mapping[str, Sequence[Sequence[int]]]


def cell_of(kind: str) -> Cell:
    """The layout of a meshio type of first or second order."""
    return CELLS[kind.rstrip("0123456789")]


def _cut(cell: Cell, nodes: Sequence[int]) -> list[list[int]]:
    apex, pieces = min(nodes[: cell.corners]), []
    for side in ([nodes[k] for k in side] for side in cell.sides):
        if apex not in side:
            lowest = side.index(min(side))
            ring = side[lowest:] + side[:lowest]
            pieces += (
                [[apex, *ring]]
                if len(ring) < 4
                else [[apex, *ring[:3]], [apex, ring[0], *ring[2:]]]
            )
    return [piece for piece in pieces if len(set(piece)) == len(piece)]


def _middles(points: Floats, cell: Cell, nodes: Sequence[int]) -> dict[tuple[int, int], Floats]:
    """Where the middles of a second-order cell's edges and diagonals lie."""
    at = {frozenset(edge): points[nodes[k]] for k, edge in enumerate(cell.edges, cell.corners)}
    corners = points[list(nodes[: cell.corners])]
    if cell.corners == 8:
        centre = (sum(at.values()) - corners.sum(axis=0)) / 4
        at |= {frozenset(ends): centre for ends in ((0, 6), (1, 7), (2, 4), (3, 5))}
    for ring in (
        [range(4)] if cell is CELLS["quad"] else [side for side in cell.sides if len(side) == 4]
    ):
        centre = (
            sum(at[frozenset((ring[a], ring[b]))] for a, b in _RING) / 2
            - corners[list(ring)].sum(axis=0) / 4
        )
        at |= {frozenset(ring[::2]): centre, frozenset(ring[1::2]): centre}
    return {(min(ends := [nodes[k] for k in edge]), max(ends)): point for edge, point in at.items()}


def with_middles(points: Floats, corners: Indices) -> tuple[Floats, Indices, Indices]:
    """Straight second-order cells: points, cells, and the ends of each new node's edge."""
    ends = np.sort(corners[:, EDGES[corners.shape[1] - 1]], axis=2).astype(np.int64)
    keys, number = np.unique(ends[..., 0] * len(points) + ends[..., 1], return_inverse=True)
    edges = np.column_stack(np.divmod(keys, len(points)))
    cells = np.hstack([corners, len(points) + number.reshape(len(corners), -1)])
    return np.vstack([points, points[edges].mean(axis=1)]), cells, edges


def simplices(raw: RawMesh, dimension: int) -> tuple[Floats, Indices, Indices]:
    """As `with_middles`, for the cells of this dimension. Second-order cells stay curved."""
    points, pieces = raw.points[:, :dimension], []
    curved: dict[tuple[int, int], Floats] = {}
    for kind, nodes in raw.cells:
        if (cell := cell_of(kind)).dimension == dimension:
            pieces += _cut(cell, nodes)
            if len(nodes) > cell.corners:
                curved |= _middles(points, cell, nodes)
    all_points, cells, edges = with_middles(points, np.unique(np.array(pieces), axis=0))
    for node, (first, second) in enumerate(edges.tolist() if curved else (), len(points)):
        all_points[node] = curved.get((first, second), all_points[node])
    return all_points, cells, edges
