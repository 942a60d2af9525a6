"""Netgen's .vol files. A material or a boundary is a group under its name, and under its number."""

from __future__ import annotations

import re

from geometry.freeform.simplices import RawMesh
from geometry.readers.raw import Builder, cut_short, unsupported

_PLANE = {3: "triangle", 6: "triangle", 4: "quad", 8: "quad"}
_SOLID = {
    4: "tetra", 10: "tetra", 5: "pyramid", 13: "pyramid", 6: "wedge", 15: "wedge",
    8: "hexahedron", 20: "hexahedron",
}  # fmt: skip


def read(text: str) -> RawMesh:
    """The geometry that follows the mesh is not read."""
    if not re.search(r"(?m)^mesh3d\s*$", text):
        raise ValueError("no mesh3d")
    text = re.sub(r"(?m)^#.*$", "", text.partition("\nendmesh")[0])
    is_solid = not re.search(r"(?m)^dimension\s+2", text)
    materials, boundaries = (
        {row[0]: " ".join(row[1:]) for row in _section(text, name)}
        for name in ("materials", "bcnames")
    )
    mesh = Builder()

    def add(kinds: dict[int, str], row: list[str], number: str, names: dict[str, str]) -> None:
        """`row` begins with the count of nodes."""
        if (count := int(row[0])) not in kinds:
            raise unsupported(f"cells of {count} nodes", "mesh with tetrahedra or triangles")
        groups = dict.fromkeys([number, names.get(number) or number])
        mesh.add_cell(kinds[count], [int(node) for node in row[1 : 1 + count]], groups)

    if not (points := _section(text, "points")):
        raise cut_short("its points")
    for label, row in enumerate(points, 1):
        mesh.nodes[label] = [float(x) for x in [*row, "0"][:3]]
    for row in _section(text, "volumeelements"):
        add(_SOLID, row[1:], row[0], materials)
    for row in _section(text, "surfaceelements(?:gi|uv)?"):
        add(_PLANE, row[4:], row[1], boundaries if is_solid else materials)
    if not is_solid:
        for row in _section(text, "edgesegments(?:gi2?)?"):
            add({2: "line"}, ["2", *row[2:4]], row[0], boundaries)
        for row in _section(text, "edgesegmentsgi3"):  # It ends in an index from 0.
            add({2: "line"}, ["2", *row[:2]], str(int(row[-1]) + 1), boundaries)
    return mesh.mesh(find_order=True)


def _section(text: str, name: str) -> list[list[str]]:
    """The rows that follow a section's name and its count."""
    if not (found := re.search(rf"(?m)^{name}\s+(\d+)\s*$", text)):
        return []
    lines = text[found.end() :].lstrip("\n").split("\n", int(found[1]))[: int(found[1])]
    if len(lines) < int(found[1]) or not all(map(str.strip, lines)):
        raise cut_short(f"some of its {found[0].split()[0]}")
    return [line.split() for line in lines]
