"""The mesh and the named sets of an Abaqus or CalculiX deck, with its parts and instances.

A set of an instance is named "INSTANCE.SET". meshio's reader knows no parts, no plane second-order
elements and no *SURFACE, and follows *INCLUDE.
"""

from __future__ import annotations

import copy
import itertools
import math
import re
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from geometry.freeform.simplices import RawMesh, cell_of
from geometry.freeform.sources import MOST_CELLS
from geometry.readers.frames import Frame, cylindrical, spherical
from geometry.readers.raw import Builder, cut_short, included, real, unsupported

_SOLID = {
    4: "tetra", 10: "tetra", 5: "pyramid", 13: "pyramid", 6: "wedge", 15: "wedge", 18: "wedge",
    8: "hexahedron", 20: "hexahedron", 27: "hexahedron",
}  # fmt: skip
_PLANE = {3: "triangle", 6: "triangle", 4: "quad", 8: "quad", 9: "quad"}
_FAMILIES = (
    (r"(?:[DFA]?C3D|F3D|SC|CSS)(\d+)", _SOLID),
    (r"(?:CPS|CPEG?|CG?AX|DC2D|DCAX|(?:SF)?M3D|R3D|D?S|STRI)(\d)", _PLANE),
    (r"T[23]D(\d)", {2: "line", 3: "line"}),
)
# Elements with no volume, and constraints, which a case file's own tables stand for.
_CONNECTORS = re.compile(r"B[23]\d|PIPE|SPRING|DASHPOT|MASS|ROTARYI|GAP|D?COUP|CONN|R2D|RAX|D$")
_CONSTRAINTS = ("EQUATION", "MPC", "TIE", "COUPLING", "RIGIDBODY", "CONTACTPAIR")
_GENERATORS = ("NFILL", "NCOPY", "NMAP", "ELCOPY", "IMPORT", "PARAMETER")
_FLATTEN = "write the deck with all its nodes and elements listed"
_FULL_LINE = 16  # Fields.
_MOST_GENERATED = 10 * MOST_CELLS
Label = tuple[str, int]
"""The instance, or "" outside any, and the number."""


class _Card(NamedTuple):
    """A keyword, its options and its rows of data. A blank field stays as an empty text."""

    keyword: str
    options: dict[str, str]
    rows: list[list[str]]


def _cards(text: str) -> Iterator[_Card]:
    text = re.sub(r"(?m)^[ \t]*\*\*.*$", "", text)
    for card in re.split(r"(?m)^[ \t]*\*", text)[1:]:
        head, *lines = [line.strip() for line in card.splitlines() if line.strip()] or [""]
        while (
            head.endswith(",")
            and lines
            and re.match(r"(?i)[^,]*=|(generate|internal|unsorted)\b", lines[0])
        ):
            head += lines.pop(0)
        keyword, *options = re.findall(r'(?:"[^"]*"|[^,])+', head) or [""]
        named = {
            key.replace(" ", "").upper(): value.strip(' \t"')
            for key, _, value in (option.partition("=") for option in options)
        }
        rows = [[item.strip(' \t"') for item in line.rstrip(", \t").split(",")] for line in lines]
        yield _Card("".join(keyword.split()).upper(), named, [row for row in rows if any(row)])


@dataclass
class _Scope:
    """What a part, an instance or the whole model defines. A surface lists elements with their sides."""

    nodes: dict[int, list[float]] = field(default_factory=dict)
    elements: dict[int, tuple[str, list[Label | None]]] = field(default_factory=dict)
    node_sets: dict[str, list[Label]] = field(default_factory=dict)
    element_sets: dict[str, list[Label]] = field(default_factory=dict)
    surfaces: dict[str, list[tuple[Label, str]]] = field(default_factory=dict)
    internal: set[str] = field(default_factory=set)


def read(text: str) -> RawMesh:
    """Sets and surfaces become groups."""
    deck = _Deck()
    for card in _cards(text):
        deck.take(card)
    if deck.scope is not deck.model:
        raise cut_short("an *End Part or *End Instance")
    return deck.assembled()


class _Deck:
    """The state of reading. Within a scope, the instance "" is that scope itself."""

    def __init__(self) -> None:
        self.model = self.scope = _Scope()
        self.parts: dict[str, _Scope] = {}
        self.instances: dict[str, _Scope] = {}
        self.placement: list[list[str]] = []
        self.frame: Frame | None = None
        self.left_out: set[str] = set()
        self.spellings: dict[str, str] = {}  # Names match in any case, and show as first written.

    def take(self, card: _Card) -> None:
        keyword, options, rows = card
        is_mesh = keyword in ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE")
        if keyword == "INCLUDE" or (is_mesh and "INPUT" in options):
            raise included()
        if keyword in _GENERATORS:
            raise unsupported(f"*{keyword}", _FLATTEN)
        if keyword in _CONSTRAINTS:
            self.left_out.add(f"*{keyword} cards")
        for name in (options[key] for key in ("NAME", "NSET", "ELSET") if key in options):
            self.spellings.setdefault(name.upper(), name)
        match keyword:
            case "PART":
                self.scope = self.parts[options["NAME"].upper()] = _Scope()
            case "INSTANCE":
                if "PART" not in options:
                    raise unsupported("an *Instance from another model", _FLATTEN)
                self.scope = copy.deepcopy(self.parts[options["PART"].upper()])
                self.instances[options["NAME"].upper()] = self.scope
                self.placement = rows
            case "ENDINSTANCE" | "ENDPART":
                _place(self.scope.nodes, self.placement)
                self.scope = self.model
                self.placement = []
                self.frame = None
            case "SYSTEM":
                self.frame = _system([real(item) for row in rows for item in row])
            case "NODE":
                self._add("NSET", options, self._nodes(card))
            case "NGEN":
                self._add("NSET", options, self._generated_nodes(card))
            case "ELEMENT":
                self._add("ELSET", options, self._elements(card))
            case "ELGEN":
                self._add("ELSET", options, self._generated_elements(card))
            case "NSET" | "ELSET":
                self._add(keyword, options, self._listed(card))
            case "SURFACE":
                self._surface(card)

    def _add(self, family: str, options: dict[str, str], labels: list[Label]) -> None:
        if name := options.get(family, "").upper():
            _sets(self.scope, family).setdefault(name, []).extend(labels)
            if family == "ELSET" and "INTERNAL" in options:
                self.scope.internal.add(name)

    def _nodes(self, card: _Card) -> list[Label]:
        convert = {"C": cylindrical, "S": spherical}.get(card.options.get("SYSTEM", "R").upper())
        for number, *fields in card.rows:
            point = [real(item) for item in [*fields, "", "", ""][:3]]
            point = convert(*point) if convert else point
            self.scope.nodes[int(number)] = (
                self.frame.place(point).tolist() if self.frame else point
            )
        return [("", int(row[0])) for row in card.rows]

    def _generated_nodes(self, card: _Card) -> list[Label]:
        if card.options.get("LINE", "L").upper() != "L":
            raise unsupported("*NGEN along a curve", _FLATTEN)
        nodes = self.scope.nodes
        labels = []
        for row in card.rows:
            numbers = _range(row)
            points = np.linspace(nodes[numbers[0]], nodes[numbers[-1]], len(numbers))
            nodes.update(zip(numbers, points.tolist(), strict=True))
            labels += [("", number) for number in numbers]
        return labels

    def _elements(self, card: _Card) -> list[Label]:
        name = card.options["TYPE"].upper()
        if _CONNECTORS.match(name):
            self.left_out.add(f"{name} elements")
            return []
        kind, count = _element_type(name)
        if re.match(r"D?S\d|STRI|R3D", name):
            self.left_out.add(f"{name} sections")
        labels = []
        fields: list[str] = []
        rows = iter(card.rows)
        for row in rows:
            fields += filter(None, row)
            if len(row) == _FULL_LINE > count + 1:  # Gmsh lists nodes past the type's own.
                next(rows, None)
            if len(fields) > count:
                nodes = [_label(item) if item != "0" else None for item in fields[1 : count + 1]]
                self.scope.elements[int(fields[0])] = kind, nodes
                labels.append(("", int(fields[0])))
                fields = []
        if fields:
            raise cut_short(f"nodes of element {fields[0]}")
        return labels

    def _generated_elements(self, card: _Card) -> list[Label]:
        """Rows, layers and blocks, each as a count and the steps of the node and element numbers."""
        labels = []
        for master, *fields in card.rows:
            kind, nodes = self.scope.elements[int(master)]
            steps = np.array([int(item or 1) for item in [*fields, *[""] * 9][:9]]).reshape(3, 3)
            if math.prod(steps[:, 0].tolist()) + len(self.scope.elements) > _MOST_GENERATED:
                raise unsupported(f"*ELGEN of over {_MOST_GENERATED:,} cells", "mesh more coarsely")
            for index in itertools.product(*map(range, steps[:, 0])):
                node_step, element_step = (np.array(index) @ steps[:, 1:]).tolist()
                moved = [node and (node[0], node[1] + node_step) for node in nodes]
                self.scope.elements[int(master) + element_step] = kind, moved
                labels.append(("", int(master) + element_step))
        return labels

    def _listed(self, card: _Card) -> list[Label]:
        family, options, rows = card
        instance = options.get("INSTANCE", "").upper()
        if "GENERATE" in options:
            return [(instance, number) for row in rows for number in _range(row)]
        if family == "NSET" and "ELSET" in options:
            elements = self._members(options["ELSET"], "ELSET", instance)
            return [
                (node[0] or owner, node[1])
                for owner, number in elements
                for node in self._scope_of(owner).elements.get(number, ("", []))[1]
                if node
            ]
        items = [item for row in rows for item in row if item]
        return [label for item in items for label in self._members(item, family, instance)]

    def _scope_of(self, instance: str) -> _Scope:
        return self.instances[instance] if instance else self.scope

    def _members(self, item: str, family: str, instance: str = "") -> list[Label]:
        """What a number or a set's name stands for. Either may begin with "INSTANCE."."""
        item = item.replace('"', "").upper()
        prefix, _, rest = item.partition(".")
        if rest and prefix in self.instances:
            instance = prefix
            item = rest
        if item.isdigit():
            return [(instance, int(item))]
        labels = _sets(self._scope_of(instance), family).get(item)
        if labels is None:
            self.left_out.add(f"references to the undefined set {item}")
        return [(owner or instance, number) for owner, number in labels or ()]

    def _surface(self, card: _Card) -> None:
        kind = card.options.get("TYPE", "ELEMENT").upper()
        name = card.options["NAME"].upper()
        if kind == "NODE":
            nodes = [label for row in card.rows for label in self._members(row[0], "NSET")]
            self.scope.surfaces[name] = [(label, "NODE") for label in nodes]
        elif kind == "ELEMENT" and "COMBINE" not in card.options:
            self.scope.surfaces[name] = [
                (label, [*row, ""][1].upper())
                for row in card.rows
                for label in self._members(row[0], "ELSET")
            ]
        else:
            self.left_out.add("analytical or combined surfaces")

    def assembled(self) -> RawMesh:
        """The model and its instances as one mesh. With no assembly, each part stands as it is."""
        mesh = Builder()
        scopes = {"": self.model, **(self.instances or self.parts)}
        for instance, scope in scopes.items():
            mesh.nodes |= {(instance, number): point for number, point in scope.nodes.items()}
            for number, (kind, nodes) in scope.elements.items():
                mesh.cells[instance, number] = kind, [_within(instance, node) for node in nodes]
        for instance, scope in scopes.items():
            _add_sets(mesh, instance, scope, self.spellings)
        if not any(cell_of(kind).dimension == 3 for kind, _ in mesh.cells.values()):
            self.left_out = {name for name in self.left_out if not name.endswith(" sections")}
        mesh.leave_out(self.left_out)
        return mesh.mesh()


def _add_sets(mesh: Builder, instance: str, scope: _Scope, spellings: dict[str, str]) -> None:
    prefix = f"{spellings[instance]}." if instance else ""
    if instance:
        mesh.cell_sets[spellings[instance]] = [(instance, number) for number in scope.elements]
    for name, labels in scope.node_sets.items():
        mesh.node_sets[prefix + spellings[name]] = [_within(instance, label) for label in labels]
    for name, labels in scope.element_sets.items():
        is_of_a_surface = name in scope.internal and re.search(r"_S(\d|POS|NEG)$", name)
        if not is_of_a_surface:
            mesh.cell_sets[prefix + spellings[name]] = [
                _within(instance, label) for label in labels
            ]
    for name, entries in scope.surfaces.items():
        sides = [(_within(instance, label), side) for label, side in entries]
        if nodes := [label for label, side in sides if side == "NODE"]:
            mesh.node_sets[prefix + spellings[name]] = nodes
        for kind, face in _faces(mesh, [entry for entry in sides if entry[1] != "NODE"]):
            mesh.add_cell(kind, face, [prefix + spellings[name]])


def _faces(
    mesh: Builder, sides: list[tuple[Hashable, str]]
) -> Iterator[tuple[str, list[Hashable]]]:
    """The faces of a surface. An element with no side named gives those of its sides that are outer."""
    unnamed: list[list[Hashable]] = []
    faces = []
    for label, side in sides:
        if label in mesh.cells:
            kind, nodes = mesh.cells[label]
            own = [[nodes[k] for k in corners] for corners in cell_of(kind).sides]
            if not side:
                unnamed += own
            elif re.fullmatch(r"[SE]\d", side):
                faces += own[int(side[1]) - 1 :][:1]
    if unnamed:
        uses = Counter(
            frozenset(nodes[k] for k in corners)
            for kind, nodes in mesh.cells.values()
            for corners in cell_of(kind).sides
        )
        faces += [face for face in unnamed if uses[frozenset(face)] == 1]
    return (({2: "line", 3: "triangle", 4: "quad"}[len(face)], face) for face in faces)


def _sets(scope: _Scope, family: str) -> dict[str, list[Label]]:
    return scope.node_sets if family == "NSET" else scope.element_sets


def _within(instance: str, label: Label | None) -> Hashable:
    return label and (label[0] or instance, label[1])


def _label(item: str) -> Label:
    instance, _, number = item.rpartition(".")
    return instance.upper(), int(number)


def _range(row: list[str]) -> range:
    first, last, step = (int(item or 1) for item in [*row, ""][:3])
    return range(first, last + (1 if step > 0 else -1), step)[:_MOST_GENERATED]


def _element_type(name: str) -> tuple[str, int]:
    """The kind of cell, and how many nodes an element lists."""
    for pattern, kinds in _FAMILIES:
        if (found := re.match(pattern, name)) and int(found[1]) in kinds:
            return kinds[int(found[1])], int(found[1])
    raise unsupported(
        f"the element type {name[:20]}", "mesh with solid, plane or axisymmetric continuum elements"
    )


def _system(numbers: list[float]) -> Frame | None:
    """*SYSTEM gives an origin, then a point on the x axis, then one in the xy plane."""
    if not numbers:
        return None
    points = np.array(numbers + [0.0] * (-len(numbers) % 3)).reshape(-1, 3)
    if len(points) == 1:
        return Frame(points[0], np.eye(3))
    if len(points) == 2:  # The z axis stays, and the x axis is projected.
        on_x = np.append(points[1, :2], points[0, 2])
        return Frame.through(points[0], on_x, points[0] + np.cross((0, 0, 1), on_x - points[0]))
    return Frame.through(*points[:3])


def _place(nodes: dict[int, list[float]], rows: list[list[str]]) -> None:
    """An instance is shifted, and then turned about the axis through two points."""
    if not rows or not nodes:
        return
    points = np.array(list(nodes.values()))
    for numbers in ([real(item) for item in row] for row in rows):
        if len(numbers) <= 3:
            points += [*numbers, 0, 0][:3]
            continue
        start, end = np.array(numbers[:6]).reshape(2, 3)
        axis = (end - start) / np.linalg.norm(end - start)
        points = start + Rotation.from_rotvec(axis * numbers[6], degrees=True).apply(points - start)
    nodes.update(zip(list(nodes), points.tolist(), strict=True))
