"""A solved model as a CalculiX deck.

Supports that move together are tied by equations to a reference node, which takes the force. A
body that only contact holds must touch in CalculiX's first iteration, so each starts from where
its supports ended in this solver. That is a rigid shift: CalculiX finds its own equilibrium.
With friction or plasticity, each leg of the load path is a step.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from fe.body import Body
from fe.elements.assembly import scatter
from fe.elements.faces import normals_at
from fe.solid import Solid
from fe.solution import Solution
from fe.tied_bodies import Structure
from fe.types import Elastic
from geometry.mesh import FACES, Floats
from stressproof.exports.names import distinct, label

_ELEMENTS = {"triangle6": "CPE6", "quad8": "CPE8", "tetra10": "C3D10", "hexahedron20": "C3D20"}
_PLANES = {"strain": "CPE", "stress": "CPS", "axisymmetric": "CAX"}
_SECTOR = 2 / 360  # CalculiX solves this share of a ring. It scales forces to it, but not springs.
_RIGID_SPRING = 1e4  # Times the modulus and the body's size. It stands for a rigid coupling.
_LARGE_STEPS = 10  # Increments, at the least, of a step at large deflection.
_FIRST_TOUCH = 0.05  # Of the first leg's travel. A load path starts from this overlap.
_FADING = 10.0  # Times an interference: the depth over which the slave is drawn larger.
_SLIDE = 8.0  # Times μ and the approach. Steady sliding is a shift this long, well past the stick.


@dataclass(frozen=True)
class Settings:
    """`penalty` times the softer modulus over the contact's finest element is the contact stiffness."""

    penalty: float = 5.0
    reduced_integration: bool = False
    contact_type: str = "SURFACE TO SURFACE"


def deck(solution: Solution, title: str, settings: Settings | None = None) -> str:
    """The whole input file, in mm, N and MPa."""
    writer = _Writer(solution, settings or Settings())
    comment = " ".join(title.split()).encode("ascii", "replace").decode()[:100]
    return (
        "\n".join([f"** {comment}", "** Units: mm, N, MPa", *writer.model(), *writer.steps()])
        + "\n"
    )


def starting_travel(solution: Solution) -> dict[str, float]:
    """How far each motion has gone in the deck's coordinates. CalculiX reports the rest."""
    if not solution.stages:
        return dict(solution.travel)
    first = solution.stages[0]
    return {
        name: _FIRST_TOUCH * travel * (name in first.forces)
        for name, travel in first.travel.items()
    }


def _rows(items: Iterable[object], width: int) -> list[str]:
    texts = list(map(str, items))
    return [", ".join(texts[k : k + width]) for k in range(0, len(texts), width)]


def _real(value: float) -> str:
    """CalculiX reads 20 characters of a number."""
    return f"{value:.12e}"


def _increments(count: int, options: str = "") -> list[str]:
    return [f"*STEP{options}, INC=1000", "*STATIC", f"{1 / count:.6f}, 1, 1e-5, {1 / count:.6f}"]


def _hardening(material: Elastic) -> list[str]:
    """The flow stress at the table's plastic strains, or else at 0 and 1."""
    strength = material.yield_strength or 0.0
    table = material.hardening_table or [(0, strength), (1, strength + material.hardening)]
    return ["*PLASTIC", *(f"{_real(stress)}, {strain:.12g}" for strain, stress in table)]


def _imposed(body: Body) -> Floats:
    if isinstance(body.solid, Structure):
        return body.solid.restraint.imposed
    return np.zeros(body.points.shape)


def _normals(body: Body, region: str) -> Floats:
    """At the nodes of a region, and zero elsewhere."""
    faces = body.solid.mesh.regions[region]
    total = scatter(faces, normals_at(body.points, faces), len(body.points))
    return np.asarray(total / np.maximum(np.linalg.norm(total, axis=1, keepdims=True), 1e-300))


def _growth(body: Body, region: str, overlap: float) -> Floats:
    """The shifts that move a face outward. They fade with depth, so that no fine element folds."""
    cells = body.solid.mesh.cells
    ends = np.unique(
        cells[:, list(combinations(range(cells.shape[1]), 2))].reshape(-1, 2), axis=0
    ).T
    lengths = np.linalg.norm(body.points[ends[0]] - body.points[ends[1]], axis=1)
    graph = sparse.csr_array((lengths, tuple(ends)), (len(body.points),) * 2)
    on_face = np.unique(body.solid.mesh.regions[region])
    depth = _FADING * abs(overlap)
    near = dijkstra(graph, directed=False, indices=on_face, min_only=True, limit=3 * depth) < np.inf
    apart, nearest = cKDTree(body.points[on_face]).query(body.points[near])
    shifts = np.zeros(body.points.shape)
    shares = np.maximum(1 - apart / depth, 0)[:, None]
    shifts[near] = overlap * shares * _normals(body, region)[on_face[nearest]]
    return shifts


def _section(name: str, solid: Solid) -> Iterator[str]:
    modulus = _real(solid.material.youngs_modulus)
    ratio = solid.material.poisson_ratio
    yield f"*MATERIAL, NAME=M_{name}"
    if solid.dimension == 2 and solid.plane == "stress":
        shear = _real(solid.lame[1])
        yield from (
            "** CalculiX solves a slab. With no Poisson effect along z, any thickness is in plane stress.",
            "*ELASTIC, TYPE=ENGINEERING CONSTANTS",
            f"{modulus}, {modulus}, {modulus}, {ratio}, 0, 0, {shear}, {shear},",
            shear,
        )
    else:
        yield from ("*ELASTIC", f"{modulus}, {ratio}")
    if solid.material.density:
        yield from ("*DENSITY", _real(solid.material.density))
    if solid.material.tangent_modulus is not None:
        yield from _hardening(solid.material)
    yield (
        f"*SOLID SECTION, ELSET=E_{name}, MATERIAL=M_{name}"
        + f"\n{_real(solid.thickness)}" * (solid.dimension == 2 and not solid.is_axisymmetric)
    )


class _Writer:
    def __init__(self, solution: Solution, settings: Settings) -> None:
        self.solution = solution
        self.settings = settings
        self.bodies = [state.body for state in solution.bodies.values()]
        self.motions = list(solution.travel)
        self.start = list(starting_travel(solution).values())
        nodes = np.cumsum([1] + [len(body.points) for body in self.bodies])
        cells = np.cumsum([1] + [len(body.solid.mesh.cells) for body in self.bodies])
        self.first_node = dict(zip(solution.bodies, nodes.tolist(), strict=False))
        self.first_cell = dict(zip(solution.bodies, cells.tolist(), strict=False))
        self.references = [int(nodes[-1]) + k for k in range(len(self.motions))]
        self.first_spring = int(cells[-1])
        # A node that moves by 1, to which prescribed displacements are tied.
        driven = any(_imposed(body).any() for body in self.bodies)
        self.driver = int(nodes[-1]) + len(self.motions) if driven else 0

    def model(self) -> Iterator[str]:
        for body in self.bodies:
            yield from self._body(body)
        for k, (name, node) in enumerate(zip(self.motions, self.references, strict=True)):
            reach = max(np.abs(body.modes(self.motions)[:, k]).max() for body in self.bodies)
            soft = 1e-8 * min(body.solid.material.youngs_modulus for body in self.bodies) * reach**2
            yield from (
                f"** The motion '{name}', on a spring too soft to carry load",
                f"*NODE, NSET=MOTION_{k + 1}",
                f"{node}, 0, 0, 0",
            )
            yield from (
                f"*ELEMENT, TYPE=SPRING1, ELSET=SPRING_{k + 1}",
                f"{self.first_spring + k}, {node}",
                f"*SPRING, ELSET=SPRING_{k + 1}",
                "1",
                _real(soft),
            )
            yield from ("*BOUNDARY", f"{node}, 2, 3")
        if self.driver:
            yield from ("*NODE, NSET=DRIVER", f"{self.driver}, 0, 0, 0")
        for body in self.bodies:
            yield from self._supports(body)
        yield from self._couplings()
        for k, patch in enumerate(self.solution.patches, 1):
            contact = patch.contact
            corners = contact.slave.points[
                contact.slave.solid.mesh.regions[contact.slave_region][
                    :, : 2 * contact.slave.solid.dimension - 2
                ]
            ]
            finest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).min()
            modulus = min(
                body.solid.material.youngs_modulus for body in (contact.slave, contact.master)
            )
            yield from self._surface(f"SLAVE_{k}", contact.slave, contact.slave_region)
            yield from self._surface(f"MASTER_{k}", contact.master, contact.master_region)
            yield from (
                f"*SURFACE INTERACTION, NAME=SMOOTH_{k}",
                "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR",
                f"{_real(self.settings.penalty * modulus / finest)}, 1e-6",
            )
            if contact.friction:
                yield from (
                    "*FRICTION",
                    f"{contact.friction}, {_real(self.settings.penalty * modulus / finest)}",
                )
            yield from (
                f"*CONTACT PAIR, INTERACTION=SMOOTH_{k}, TYPE={self.settings.contact_type}",
                f"SLAVE_{k}, MASTER_{k}",
            )

    def steps(self) -> Iterator[str]:
        procedure = self.solution.procedure
        forces = self.solution.forces
        if procedure.buckling_modes:
            yield from self._step(forces, ["*STEP", "*BUCKLE", f"{procedure.buckling_modes}, 1e-6"])
        if procedure.is_large:
            yield from self._step(forces, _increments(_LARGE_STEPS, ", NLGEOM"))
        elif not self.solution.stages and (self._is_loaded() or not procedure.vibration_modes):
            yield from self._step(forces, ["*STEP", "*STATIC"])
        if procedure.vibration_modes:
            yield "*STEP" + ", PERTURBATION" * self._is_loaded()
            yield from ("*FREQUENCY", str(procedure.vibration_modes))
            yield from ("*NODE FILE, OUTPUT=2D", "U", "*END STEP")
        for stage in self.solution.stages:
            yield from self._step(stage.forces, _increments(stage.steps), stage.loaded)
        if shifts := list(self._sliding()):
            yield from self._step(self.solution.forces, [*_increments(4), "*BOUNDARY", *shifts])

    def _is_loaded(self) -> bool:
        return any(state.displacement.any() for state in self.solution.bodies.values())

    def _sliding(self) -> Iterator[str]:
        """The shifts of a slave's supports that make it slide."""
        approach = max(map(abs, self.solution.travel.values()), default=0.0)
        for contact in (patch.contact for patch in self.solution.patches):
            if contact.sliding:
                body = contact.slave
                velocity = contact.sliding(contact.slave.points)
                shift = _SLIDE * contact.friction * approach * velocity / np.abs(velocity).max()
                for node, axis in np.argwhere(body.solid.fixed & (shift != 0)):
                    yield f"{node + self.first_node[body.name]}, {axis + 1}, {axis + 1}, {_real(shift[node, axis])}"

    def _step(
        self, forces: Mapping[str, float], head: list[str], loaded: bool = True
    ) -> Iterator[str]:
        yield from head
        if self.driver:
            yield from ("*BOUNDARY", f"{self.driver}, 1, 1, {float(loaded)}")
        yield "*CLOAD"
        for name, force in forces.items():
            yield f"{self.references[self.motions.index(name)]}, 1, {_real(force)}"
        for name, state in self.solution.bodies.items():
            if state.loads is not None and loaded:
                for node, axis in np.argwhere(
                    np.abs(state.loads) > 1e-12 * np.abs(state.loads).max()
                ):
                    yield f"{node + self.first_node[name]}, {axis + 1}, {_real(state.loads[node, axis])}"
        for region, pressure in self.solution.procedure.pressures:
            yield "*DLOAD"
            for cell, side in self._sides(self.bodies[0], region):
                yield f"{cell}, P{side}, {_real(pressure)}"
        yield from ("*NODE FILE, OUTPUT=2D", "U", "*EL FILE", "S")
        yield from ("*CONTACT FILE", "CDIS, CSTR") if self.solution.patches else ()
        for k in range(len(self.motions)):
            yield from (f"*NODE PRINT, NSET=MOTION_{k + 1}", "U")
        yield "*END STEP"

    def _body(self, body: Body) -> Iterator[str]:
        name = label(body.name)
        solid = body.solid
        first = self.first_node[body.name]
        points = body.points + (body.modes(self.motions) @ self.start).reshape(body.points.shape)
        for contact in (patch.contact for patch in self.solution.patches):
            if contact.overlap and contact.slave is body:  # The slave is drawn that much larger.
                points += _growth(body, contact.slave_region, contact.overlap)
        yield f"*NODE, NSET=N_{name}"
        yield from (
            f"{k}, {', '.join(map(_real, point))}" for k, point in enumerate(points.tolist(), first)
        )
        kind = _ELEMENTS[solid.mesh.kind] + "R" * (
            self.settings.reduced_integration and solid.mesh.kind in ("quad8", "hexahedron20")
        )
        kind = kind.replace("CPE", _PLANES[solid.plane])
        start = 0
        pieces = (
            [piece.solid for piece in solid.pieces] if isinstance(solid, Structure) else [solid]
        )
        for k, piece in enumerate(pieces, 1):
            own = name if len(pieces) == 1 else f"{name}_{k}"
            cells = solid.mesh.cells[start : start + len(piece.mesh.cells)] + first
            yield f"*ELEMENT, TYPE={kind}, ELSET=E_{own}"
            for number, cell in enumerate(cells.tolist(), self.first_cell[body.name] + start):
                yield ",\n".join(_rows([number, *cell], 16))
            yield from _section(own, piece)
            start += len(cells)
        labels = distinct(solid.mesh.regions, label)
        for region, faces in solid.mesh.regions.items():
            if len(faces):
                yield from (
                    f"** The region {ascii(region)[:100]}",
                    f"*NSET, NSET=N_{name}_{labels[region]}",
                    *_rows(np.unique(faces) + first, 12),
                )

    def _supports(self, body: Body) -> Iterator[str]:
        """Each held direction follows the body's motions, or else stays put."""
        modes = (
            body.modes(self.motions).reshape(*body.points.shape, -1)
            if self.motions
            else np.zeros((*body.points.shape, 0))
        )
        fixed = []
        equations = []
        frames = np.broadcast_to(body.frame, (len(body.points), *body.frame.shape))
        imposed = _imposed(body)
        if isinstance(body.solid, Structure):
            frames = body.solid.restraint.frames
        for node in np.flatnonzero(body.solid.fixed.any(axis=1)):
            for axis, direction in _echelon(frames[node].T[body.solid.fixed[node]]):
                number = node + self.first_node[body.name]
                terms: list[tuple[Any, Any, float]] = [
                    (number, other + 1, direction[other])
                    for other in sorted(
                        np.flatnonzero(np.abs(direction) > 1e-12), key=lambda other: other != axis
                    )
                ]
                terms += [
                    (self.references[k], 1, -share)
                    for k, share in enumerate(direction @ modes[node])
                    if abs(share) > 1e-12
                ]
                if moved := direction @ imposed[node]:
                    terms.append((self.driver, 1, -moved))
                if len(terms) == 1:
                    fixed.append(f"{number}, {axis + 1}, {axis + 1}")
                else:
                    equations += [
                        str(len(terms)),
                        *_rows([f"{n}, {d}, {_real(c)}" for n, d, c in terms], 3),
                    ]
        equations += self._ties(body)
        yield from ("*BOUNDARY", *fixed) if fixed else ()
        yield from ("*EQUATION", *equations) if equations else ()

    def _couplings(self) -> Iterator[str]:
        """Each is a node that follows a region's mean motion, on a spring to the ground."""
        node = sum(len(body.points) for body in self.bodies) + len(self.motions) + 1
        element = self.first_spring + len(self.motions)
        for body in self.bodies:
            share = _SECTOR if body.solid.is_axisymmetric else 1.0
            for coupling in body.solid.couplings if isinstance(body.solid, Structure) else ():
                node += 1
                element += 1
                size = np.ptp(body.points, axis=0).max()
                rigid = _RIGID_SPRING * body.solid.material.youngs_modulus * size
                terms = [f"{node}, 1, -1"]
                for own, axis in np.argwhere(coupling.weights):
                    number = own + self.first_node[body.name]
                    terms.append(f"{number}, {axis + 1}, {_real(coupling.weights[own, axis])}")
                yield from (f"*NODE, NSET=COUPLING_{node}", f"{node}, 0, 0, 0")
                yield from (f"*ELEMENT, TYPE=SPRING1, ELSET=COUPLING_{node}", f"{element}, {node}")
                yield from (
                    f"*SPRING, ELSET=COUPLING_{node}",
                    "1",
                    _real(share * min(coupling.stiffness, rigid)),
                )
                yield from ("*BOUNDARY", f"{node}, 2, 3")
                yield from ("*EQUATION", str(len(terms)), *_rows(terms, 3))

    def _ties(self, body: Body) -> Iterator[str]:
        """The equations of a half turn's cut."""
        if turn := body.solid.half_turn:
            first = self.first_node[body.name]
            for node, axis in np.argwhere(turn.follows[:, None] & ~body.solid.fixed):
                own, leader = (f"{k + first}, {axis + 1}" for k in (node, turn.leader[node]))
                yield from ("2", f"{own}, 1, {leader}, {-turn.signs[node, axis]}")

    def _surface(self, name: str, body: Body, region: str) -> Iterator[str]:
        yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
        yield from (f"{cell}, S{side}" for cell, side in self._sides(body, region))

    def _sides(self, body: Body, region: str) -> list[tuple[int, int]]:
        """The faces of a region, each as the deck's number of its cell and of its side."""
        mesh = body.solid.mesh
        wanted = {frozenset(face) for face in mesh.regions[region].tolist()}
        faces = mesh.cells[:, FACES[mesh.kind]]
        return [
            (cell + self.first_cell[body.name], side + 1)
            for cell, side in np.argwhere(np.isin(faces, mesh.regions[region]).all(axis=2))
            if frozenset(faces[cell, side].tolist()) in wanted
        ]


def _echelon(directions: Floats) -> list[tuple[int, Floats]]:
    """The same constraints, each with an axis that the others leave alone, as CalculiX requires."""
    rows = directions.copy()
    axes = []
    for k in range(len(rows)):
        axes.append(int(np.abs(rows[k]).argmax()))
        row = rows[k] / rows[k, axes[-1]]
        rows -= np.outer(rows[:, axes[-1]], row)
        rows[k] = row
    return list(zip(axes, rows, strict=True))
