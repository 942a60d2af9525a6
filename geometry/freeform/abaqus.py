"""The mesh and the named sets of an Abaqus or CalculiX deck.

meshio's reader knows neither the plane second-order elements nor *SURFACE, and follows *INCLUDE.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from geometry.errors import Impossible
from geometry.freeform.simplices import CELLS, RawMesh

_SOLID = {4: "tetra", 10: "tetra10", 8: "hexahedron", 20: "hexahedron20", 6: "wedge", 15: "wedge15"}
_PLANE = {3: "triangle", 6: "triangle6", 4: "quad", 8: "quad8"}
_LINE = {2: "line", 3: "line"}
_TYPE = re.compile(r"(C3D|CPS|CPE|CAX|M3D|S|T3D|T2D)(\d+)[A-Z]*")
_LONGEST_RANGE = 10**7


def _cards(text: str) -> Iterator[tuple[str, dict[str, str], list[list[str]]]]:
    """Each keyword, with its options and its rows of data."""
    text = re.sub(r"(?m)^\s*\*\*.*$", "", text)
    for card in re.split(r"(?m)^[ \t]*\*", text)[1:]:
        head, *lines = card.strip().splitlines()
        keyword, *options = (part.strip() for part in head.split(","))
        named = {
            key.strip().upper(): value.strip(' "')
            for key, _, value in (o.partition("=") for o in options)
        }
        rows = [[item.strip() for item in line.split(",") if item.strip()] for line in lines]
        yield keyword.upper(), named, [row for row in rows if row]


def read(text: str) -> RawMesh:
    """Sets and surfaces become groups."""
    nodes: dict[int, list[float]] = {}
    elements: dict[int, tuple[str, list[int]]] = {}
    sets: dict[str, dict[str, list[int]]] = {"NSET": {}, "ELSET": {}}
    groups: dict[str, list[list[int]]] = {}
    instances = 0
    for keyword, options, rows in _cards(text):
        instances += keyword == "INSTANCE"
        if keyword == "INCLUDE" or "INPUT" in options:
            raise Impossible(
                "geometry",
                "refers to another file, which is not read: name the file that holds the mesh, or paste it in",
            )
        if keyword == "INSTANCE" and (instances > 1 or rows):
            raise Impossible(
                "geometry",
                "has parts that an assembly places: write the deck without parts and assemblies",
            )
        ids: list[int] = []
        if keyword == "NODE":
            ids = [int(row[0]) for row in rows]
            nodes |= {
                int(row[0]): [float(x.upper().replace("D", "E")) for x in [*row[1:], "0", "0"][:3]]
                for row in rows
            }
        elif keyword == "ELEMENT" and (found := _TYPE.fullmatch(options.get("TYPE", "").upper())):
            kind = {"C3D": _SOLID, "T3D": _LINE, "T2D": _LINE}.get(found[1], _PLANE)[int(found[2])]
            table = np.array([item for row in rows for item in row], int).reshape(
                -1, int(found[2]) + 1
            )
            elements |= {row[0]: (kind, row[1:]) for row in table.tolist()}
            ids = table[:, 0].tolist()
        elif keyword in sets and "GENERATE" in options:
            for first, last, step in ([*map(int, row), 1][:3] for row in rows):
                ids += range(first, last + 1, step)[:_LONGEST_RANGE]
        elif keyword in sets:
            ids = [k for row in rows for item in row for k in _members(item, sets[keyword])]
        elif keyword == "SURFACE":
            groups[options["NAME"]] = [
                face for row in rows for face in _surface(row, sets, elements)
            ]
        if (
            family := {"NODE": "NSET", "ELEMENT": "ELSET"}.get(keyword, keyword)
        ) in options and family in sets:
            sets[family].setdefault(options[family].upper(), []).extend(ids)
    index = {number: k for k, number in enumerate(nodes)}
    groups |= {name: [[k] for k in ids] for name, ids in sets["NSET"].items()}
    groups |= {
        name: [elements[k][1] for k in ids if k in elements] for name, ids in sets["ELSET"].items()
    }
    return RawMesh(
        np.array(list(nodes.values())).reshape(-1, 3),
        [(kind, [index[k] for k in row]) for kind, row in elements.values()],
        {name: [[index[k] for k in row] for row in rows] for name, rows in groups.items()},
    )


def _members(item: str, known: dict[str, list[int]]) -> list[int]:
    return [int(item)] if item.isdigit() else known[item.strip('"').upper().rpartition(".")[2]]


def _surface(
    row: list[str],
    sets: dict[str, dict[str, list[int]]],
    elements: dict[int, tuple[str, list[int]]],
) -> list[list[int]]:
    if len(row) < 2 or not re.fullmatch(r"[sS]\d", row[1]):
        return [[k] for k in _members(row[0], sets["NSET"])]
    found = [elements[k] for k in _members(row[0], sets["ELSET"])]
    return [
        [nodes[k] for k in CELLS[kind.rstrip("0123456789")].sides[int(row[1][1]) - 1]]
        for kind, nodes in found
    ]
