"""Medit's .mesh files, of first or second order. Each reference number names a group."""

from __future__ import annotations

import re

import numpy as np

from geometry.freeform.simplices import RawMesh
from geometry.readers.raw import Builder, cut_short, unsupported

_KINDS = {
    "Edges": "line", "Triangles": "triangle", "Quadrilaterals": "quad", "Tetrahedra": "tetra",
    "Pyramids": "pyramid", "Prisms": "wedge", "Pentahedra": "wedge", "Hexahedra": "hexahedron",
    "Hexaedra": "hexahedron",
}  # fmt: skip


def read(text: str) -> RawMesh:
    """Sections that hold no vertices or cells are passed over."""
    text = re.sub(r"(?m)#.*$", "", text)
    _, *pieces = re.split(r"(?<!\S)([A-Za-z]\w*)", text)
    if pieces[:1] != ["MeshVersionFormatted"]:
        raise ValueError("no MeshVersionFormatted")
    mesh = Builder()
    for keyword, body in zip(pieces[::2], pieces[1::2], strict=True):
        name = re.sub(r"[PQ]\d$", "", keyword)
        if keyword != "Vertices" and name not in _KINDS:
            continue
        if name != keyword and keyword[-1] not in "12":
            raise unsupported(keyword, "mesh with elements of first or second order")
        count, *numbers = body.split()
        if not int(count):
            continue
        if len(numbers) % int(count) or keyword == pieces[-2]:
            raise cut_short(f"the end of its {keyword}")
        table = np.array(numbers, float).reshape(int(count), -1)
        if keyword == "Vertices":
            for label, row in enumerate(table[:, :-1].tolist(), 1):
                mesh.nodes[label] = [*row, 0.0][:3]
            continue
        for *nodes, reference in table.astype(int).tolist():
            mesh.add_cell(_KINDS[name], nodes, [str(reference)] if reference > 0 else [])
    return mesh.mesh(find_order=True)
