"""A solved model as a CalculiX deck.

Supports that move together are tied by equations to a reference node, which takes the force. A
body that only contact holds must touch in CalculiX's first iteration, so each starts from where
its supports ended in this solver. That is a rigid shift: CalculiX finds its own equilibrium.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from fe.body import Body
from fe.contact.patch import Patch
from fe.solution import Solution, Spring
from fe.tied_bodies import Structure
from geometry.errors import Impossible
from geometry.mesh import FACES, Floats, Indices
from stressproof.exports.deck_cards import (
    Term,
    echelon,
    equation,
    heating,
    real,
    rows,
    section,
    slice_of,
)
from stressproof.exports.deck_steps import Handles, steps
from stressproof.exports.interference import growth
from stressproof.exports.names import distinct, label

_ELEMENTS = {"triangle6": "CPE6", "quad8": "CPE8", "tetra10": "C3D10", "hexahedron20": "C3D20"}
_PLANES = {"strain": "CPE", "stress": "CPS", "axisymmetric": "CAX"}
_SECTOR = 2 / 360  # CalculiX solves this share of a ring. It scales forces to it, but not springs.
_RIGID_SPRING = 1e4  # Times the modulus and the body's size. It stands for a rigid coupling.
_SOFT_SPRING = 1e-8  # Times the modulus, in mm.
_SINKS = 2e-4  # Of the largest displacement: the overlap of a contact with finite sliding.
_FIRST_TOUCH = 0.05  # Of the first leg's travel. A load path starts from this overlap.


@dataclass(frozen=True)
class Settings:
    """`penalty` times the softer modulus over the contact's finest element is the contact stiffness."""

    penalty: float = 5.0
    reduced_integration: bool = False
    contact_type: str = "SURFACE TO SURFACE"


def deck(solution: Solution, title: str, settings: Settings | None = None) -> str:
    """The whole input file, in mm, N and MPa."""
    if obstacle := solution.procedure.obstacle:
        raise Impossible("the deck", f"would not be the model that was solved: {obstacle}")
    writer = _Writer(solution, settings or Settings())
    comment = " ".join(title.split()).encode("ascii", "replace").decode()[:100]
    model = list(writer.model())
    history = steps(solution, writer.handles)
    return "\n".join([f"** {comment}", "** Units: mm, N, MPa", *model, *history, ""])


def starting_travel(solution: Solution) -> dict[str, float]:
    """How far each motion has gone in the deck's coordinates. CalculiX reports the rest."""
    if solution.procedure.is_incremental:
        return dict.fromkeys(solution.travel, 0.0)
    if not solution.stages:
        return dict(solution.travel)
    first = solution.stages[0]
    return {
        name: _FIRST_TOUCH * travel * (name in first.forces)
        for name, travel in first.travel.items()
    }


def _rigid_stiffness(body: Body) -> float:
    size = float(np.ptp(body.points, axis=0).max())
    return _RIGID_SPRING * body.solid.material.youngs_modulus * size


def _contact_stiffness(patch: Patch, penalty: float) -> float:
    """In N/mm³. A slender part that slides far presses so lightly that CalculiX would not converge with its cells' stiffness."""
    contact, slave = patch.contact, patch.contact.slave
    faces = slave.solid.mesh.regions[contact.slave_region]
    corners = slave.points[faces[:, : 2 * slave.solid.dimension - 2]]
    finest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).min()
    modulus = min(body.solid.material.youngs_modulus for body in (slave, contact.master))
    of_cells = float(penalty * modulus / finest)
    if patch.displacement is None or not patch.nodal.any():
        return of_cells
    pressure = patch.load / patch.areas[patch.nodal > 0].sum()
    return min(of_cells, float(pressure / (_SINKS * np.abs(patch.displacement).max())))


def _imposed(body: Body) -> Floats:
    if isinstance(body.solid, Structure):
        return body.solid.constraints.nodal.imposed
    return np.zeros(body.points.shape)


class _Writer:
    def __init__(self, solution: Solution, settings: Settings) -> None:
        self.solution = solution
        self.settings = settings
        self.bodies = [state.body for state in solution.bodies.values()]
        self.slice = slice_of([body.solid for body in self.bodies], solution.procedure.is_large)
        self.share = _SECTOR if self.bodies[0].solid.is_axisymmetric else self.slice
        self.motions = list(solution.travel)
        self.start = list(starting_travel(solution).values())
        nodes = np.cumsum([1] + [len(body.points) for body in self.bodies])
        cells = np.cumsum([1] + [len(body.solid.mesh.cells) for body in self.bodies])
        self.first_node = dict(zip(solution.bodies, nodes.tolist(), strict=False))
        self.first_cell = dict(zip(solution.bodies, cells.tolist(), strict=False))
        self.references = [int(nodes[-1]) + k for k in range(len(self.motions))]
        self._free_nodes = count(int(nodes[-1]) + len(self.motions))
        self._free_cells = count(int(cells[-1]))
        driven = any(_imposed(body).any() for body in self.bodies)
        self.driver = next(self._free_nodes) if driven else 0
        cuts = solution.procedure.cuts
        self.tighteners = [next(self._free_nodes) for _ in cuts]
        self.copies = [[next(self._free_nodes) for _ in cut.nodes] for cut in cuts]
        # The first body's nodes with their copies on the cuts, and the deck's number of each.
        own = np.arange(len(self.bodies[0].points))
        self._with_copies = np.concatenate([own, *(cut.nodes for cut in cuts)])
        self._numbers = np.concatenate([own + 1, *self.copies])
        self.handles = Handles(
            self.first_node,
            self.references,
            self.driver,
            self.tighteners,
            self._sides_of_the_first,
            self.slice,
        )
        self.expansions: list[float] = []
        rises = [step.rises for step in solution.procedure.steps]
        first = self.bodies[0].solid
        if isinstance(first, Structure) and any(one is not None for row in rises for one in row):
            temperatures, self.expansions = heating(first, rises)
            self.handles.temperatures = [
                dict(zip(self._numbers.tolist(), one[self._with_copies], strict=True))
                for one in temperatures
            ]

    def _fixed(self, lines: list[str]) -> Iterator[str]:
        """Supports that hold in every step."""
        self.handles.fixed += lines
        yield from ("*BOUNDARY", *lines) if lines else ()

    def _on_a_spring(self, name: str, node: int, stiffness: float) -> Iterator[str]:
        """A node of one unknown, on a spring to the ground."""
        yield from (f"*NODE, NSET={name}", f"{node}, 0, 0, 0")
        yield from (f"*ELEMENT, TYPE=SPRING1, ELSET={name}", f"{next(self._free_cells)}, {node}")
        yield from (f"*SPRING, ELSET={name}", "1", real(stiffness))
        yield from self._fixed([f"{node}, 2, 3"])

    @property
    def _soft(self) -> float:
        """A stiffness that carries no load, for a motion of unit size."""
        return _SOFT_SPRING * min(body.solid.material.youngs_modulus for body in self.bodies)

    def model(self) -> Iterator[str]:
        if self.slice < 1:
            yield f"** For plane stress, the thickness and all forces are {self.slice:g} times the true ones"
        for body in self.bodies:
            yield from self._body(body)
        for k, (name, node) in enumerate(zip(self.motions, self.references, strict=True)):
            reach = max(np.abs(body.modes(self.motions)[:, k]).max() for body in self.bodies)
            yield f"** The motion '{name}', on a spring too soft to carry load"
            yield from self._on_a_spring(f"MOTION_{k + 1}", node, self._soft * reach**2)
        if self.driver:
            yield from ("*NODE, NSET=DRIVER", f"{self.driver}, 0, 0, 0")
        for body in self.bodies:
            yield from self._supports(body)
        if any(step.spin for step in self.solution.procedure.steps):
            yield "*ELSET, ELSET=SPINNING, GENERATE"
            yield f"1, {len(self.bodies[0].solid.mesh.cells)}"
        yield from self._couplings()
        yield from self._changing_supports()
        yield from self._cuts()
        if self.expansions:
            yield "*INITIAL CONDITIONS, TYPE=TEMPERATURE"
            yield from (f"N_{label(body.name)}, 0" for body in self.bodies)
        for k, patch in enumerate(self.solution.patches, 1):
            contact = patch.contact
            stiffness = real(_contact_stiffness(patch, self.settings.penalty))
            yield from self._surface(f"SLAVE_{k}", contact.slave, contact.slave_region)
            yield from self._surface(f"MASTER_{k}", contact.master, contact.master_region)
            yield from (
                f"*SURFACE INTERACTION, NAME=SMOOTH_{k}",
                "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR",
                f"{stiffness}, 1e-6",
            )
            if contact.friction:
                yield from ("*FRICTION", f"{contact.friction}, {stiffness}")
            yield from (
                f"*CONTACT PAIR, INTERACTION=SMOOTH_{k}, TYPE={self.settings.contact_type}",
                f"SLAVE_{k}, MASTER_{k}",
            )

    def _body(self, body: Body) -> Iterator[str]:
        name = label(body.name)
        solid = body.solid
        first = self.first_node[body.name]
        points = body.points + (body.modes(self.motions) @ self.start).reshape(body.points.shape)
        for contact in (patch.contact for patch in self.solution.patches):
            if contact.overlap and contact.slave is body:  # The slave is drawn that much larger.
                points += growth(body, contact.slave_region, contact.overlap)
        numbers = first + np.arange(len(points))
        every_cell = solid.mesh.cells + first
        is_first = body is self.bodies[0]
        if is_first:
            numbers = self._numbers
            points = points[self._with_copies]
            for cut, copies in zip(self.solution.procedure.cuts, self.copies, strict=True):
                renumbered = first + np.arange(len(body.points))
                renumbered[cut.nodes] = copies
                every_cell[cut.cells] = renumbered[solid.mesh.cells[cut.cells]]
        yield f"*NODE, NSET=N_{name}"
        for number, point in zip(numbers.tolist(), points.tolist(), strict=True):
            yield f"{number}, {', '.join(map(real, point))}"
        kind = _ELEMENTS[solid.mesh.kind] + "R" * (
            self.settings.reduced_integration and solid.mesh.kind in ("quad8", "hexahedron20")
        )
        kind = kind.replace("CPE", _PLANES[solid.plane])
        start = 0
        pieces = solid.parts
        for k, piece in enumerate(pieces, 1):
            own = name if len(pieces) == 1 else f"{name}_{k}"
            cells = every_cell[start : start + len(piece.mesh.cells)]
            yield f"*ELEMENT, TYPE={kind}, ELSET=E_{own}"
            for number, cell in enumerate(cells.tolist(), self.first_cell[body.name] + start):
                yield ",\n".join(rows([number, *cell], 16))
            expansion = self.expansions[k - 1] if self.expansions and is_first else None
            yield from section(own, piece, expansion, self.solution.procedure.is_large, self.slice)
            start += len(cells)
        labels = distinct(solid.mesh.regions, label)
        for region, faces in solid.mesh.regions.items():
            if len(faces):
                yield from (
                    f"** The region {ascii(region)[:100]}",
                    f"*NSET, NSET=N_{name}_{labels[region]}",
                    *rows(np.unique(faces) + first, 12),
                )

    def _supports(self, body: Body) -> Iterator[str]:
        """Each held direction follows the body's motions, or else stays put."""
        modes = body.modes(self.motions) if self.motions else np.zeros(0)
        modes = modes.reshape(*body.points.shape, len(self.motions))
        fixed = []
        equations = []
        solid = body.solid
        frames = np.broadcast_to(body.frame, (len(body.points), *body.frame.shape))
        held = solid.fixed
        imposed = _imposed(body)
        references = list(self.references)
        if isinstance(solid, Structure):
            frames = solid.constraints.nodal.frames
            held = solid.constraints.nodal.fixed
            if (released := solid.constraints.released) is not None:
                modes = np.concatenate(
                    [modes, released / np.abs(released).max(axis=(0, 1))], axis=2
                )
                for k in range(released.shape[2]):
                    references.append(next(self._free_nodes))
                    yield "** A motion of a rigid region"
                    yield from self._on_a_spring(f"RIGID_{k + 1}", references[-1], self._soft)
        for node in np.flatnonzero(held.any(axis=1)).tolist():
            for axis, direction in echelon(frames[node].T[held[node]]):
                number = node + self.first_node[body.name]
                along = sorted(
                    np.flatnonzero(np.abs(direction) > 1e-12).tolist(), key=lambda k: k != axis
                )
                terms: list[Term] = [(number, other + 1, direction[other]) for other in along]
                terms += [
                    (references[k], 1, -share)
                    for k, share in enumerate(direction @ modes[node])
                    if abs(share) > 1e-12
                ]
                if moved := direction @ imposed[node]:
                    terms.append((self.driver, 1, -moved))
                if len(terms) == 1:
                    fixed.append(f"{number}, {axis + 1}, {axis + 1}")
                else:
                    equations += equation(terms)
        equations += self._ties(body)
        yield from self._fixed(fixed)
        yield from ("*EQUATION", *equations) if equations else ()

    def _couplings(self) -> Iterator[str]:
        """Each coupling, each Gauss point of a foundation and each motion of a point mass is a node that follows a weighted sum."""
        for body in self.bodies:
            if not isinstance(solid := body.solid, Structure):
                continue
            share, rigid = self.share, _rigid_stiffness(body)
            for coupling in solid.couplings:
                nodes = np.flatnonzero(coupling.weights.any(axis=1))
                stiffness = min(coupling.stiffness, rigid)
                force = stiffness * coupling.value
                yield from self._follower(
                    body, nodes, coupling.weights[nodes], share * stiffness, force
                )
            for nodes, weights, stiffness in (
                one for bed in solid.foundations for one in bed.springs()
            ):
                yield from self._follower(body, nodes, weights, share * stiffness)
            for row in filter(np.any, self.solution.procedure.point_masses):
                nodes, size = np.flatnonzero(row.any(axis=1)), np.abs(row).sum()
                yield from self._follower(
                    body, nodes, row[nodes] / size, self._soft, mass=share * size**2
                )

    def _follower(
        self,
        body: Body,
        nodes: Indices,
        weights: Floats,
        stiffness: float,
        force: float = 0.0,
        mass: float = 0.0,
    ) -> Iterator[str]:
        """A node on a spring, which moves by w·u. A `force` on a stiff spring prescribes that motion."""
        node = next(self._free_nodes)
        if force:
            self.handles.drives.append(f"{node}, 1, {real(self.slice * force)}")
        yield from self._on_a_spring(f"COUPLING_{node}", node, stiffness)
        if mass:
            yield from (
                f"*ELEMENT, TYPE=MASS, ELSET=MASS_{node}",
                f"{next(self._free_cells)}, {node}",
            )
            yield from (f"*MASS, ELSET=MASS_{node}", real(mass))
        yield from self._following(node, body, nodes, weights)

    def _following(self, node: int, body: Body, nodes: Indices, weights: Floats) -> Iterator[str]:
        """The equation by which a node moves by w·u."""
        terms: list[Term] = [(node, 1, -1.0)]
        for own, axis in np.argwhere(np.abs(weights) > 1e-12 * np.abs(weights).max()):
            terms.append((nodes[own] + self.first_node[body.name], axis + 1, weights[own, axis]))
        yield from ("*EQUATION", *equation(terms))

    def _changing_supports(self) -> Iterator[str]:
        """Each is a spring to an anchor, which the steps hold or set free. Its last force then falls to zero."""
        body, each = self.bodies[0], self.solution.procedure.steps
        for spring in dict.fromkeys(spring for step in each for spring in step.anchors):
            yield from self._anchored(body, spring)
        for step in each:
            if step.released is not None:
                node = self.handles.releases[step] = next(self._free_nodes)
                nodes, size = np.flatnonzero(step.released.any(axis=1)), np.abs(step.released).sum()
                yield from ("** The forces of supports that end", "*NODE", f"{node}, 0, 0, 0")
                yield from self._following(node, body, nodes, step.released[nodes] / size)

    def _anchored(self, body: Body, spring: Spring) -> Iterator[str]:
        node, anchor = next(self._free_nodes), next(self._free_nodes)
        self.handles.anchors[spring] = anchor
        stiffness = self.share * min(spring.stiffness or self._soft, _rigid_stiffness(body))
        yield from ("*NODE", f"{node}, 0, 0, 0", f"{anchor}, 1, 0, 0")
        yield f"*ELEMENT, TYPE=SPRING2, ELSET=SUPPORT_{node}"
        yield f"{next(self._free_cells)}, {node}, {anchor}"
        yield from (f"*SPRING, ELSET=SUPPORT_{node}", "1, 1", real(stiffness))
        yield from self._fixed([f"{node}, 2, 3", f"{anchor}, 2, 3"])
        yield from self._following(node, body, spring.nodes, spring.weights)

    def _cuts(self) -> Iterator[str]:
        """The two sides of each bolt's cut move together, but for their overlap."""
        cuts = self.solution.procedure.cuts
        for cut, copies, tightener in zip(cuts, self.copies, self.tighteners, strict=True):
            yield "** A bolt, which is shortened by the motion of this node"
            yield from ("*NODE, NSET=TIGHTENER", f"{tightener}, 0, 0, 0", "*EQUATION")
            for node, copy in zip(cut.nodes.tolist(), copies, strict=True):
                for axis, overlap in enumerate(cut.axis, 1):
                    drawn = [(tightener, 1, overlap)] if abs(overlap) > 1e-12 else []
                    yield from equation([(copy, axis, 1.0), (node + 1, axis, -1.0), *drawn])

    def _ties(self, body: Body) -> Iterator[str]:
        """The equations of a half turn's cut."""
        if turn := body.solid.half_turn:
            first = self.first_node[body.name]
            for node, axis in np.argwhere(turn.follows[:, None] & ~body.solid.fixed):
                own, leader = (f"{k + first}, {axis + 1}" for k in (node, turn.leader[node]))
                yield from ("2", f"{own}, 1, {leader}, {-turn.signs[node, axis]}")

    def _surface(self, name: str, body: Body, region: str) -> Iterator[str]:
        yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
        faces = body.solid.mesh.regions[region]
        yield from (f"{cell}, S{side}" for cell, side, _ in self._sides(body, faces))

    def _sides_of_the_first(self, wanted: Indices) -> list[tuple[int, int, int]]:
        return self._sides(self.bodies[0], wanted)

    def _sides(self, body: Body, wanted: Indices) -> list[tuple[int, int, int]]:
        """Some faces, each as the deck's number of its cell and of its side, and its own place among them."""
        mesh = body.solid.mesh
        places = {frozenset(face): k for k, face in enumerate(wanted.tolist())}
        faces = mesh.cells[:, FACES[mesh.kind]]
        return [
            (cell + self.first_cell[body.name], side + 1, places[face])
            for cell, side in np.argwhere(np.isin(faces, wanted).all(axis=2))
            if (face := frozenset(faces[cell, side].tolist())) in places
        ]
