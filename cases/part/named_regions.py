"""An assembly laid on one mesh: its bodies and regions by name, and the nodes that are welded."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cases.materials import TONNES_PER_MM3
from cases.part.assembly import Assembly, ContactPair
from cases.sample import elastic
from fe.contact.mortar import face_each_other
from fe.contact.surface import FACING
from fe.elements.assembly import scatter
from fe.elements.basis import Basis, cell_basis, face_basis, width_at
from fe.elements.faces import normals_at, unit
from fe.types import Elastic
from geometry.errors import Impossible
from geometry.freeform.fitting import Surface
from geometry.freeform.groups import BODY, group_named
from geometry.freeform.locating import distances, locate
from geometry.freeform.part_mesh import PartMesh
from geometry.freeform.rules import IN_PLANE, Region, Selector, place
from geometry.freeform.sources import Rule
from geometry.mesh import BodyMesh, Floats, Indices, Mask

_WIDE_ARC = math.radians(42)
_FOLDED_BACK = math.radians(135)
_SMALLER = 0.99  # Of the first side's area. Two sides that are alike keep their order.


def bodies_of(mesh: PartMesh, name: str, rule: Rule) -> list[int]:
    """The bodies that one line of [bodies] selects."""
    if rule.group is None:
        return [_body_near(mesh, np.array(rule.near))]
    key = f"[bodies] {name}"
    nodes = mesh.groups[group_named(mesh.groups, rule.group, BODY, key)]
    if found := [k for k in range(mesh.body_count) if nodes[mesh.body == k].all()]:
        return found
    raise Impossible(
        key, f"the group {rule.group!r} holds no whole body: name a group of cells, or use near"
    )


def _body_near(mesh: PartMesh, point: Floats) -> int:
    (cell,), shares = locate(mesh.points, mesh.cells, point[None])
    if shares.min() >= -1e-9:  # On an edge between two cells, rounding may put it outside both.
        return int(mesh.body[mesh.cells[cell, 0]])
    return int(mesh.body[mesh.faces[distances(mesh.points, mesh.faces, point).argmin(), 0]])


class Interface(NamedTuple):
    """The faces of two bodies that may meet in a contact `pair`. The `slave` carries the pressure. A wall has no `master`."""

    pair: ContactPair
    slave: Indices
    master: Indices

    @property
    def meets_itself(self) -> bool:
        """Whether both sides are the same faces of one body."""
        return self.slave is self.master


def do_not_face(pair: ContactPair) -> Impossible:
    """The refusal of a contact whose regions cannot meet."""
    return Impossible(
        f"[[contacts]] between {' and '.join(pair.between)}",
        "the two regions do not face each other: check their rules",
    )


class NamedRegions:
    """Bodies that touch are bonded, but where a contact lies between them."""

    def __init__(
        self, assembly: Assembly, mesh: PartMesh, surfaces: dict[int, Surface] | None = None
    ) -> None:
        self.assembly = assembly
        self.mesh = mesh
        if (
            assembly.analysis == "axisymmetric"
            and mesh.points[:, 0].min() < -IN_PLANE * mesh.extent
        ):
            raise Impossible(
                "geometry",
                f"reaches x = {mesh.points[:, 0].min():.4g}, across the axis: draw the half section, with x as the radius",
            )
        self.bodies = self._named_bodies()
        self.selector = Selector(mesh, self.bodies, surfaces)
        self.regions = {
            name: self.selector.select(name, rules) for name, rules in assembly.regions.items()
        }
        self._named_sides = [self._sides(pair) for pair in assembly.unilateral]

    def _named_bodies(self) -> dict[str, list[int]]:
        mesh = self.mesh
        found = dict[str, list[int]]()
        for name, rule in self.assembly.bodies.items():
            if rule.ignore:
                continue
            found[name] = bodies_of(mesh, name, rule)
            if twice := [
                other for other in found if other != name and set(found[other]) & set(found[name])
            ]:
                raise Impossible(
                    f"[bodies] {name}",
                    f"is the same body as {twice[0]}: give a point inside each. The geometry has {mesh.body_count}",
                )
        rest = [k for k in range(mesh.body_count) if not any(k in own for own in found.values())]
        if rest:
            found["part"] = found.get("part", []) + rest
        return found

    def structure_basis(self, rows: Indices, displacement: Floats | float = 0.0) -> Basis:
        """The basis on some of the mesh's faces, edges or points, with the nodes of the structure."""
        points = np.zeros((self.node_map.max() + 1, self.mesh.dimension))
        points[self.node_map] = self.mesh.points
        return face_basis(points + displacement, self.node_map[rows], *self.assembly.section)

    def name_of(self, body: int) -> str:
        """The name of a body, which is that of its material."""
        return next(name for name, own in self.bodies.items() if body in own)

    def body_of(self, faces: Indices) -> Indices:
        """The body of each of some faces."""
        return self.mesh.body[self.mesh.faces[faces, 0]]

    def _sides(self, pair: ContactPair) -> tuple[Indices, Indices]:
        """The faces that a contact names. A wall has none of its own."""
        first, second = pair.between
        if pair.is_a_wall:
            if not len(faces := self.regions[first].faces):
                raise Impossible(
                    f"[[supports]] on {first}",
                    "is an edge or a point, and a seat that only pushes needs a face: select a strip of the face with a range",
                )
            return faces, faces[:0]
        one = self.regions[first].faces
        other = self.regions[second].faces
        key = f"[[contacts]] between {first} and {second}"
        if not (len(one) and len(other)):
            raise Impossible(key, "needs faces on both sides, not edges or points")
        both = np.union1d(one, other)
        if len(both) < len(one) + len(other):
            return both, both
        return one, other

    @cached_property
    def in_contact(self) -> Mask:
        """Which of the mesh's faces are in a contact."""
        found = np.zeros(len(self.mesh.faces), bool)
        for one, other in self._named_sides:
            found[one] = found[other] = True
        return found

    @property
    def interfaces(self) -> list[Interface]:
        """Each contact, split among the bodies that its regions span. Bodies that are bonded count as one."""
        return self._interfaces[0]

    @property
    def drawn_apart(self) -> list[ContactPair]:
        """The contacts whose regions can face each other only after they have moved."""
        return self._interfaces[1]

    @cached_property
    def _interfaces(self) -> tuple[list[Interface], list[ContactPair]]:
        found, apart = [], []
        for pair, (one, other) in zip(self.assembly.unilateral, self._named_sides, strict=True):
            sides = [(one, other)]
            if not (pair.is_a_wall or (one is other and len(np.unique(self.body_of(one))) == 1)):
                every = self._split(one, other)
                if not (sides := [two for two in every if self._face_each_other(*two)]):
                    sides = [two for two in every if self._may_meet(*two)]
                    apart.append(pair)
            if not sides:
                raise do_not_face(pair)
            found += [Interface(pair, *two) for two in sides]
        return found, apart

    def _split(self, one: Indices, other: Indices) -> list[tuple[Indices, Indices]]:
        """The pairs of sides, with the slave first. That is rubber, or else the side of less area."""
        mesh = self.mesh
        group = self._bonded_group[mesh.body[mesh.faces[:, 0]]]
        if one is other and len(np.unique(group[one])) == 1:
            group = mesh.body[mesh.faces[:, 0]]
        found = []
        for i, j in product(np.unique(group[one]), np.unique(group[other])):
            if one is other and i >= j:
                continue
            two = one[group[one] == i], other[group[other] == j]
            first, second = (np.linalg.norm(mesh.normals[faces], axis=1).sum() for faces in two)
            own, opposite = (self.constants_of(self.body_of(faces)[0]).is_rubber for faces in two)
            is_swapped = opposite if own != opposite else second < _SMALLER * first
            found.append(two[::-1] if is_swapped else two)
        return found

    def constants_of(self, body: int) -> Elastic:
        """Those of a body's material."""
        return elastic(self.assembly.materials[self.name_of(body)])

    def _face_each_other(self, slave: Indices, master: Indices) -> bool:
        own, opposite = (self.mesh.points[self.mesh.faces[faces]] for faces in (slave, master))
        return face_each_other(own, opposite, self.deepest_overlap(slave, master))

    def _may_meet(self, slave: Indices, master: Indices) -> bool:
        """Whether a face of one side lies before one of the other, and looks back at it."""
        own, other = (unit(self.mesh.normals[faces]) for faces in (slave, master))
        here, there = (self.mesh.points[self.mesh.faces[one, -1]] for one in (slave, master))
        heights = own @ there.T - (own * here).sum(axis=1)[:, None]
        return bool(((own @ other.T < FACING) & (heights > -IN_PLANE * self.mesh.extent)).any())

    @cached_property
    def _bonded_group(self) -> Indices:
        """For each body, a number that it shares with those that it is bonded to."""
        faces = np.flatnonzero(self.bonded)
        links = self.body_of(faces), self.body_of(self.mesh.mates[faces])
        graph = sparse.coo_array((np.ones(len(faces)), links), (self.mesh.body_count,) * 2)
        return np.asarray(connected_components(graph, directed=False)[1], np.intp)

    def deepest_overlap(self, *sides: Indices) -> float:
        """The mean thickness of the thinnest body on some faces. A face that lies further behind another is the far side of its body."""
        return min(self._wall_of([body]) for body in np.unique(self.body_of(np.hstack(sides))))

    def pairs_in_contact(self) -> set[tuple[int, int]]:
        """The pairs of bodies that are in contact."""
        return {
            (i, j)
            for one, other in self._named_sides
            for i in set(self.body_of(one).tolist())
            for j in set(self.body_of(other).tolist())
            if i != j or one is not other
        }

    @cached_property
    def bonded(self) -> Mask:
        """The faces that are welded to their mates."""
        mates = self.mesh.mates
        return np.asarray((mates >= 0) & ~self.in_contact & ~self.in_contact[mates])

    @cached_property
    def node_map(self) -> Indices:
        """The number of each node in the welded structure."""
        return self.welded(self.bonded)

    def welded(self, faces: Mask) -> Indices:
        """The number of each node, if just these faces share theirs with their mates."""
        mesh = self.mesh
        count = len(self.mesh.points)
        ends = [mesh.faces[faces], mesh.faces[mesh.mates[faces]]]
        first, second = (
            np.take_along_axis(rows, mesh.twin[rows].argsort(axis=1), 1).ravel() for rows in ends
        )
        graph = sparse.coo_array((np.ones(len(first)), (first, second)), (count, count))
        return np.asarray(connected_components(graph, directed=False)[1], np.intp)

    def require_bonds(self) -> None:
        """A bond is made of common nodes, so its faces must lie on one another."""
        for first, second in (pair.between for pair in self.assembly.contacts if pair.bonded):
            mates = self.mesh.mates[self.regions[first].faces]
            if not np.isin(mates, self.regions[second].faces).any():
                raise Impossible(
                    f"[[contacts]] between {first} and {second}",
                    "is bonded, but the faces do not lie on one another: close the gap in CAD, or in a mesh give them common nodes",
                )

    def outer(self, name: str) -> Region:
        """A region without the faces that are welded, unless it has no others."""
        region = self.regions[name]
        faces = region.faces[~self.bonded[region.faces]]
        return Region(self.mesh.faces[faces], faces) if len(faces) else region

    @cached_property
    def face_normals(self) -> Floats:
        """The unit outward normals, as (face, node, direction)."""
        return normals_at(self.mesh.points, self.mesh.faces)

    @cached_property
    def is_barely_resolved(self) -> Mask:
        """The nodes of the faces that span a wide arc of a hole or a fillet."""
        normals = self.face_normals[:, : self.mesh.dimension]
        cosines = np.einsum("fad,fbd->fab", normals, normals).min(axis=(1, 2))
        found = np.zeros(len(self.mesh.points), bool)
        found[self.mesh.faces[cosines < math.cos(_WIDE_ARC)]] = True
        return found

    @cached_property
    def turns(self) -> Floats:
        """At each side between two faces, the angle inside the material less 180°."""
        mesh = self.mesh
        sides, owners = mesh.sides
        at = (mesh.faces[owners] == sides[:, -1, None, None]).argmax(axis=2)
        first, second = self.face_normals[owners, at].transpose(1, 0, 2)
        centres = mesh.points[mesh.faces.T].mean(axis=0)[owners]
        is_re_entrant = ((first - second) * (centres[:, 1] - centres[:, 0])).sum(axis=1) > 0
        angle = np.arccos(np.clip((first * second).sum(axis=1), -1, 1))
        if mesh.is_tangent is not None:  # At the tip of a crack, the faces are tangent too.
            angle[mesh.is_tangent[sides[:, -1]] & (angle < _FOLDED_BACK)] = 0.0
        return np.where(is_re_entrant, angle, -angle)

    @cached_property
    def densities(self) -> Floats:
        """The density of each body, in t/mm³."""
        materials = [self.assembly.materials[self.name_of(k)] for k in range(self.mesh.body_count)]
        return TONNES_PER_MM3 * np.array([material.density or 0.0 for material in materials])

    @cached_property
    def wall(self) -> float:
        """The mean thickness of the material: twice its volume over its surface."""
        return self._wall_of(range(self.mesh.body_count))

    def _wall_of(self, bodies: Sequence[int]) -> float:
        mesh = self.mesh
        corners = mesh.points[mesh.cells[self.cells_of(bodies), : mesh.dimension + 1]]
        volume = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).sum()
        is_outer = ~self.bonded & np.isin(mesh.body[mesh.faces[:, 0]], bodies)
        surface = np.linalg.norm(mesh.normals[is_outer], axis=1).sum()
        return float(2 * volume / math.factorial(mesh.dimension) / surface)

    @cached_property
    def section_area(self) -> float:
        """A typical area across the part: its volume over its size."""
        mesh = self.mesh
        corners = mesh.points[mesh.cells[:, : mesh.dimension + 1]]
        volumes = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
        widths = width_at(corners.mean(axis=1), *self.assembly.section)
        return float(volumes @ widths / math.factorial(mesh.dimension) / mesh.extent)

    def cells_of(self, bodies: Sequence[int] | Indices) -> Indices:
        """The cells of some bodies."""
        return np.flatnonzero(np.isin(self.mesh.body[self.mesh.cells[:, 0]], bodies))

    def cell_basis(self, cells: Indices | slice = slice(None), order: int | None = None) -> Basis:
        """The basis on some cells, with the part's thickness or ring in its weights."""
        mesh = BodyMesh(self.mesh.kind, self.mesh.points, self.mesh.cells)
        return cell_basis(mesh, *self.assembly.section, order, cells)

    def region_basis(self, name: str, *, with_bonds: bool = False) -> Basis:
        """The basis on a region. On the axis of an axisymmetric part, its weights are lengths."""
        rows = (self.regions[name] if with_bonds else self.outer(name)).rows
        basis = face_basis(self.mesh.points, rows, *self.assembly.section)
        return basis if basis.weights.any() else face_basis(self.mesh.points, rows)

    def on_structure(self, vectors: Floats) -> Floats:
        """Nodal forces of the mesh, summed onto the nodes of the tied structure."""
        return scatter(self.node_map, vectors, self.node_map.max() + 1)

    def normals(self, faces: Indices) -> list[tuple[Indices, Floats]]:
        """The nodes of each smooth face and their normals: those of its fitted surface, if it has one."""
        mesh = self.mesh
        found = []
        for tag in np.unique(mesh.tag[faces]).tolist():
            own = faces[mesh.tag[faces] == tag]
            nodes, at = np.unique(mesh.faces[own], return_inverse=True)
            rough = np.zeros((len(nodes), mesh.dimension))
            np.add.at(rough, at.reshape(len(own), -1), self.face_normals[own])
            surface = self.selector.surface(tag)
            if surface.kind in ("cylinder", "sphere", "arc"):
                arms = mesh.points[nodes] - surface.centre
                axis = surface.axis[: mesh.dimension]
                arms -= np.outer(arms @ axis, axis)
                rough = arms * np.sign((arms * rough).sum())
            found.append((nodes, unit(rough)))
        return found

    def where(self, point: Floats) -> str:
        """A point, for a message."""
        return f"({place(point, self.mesh.extent)})"
