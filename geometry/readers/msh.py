"""Gmsh's mesh files. A physical group is named by its name, and by its number if it has none.

Gmsh itself reads version 4. Version 2 gives each cell its own group, which gmsh would merge where
other writers leave out the geometric entities, so it is read here.
"""

from __future__ import annotations

import re
import tempfile
from functools import cache
from pathlib import Path

import gmsh
import numpy as np

from geometry import session
from geometry.freeform.simplices import RawMesh, cell_of
from geometry.readers.raw import Builder, cut_short, node_order, unsupported

_KINDS = {
    "Point": "vertex", "Line": "line", "Triangle": "triangle", "Quadrilateral": "quad",
    "Tetrahedron": "tetra", "Pyramid": "pyramid", "Prism": "wedge", "Hexahedron": "hexahedron",
}  # fmt: skip


def read(data: bytes) -> RawMesh:
    """Versions 2 and 4, as text or binary."""
    data = data.removeprefix(b"\xef\xbb\xbf").lstrip()
    data = re.sub(rb"(?s)\A\$Comments.*?\$EndComments\s*", b"", data)
    # Gmsh would run a file with any other beginning as a script.
    header = re.match(rb"\$MeshFormat\s+(\d)\S*\s+([01])", data)
    if data.startswith(b"$NOD") or (header and header[1] not in b"24"):
        raise unsupported("an old version of gmsh's format", "save it as version 2.2 or 4.1")
    if not header:
        raise ValueError("no $MeshFormat")
    if b"$EndElements" not in data:
        raise cut_short("its $EndElements")
    is_binary = header[2] == b"1"
    if not is_binary:
        data = data.replace(b"\r\n", b"\n")
    with session.model():
        return _version_2(data, is_binary) if header[1] == b"2" else _version_4(data)


@cache
def _element_type(code: int) -> tuple[str, int, list[int]]:
    """The kind of cell, its count of nodes, and which of them are its corners and mid-side nodes."""
    name, dimension, order, count, local, _ = gmsh.model.mesh.getElementProperties(code)
    if order > 2 or name.split()[0] not in _KINDS:
        raise unsupported(
            f"cells of the type {name!r}", "mesh with elements of first or second order"
        )
    kind = _KINDS[name.split()[0]]
    if not dimension:
        return kind, 1, [0]
    return kind, count, node_order(kind, np.reshape(local, (1, count, dimension)))


def _version_4(data: bytes) -> RawMesh:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "mesh.msh"
        path.write_bytes(data[: data.index(b"$EndElements")] + b"$EndElements\n")
        gmsh.merge(str(path))
    model = gmsh.model
    mesh = Builder()
    labels, coordinates, _ = model.mesh.getNodes(returnParametricCoord=False)
    mesh.nodes.update(zip(labels.tolist(), coordinates.reshape(-1, 3).tolist(), strict=True))
    for dimension, entity in model.getEntities():
        groups = [
            model.getPhysicalName(dimension, abs(int(tag))) or str(abs(tag))
            for tag in model.getPhysicalGroupsForEntity(dimension, entity)
        ]
        for code, _, nodes in zip(*model.mesh.getElements(dimension, entity), strict=True):
            kind, count, order = _element_type(int(code))
            for row in nodes.reshape(-1, count)[:, order].tolist():
                mesh.add_cell(kind, row, groups)
    return mesh.mesh()


def _section(data: bytes, name: bytes) -> tuple[int, bytes]:
    """The count that a section begins with, and the rest of it."""
    found = re.search(rb"(?s)\$" + name + rb"\s+(\d+) *\r?\n(.*)\$End" + name, data)
    return (int(found[1]), found[2]) if found else (0, b"")


def _version_2(data: bytes, is_binary: bool) -> RawMesh:
    mesh = Builder()
    listed = re.findall(rb'(\d+)\s+(\d+)\s+"(.*)"', _section(data, b"PhysicalNames")[1])
    names = {(int(dim), int(tag)): name.decode(errors="replace") for dim, tag, name in listed}
    count, body = _section(data, b"Nodes")
    if is_binary:
        table = np.frombuffer(body, [("label", "<i4"), ("point", "<f8", 3)], count)
        mesh.nodes.update(zip(table["label"].tolist(), table["point"].tolist(), strict=True))
    else:
        rows = np.array(body.split(), float).reshape(count, 4).tolist()
        mesh.nodes.update({int(row[0]): row[1:] for row in rows})
    count, body = _section(data, b"Elements")
    for code, tags, nodes in _binary_elements(body, count) if is_binary else _text_elements(body):
        kind, _, order = _element_type(code)
        physical = abs(tags[0]) if tags else 0
        name = names.get((cell_of(kind).dimension, physical), str(physical))
        mesh.add_cell(kind, [nodes[k] for k in order], [name] if physical else [])
    return mesh.mesh()


def _text_elements(body: bytes) -> list[tuple[int, list[int], list[int]]]:
    rows = [list(map(int, line.split())) for line in body.splitlines() if line.strip()]
    return [(code, rest[:tags], rest[tags:]) for _, code, tags, *rest in rows]


def _binary_elements(body: bytes, count: int) -> list[tuple[int, list[int], list[int]]]:
    numbers = np.frombuffer(body, "<i4", len(body) // 4)
    found: list[tuple[int, list[int], list[int]]] = []
    while len(found) < count:
        code, in_block, tags = numbers[:3].tolist()
        if in_block < 1 or tags < 0:
            raise ValueError("a block of elements has no size")
        end = 3 + in_block * (1 + tags + _element_type(code)[1])
        rows = numbers[3:end].reshape(in_block, -1).tolist()
        found += [(code, row[1 : 1 + tags], row[1 + tags :]) for row in rows]
        numbers = numbers[end:]
    return found
