"""What the readers share: the builder of a raw mesh, the order of mid-side nodes, and refusals."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from geometry.errors import Impossible
from geometry.freeform.simplices import ABSENT, RawMesh, cell_of
from geometry.mesh import Floats

_CELLS_SAMPLED = 200  # The order of a type's mid-side nodes is found on so many of its cells.


def unsupported(what: str, fix: str) -> Impossible:
    """The refusal of a valid file."""
    return Impossible("geometry", f"has {what}, which is not supported: {fix}")


def cut_short(lacking: str) -> Impossible:
    """The refusal of a file that ends too soon."""
    return Impossible("geometry", f"is cut short: it lacks {lacking}. Copy or export it again")


def included() -> Impossible:
    """The refusal of a file that includes another."""
    return Impossible(
        "geometry",
        "refers to another file, which is not read: name the file that holds the mesh, or paste it in",
    )


def real(text: str) -> float:
    """A number as Fortran writes it: blank for 0, and 1.5D3 or 1.5+3 for 1500."""
    try:
        return float(text)
    except ValueError:
        plain = text.replace(" ", "").upper().replace("D", "E")
        return float(re.sub(r"(?<=[\d.])(?=[+-]\d)", "E", plain) or 0)


@dataclass
class Builder:
    """Nodes, cells and sets under a file's own labels. A node's label of None is an absent one."""

    nodes: dict[Hashable, Sequence[float]] = field(default_factory=dict)
    cells: dict[Hashable, tuple[str, Sequence[Hashable]]] = field(default_factory=dict)
    node_sets: dict[str, list[Hashable]] = field(default_factory=dict)
    cell_sets: dict[str, list[Hashable]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add_cell(self, kind: str, nodes: Sequence[Hashable], sets: Iterable[str] = ()) -> None:
        """A cell that the file gives no label."""
        label = ("cell", len(self.cells))
        self.cells[label] = kind, nodes
        for name in sets:
            self.cell_sets.setdefault(name, []).append(label)

    def leave_out(self, names: Iterable[str]) -> None:
        """Note the kinds of connector and constraint that the file has beside its mesh."""
        if listed := ", ".join(sorted(set(names))):
            self.notes.append(
                f"The mesh file's {listed} are left out. Only its cells and sets are read."
            )

    def mesh(self, *, find_order: bool = False) -> RawMesh:
        """With `find_order`, the mid-side nodes follow the corners in any order."""
        node_index: dict[Hashable, int] = {label: k for k, label in enumerate(self.nodes)}
        cell_index = {label: k for k, label in enumerate(self.cells)}
        points = np.array(list(self.nodes.values()), float).reshape(-1, 3)
        groups = {
            name: [[node_index[label]] for label in labels if label in node_index]
            for name, labels in self.node_sets.items()
        }
        node_index[None] = ABSENT
        try:
            cells = [(kind, [node_index[n] for n in nodes]) for kind, nodes in self.cells.values()]
        except KeyError as error:
            (label,) = error.args
            number = label[-1] if isinstance(label, tuple) else label
            raise Impossible(
                "geometry",
                f"has a cell on node {number}, which it does not define: export the whole mesh again",
            ) from None
        cell_sets = {
            name: [cell_index[label] for label in labels if label in cell_index]
            for name, labels in self.cell_sets.items()
        }
        if find_order:
            cells = _with_ordered_middles(points, cells)
        return RawMesh(points, cells, groups, cell_sets, tuple(self.notes))


def _with_ordered_middles(
    points: Floats, cells: list[tuple[str, list[int]]]
) -> list[tuple[str, list[int]]]:
    """Writers differ in the order of mid-side nodes, so it is found from their places.

    A cell that lacks some keeps its order.
    """
    by_type: dict[tuple[str, int], list[list[int]]] = {}
    for kind, nodes in cells:
        if ABSENT not in nodes:
            by_type.setdefault((kind, len(nodes)), []).append(nodes)
    orders = {}
    for (kind, count), rows in by_type.items():
        sample = rows[:: 1 + len(rows) // _CELLS_SAMPLED]
        orders[kind, count] = node_order(kind, points[np.array(sample)])
    return [
        (kind, nodes if ABSENT in nodes else [nodes[k] for k in orders[kind, len(nodes)]])
        for kind, nodes in cells
    ]


def node_order(kind: str, coordinates: Floats) -> list[int]:
    """The corners, and then the node nearest to each edge's middle, of cells (cell, node, axis)."""
    from scipy.optimize import linear_sum_assignment  # Slow to load, and CAD needs none.

    cell = cell_of(kind)
    corners = list(range(cell.corners))
    if coordinates.shape[1] == cell.corners:
        return corners
    middles = coordinates[:, cell.edges].mean(axis=2)
    others = coordinates[:, cell.corners :]
    apart = np.linalg.norm(middles[:, :, None] - others[:, None], axis=3).sum(axis=0)
    return corners + (cell.corners + linear_sum_assignment(apart)[1]).tolist()
