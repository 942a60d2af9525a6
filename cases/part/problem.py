"""From a layout to the solver's structure, its loads and its contacts, and the solve itself."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

import numpy as np

from cases.part.description import Support
from cases.part.loading import body_forces, ring_forces, surface_forces
from cases.part.named_regions import Layout
from cases.part.outputs.kind import STATIC
from cases.sample import elastic
from fe.analysis.contact_problem import ContactProblem
from fe.analysis.fourier import BENDING, TORSION, Harmonic
from fe.analysis.load_path import LoadPath
from fe.analysis.plastic_newton import PlasticNewton
from fe.body import Body, Contact
from fe.constraints.couplings import RigidCouplings
from fe.constraints.nodal import Dirichlet, NodalConstraints
from fe.constraints.rigid_body_modes import Interface, Mobility, anchors, in_words, mobility, pins
from fe.post.nodal_stress import from_gauss_points
from fe.resources.memory import TooLarge
from fe.solid import Solid, prepare
from fe.solution import BodyState, Solution, Stage
from fe.tied_bodies import Piece, Structure
from geometry.errors import Impossible
from geometry.freeform.locating import locate
from geometry.freeform.part_mesh import quadratic_weights
from geometry.freeform.rules import IN_PLANE
from geometry.mesh import BodyMesh, Floats, Indices

_PLANES: dict[str, Literal["strain", "stress", "axisymmetric"]] = {
    "plane-stress": "stress",
    "axisymmetric": "axisymmetric",
}
_STEPS_OF_A_DECK = 12  # At the least, for plastic flow.
_UNBALANCED = 2e-3  # Of all loads. More than this along a motion that nothing resists is refused.


@dataclass(frozen=True, eq=False)
class Solved:
    """`joint` is the solution of the welded structure. `displacement` is whole, at the mesh's nodes.

    A round part under a moment has its `harmonic`, and the displacement is that at θ = 0. A
    solution at large deflection has the `linear` one beside it. `free_motions` (node, direction, motion)
    are the rigid motions that only contact holds, or with no loads nothing.
    """

    layout: Layout
    structure: Structure
    joint: Solution
    displacement: Floats
    harmonic: Harmonic | None = None
    linear: Solved | None = None
    free_motions: Floats = field(default_factory=lambda: np.zeros((0, 0, 0)))

    @property
    def is_large(self) -> bool:
        """Whether it is solved at large deflection."""
        return self.linear is not None

    @property
    def structure_displacement(self) -> Floats:
        """The whole displacement, at the nodes of the tied structure."""
        displacement = np.zeros(self.structure.mesh.points.shape)
        displacement[self.layout.joint] = self.displacement
        return displacement

    def at_nodes(self, tensors: Floats) -> Floats:
        """Tensors at the mesh's nodes, from those at the Gauss points."""
        structure = self.structure
        return np.concatenate(
            [
                from_gauss_points(part, tensors[structure.part_of_cell == k])
                for k, part in enumerate(structure.parts)
            ]
        )

    def interpolated(self, nodal: Floats, points: Floats) -> Floats:
        """A field of the mesh's nodes, at other points."""
        mesh = self.layout.mesh
        cells, shares = locate(mesh.points, mesh.cells, points)
        weights = quadratic_weights(shares)
        return np.asarray(np.einsum("pn,pn...->p...", weights, nodal[mesh.cells[cells]]))

    @property
    def state(self) -> BodyState:
        """The solution of the tied structure."""
        return self.joint.bodies["part"]


def holds(layout: Layout, support: Support) -> list[Dirichlet]:
    """The Dirichlet conditions of a support, at the nodes of the structure."""
    return [condition for kind in support.kinds for condition in kind.conditions(layout)]


def on_axis(layout: Layout, points: Floats) -> Indices:
    """Which of the structure's points lie on the axis of an axisymmetric part."""
    return np.flatnonzero(points[:, 0] <= 1e-3 * IN_PLANE * layout.mesh.extent)


def pinned(layout: Layout, restraint: NodalConstraints, motions: Floats) -> NodalConstraints:
    """The supports, with one more unknown held against each rigid motion, away from the contacts."""
    fixed = restraint.fixed.copy()
    in_contact = layout.joint[layout.mesh.faces[layout.in_contact]].ravel()
    fixed[pins(motions, restraint, in_contact)] = True
    return replace(restraint, fixed=fixed)


def _restraint(layout: Layout, points: Floats) -> NodalConstraints:
    found = [hold for support in layout.part.supports for hold in holds(layout, support)]
    if layout.part.analysis == "axisymmetric":
        axis = on_axis(layout, points)
        found.append(Dirichlet(axis, np.tile((1.0, 0.0), (len(axis), 1))))
    restraint = NodalConstraints.of(found, *points.shape)
    if restraint.conflict.any():
        raise Impossible(
            "[[supports]]",
            f"two of them prescribe different displacements at {layout.where(points[restraint.conflict][0])}: keep them apart",
        )
    return restraint


def _structure(layout: Layout) -> Structure:
    part = layout.part
    mesh = layout.mesh
    joint = layout.joint
    pieces = []
    plane = _PLANES.get(part.analysis, "strain")
    thickness, _ = part.section
    for k in range(mesh.body_count):
        nodes = np.flatnonzero(mesh.body == k)
        own = BodyMesh(
            mesh.kind, mesh.points[nodes], mesh.cells[mesh.body[mesh.cells[:, 0]] == k] - nodes[0]
        )
        material = elastic(part.materials[layout.name_of(k)], part.plastic)
        pieces.append(Piece(Solid(own, material, plane=plane, thickness=thickness), joint[nodes]))
    points = np.zeros((joint.max() + 1, mesh.dimension))
    points[joint] = mesh.points
    regions = {
        name: joint[found.rows] for name, found in layout.regions.items() if len(found.faces)
    }
    for k, sides in enumerate(layout.sides, 1):
        regions |= {
            f"{name} {k}": joint[mesh.faces[faces]]
            for name, faces in zip(("slave", "master"), sides, strict=True)
        }
    material = max(
        (piece.solid.material for piece in pieces), key=lambda m: (m.flows, -m.youngs_modulus)
    )
    whole = BodyMesh(mesh.kind, points, joint[mesh.cells], regions)
    return Structure(
        whole,
        material,
        plane=plane,
        thickness=thickness,
        pieces=pieces,
        restraint=_restraint(layout, points),
        couplings=[one for support in part.support_kinds for one in support.couplings(layout)],
    )


def _refuse(
    layout: Layout, structure: Structure, modes: Floats, cause: str, mend: str
) -> Impossible:
    reach = np.abs(modes[layout.joint]).max(axis=(1, 2))
    nodes = layout.mesh.body == (body := layout.mesh.body[reach.argmax()])
    points = layout.mesh.points[nodes]
    words = f"the {layout.name_of(body)}"
    if len(layout.bodies[layout.name_of(body)]) > 1:
        words = f"the body round {layout.where(points.mean(axis=0))}"
    motion = (
        "slide along y"
        if structure.is_axisymmetric
        else in_words(points, modes[layout.joint[nodes]])
    )
    return Impossible("[[supports]]", f"{words} can still move: {cause} {motion}. {mend}")


def _mobility(layout: Layout, structure: Structure, loads: Floats) -> Mobility:
    interfaces = [
        Interface(
            (structure.mesh.regions[f"slave {k}"], structure.mesh.regions[f"master {k}"]),
            touch.friction > 0,
        )
        for k, touch in enumerate(layout.part.pressing, 1)
    ]
    free = mobility(
        structure.mesh,
        structure.restraint,
        interfaces,
        structure.is_axisymmetric,
        structure.couplings,
    )
    if free.loose.size and layout.part.is_loaded:
        mend = "Hold it that way too" + (
            ", or give it a contact" if layout.mesh.body_count > 1 else ""
        )
        raise _refuse(layout, structure, free.loose, "it is free to", mend)
    work = np.einsum("nx,nxm->m", loads, free.sliding)
    if np.linalg.norm(work) > _UNBALANCED * np.linalg.norm(loads, axis=1).sum():
        raise _refuse(
            layout,
            structure,
            free.sliding,
            "the loads push it, and with no friction it is free to",
            "Hold it that way, or give the contact friction",
        )
    return free


def _constant(value: Floats, points: Floats) -> Floats:
    return value if value.ndim else np.full(len(points), value)


def _contacts(layout: Layout, body: Body) -> list[Contact]:
    found = []
    for k, (touch, sides) in enumerate(zip(layout.part.pressing, layout.sides, strict=True), 1):
        own, other = (
            layout.part.materials[layout.name_of(layout.body_of(faces)[0])].compliance
            for faces in sides
        )
        share = partial(_constant, np.array(own / (own + other)))
        found.append(
            Contact(
                body,
                f"slave {k}",
                body,
                f"master {k}",
                share,
                touch.friction,
                overlap=touch.overlap,
            )
        )
    return found


def _under_moment(layout: Layout, structure: Structure) -> Solved:
    """A round part in bending or torsion."""
    (load,) = layout.part.loads
    (piece,) = structure.pieces
    assert load.moment is not None
    wave = TORSION if load.moment[1] else BENDING
    held = np.zeros((len(layout.mesh.points), 3), bool)
    for support in layout.part.supports:
        axes = ["xy".index(axis) for axis in support.hold] if wave == BENDING else [2]
        held[layout.regions[support.on].nodes[:, None], axes] = True
    found = Harmonic.solve(piece.solid, wave, held, ring_forces(layout, load))
    moved = found.amplitudes[:, :2]
    nothing = np.zeros(layout.mesh.points.shape)
    state = BodyState(Body("part", structure), moved, nothing, nothing)
    return Solved(layout, structure, Solution({"part": state}, [], {}, {}), moved, found)


def _flowed(
    layout: Layout, body: Body, steps: int, longest_travel: float, guess: Floats | None
) -> Solved:
    assert body.loads is not None and isinstance(body.solid, Structure)
    newton = PlasticNewton(body.solid, body.loads)
    moved, reactions, flow = newton.solve(steps, longest_travel, guess)
    state = BodyState(body, moved, reactions, body.loads, body.loads, flow.strain)
    solution = Solution({"part": state}, [], {}, {}, [Stage({}, {}, max(steps, _STEPS_OF_A_DECK))])
    return Solved(layout, body.solid, solution, moved[layout.joint])


def flowing(solved: Solved, steps: int) -> Solved:
    """A part that flows and has no contact, solved again in `steps` that share both load and travel."""
    moved = solved.state.displacement
    travel = float(np.linalg.norm(moved))
    return _flowed(solved.layout, solved.state.body, steps, travel / steps, moved)


def _without_contact(
    layout: Layout, structure: Structure, loads: Floats, steps: int, coarser: Solved | None
) -> Solved:
    body = Body("part", structure, loads=loads)
    if structure.material.flows:
        points = structure.mesh.points
        guess = coarser.interpolated(coarser.displacement, points) if coarser else None
        return _flowed(layout, body, steps, math.inf, guess)
    if layout.part.is_loaded:
        state = BodyState(body, *structure.driven(loads), loads, loads)
    else:
        state = BodyState(body, loads, loads, loads, loads)
    solution = Solution({"part": state}, [], {}, {})
    return Solved(layout, structure, solution, state.displacement[layout.joint])


def solve(
    layout: Layout, steps: int, factored: bool = False, coarser: Solved | None = None
) -> Solved:
    """The solution of small deflection. With friction or plasticity, the fits are made first and the loads then rise in `steps`.

    The stiffness is `factored` if more solves will follow, and if that fits in memory. The solution
    on a `coarser` mesh is a first guess.
    """
    part = layout.part
    structure = _structure(layout)
    if RigidCouplings(structure.couplings, structure.constraints).repeat_a_support():
        raise Impossible(
            "[[supports]]",
            "a pinned or a no_rotation holds a motion that the others already hold: remove one",
        )
    if structure.is_axisymmetric and any(load.moment for load in part.loads):
        return _under_moment(layout, structure)
    forces = sum((surface_forces(layout, load) for load in part.loads), body_forces(layout))
    loads = layout.on_structure(forces)
    free = _mobility(layout, structure, loads)
    if free.coupled is not None:
        structure = replace(structure, anchors=anchors(free.coupled, structure.restraint))
    if not layout.sides:
        has_modes = any(reading.step != STATIC for reading in part.readings.values())
        if part.is_loaded and (factored or has_modes):
            with suppress(TooLarge):
                prepare([structure], exact=has_modes or part.plastic)
        return replace(
            _without_contact(layout, structure, loads, steps, coarser), free_motions=free.loose
        )
    if (modes := np.concatenate([free.pressed, free.sliding], axis=2)).size:
        structure = replace(structure, restraint=pinned(layout, structure.restraint, modes))
    has_a_path = structure.material.flows or any(touch.friction for touch in part.pressing)
    prepare([structure], exact=has_a_path)  # Contact and flow solve many loads, so none iterates.
    preset, held_back = structure.driven(np.zeros(loads.shape))
    motions = {
        f"motion {k}": partial(_constant, mode)
        for k, mode in enumerate(free.pressed.transpose(2, 0, 1), 1)
    }
    body = Body("part", structure, motions, loads, preset=preset)
    contacts = _contacts(layout, body)
    if has_a_path:
        path = LoadPath([body], contacts)
        if any(contact.overlap for contact in contacts):
            path.to(loads={"part": 0 * loads}, steps=1 + steps // 4, preset=0.0)
        solution = path.to(steps=steps)
    else:
        solution = ContactProblem([body], contacts).solve()
    state = solution.bodies["part"]
    state = replace(
        state, displacement=state.displacement + preset, reactions=state.reactions + held_back
    )
    whole = state.displacement + free.pressed @ np.array(list(solution.travel.values()))
    solution = replace(solution, bodies={"part": state})
    return Solved(layout, structure, solution, whole[layout.joint], free_motions=free.pressed)
