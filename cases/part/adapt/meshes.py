"""The first mesh of a part, and finer ones."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from cases.part.adapt import contact_path
from cases.part.adapt import sizes as sizing
from cases.part.adapt.touching import meshed_apart
from cases.part.description import Description
from cases.part.loads.pressure import Pressure
from cases.part.loads.spin import Spin
from cases.part.meshed_part import MeshedPart
from cases.part.named_regions import bodies_of
from cases.sample import elastic
from geometry.errors import Impossible
from geometry.freeform import mesher
from geometry.freeform.part_mesh import PartMesh, without_bodies
from geometry.freeform.sources import Edits, MeshFile
from geometry.freeform.untangling import dent
from geometry.mesh import Floats
from geometry.readers import mesh_files

_BUDGET_FOR_A_CURVED_FACE = {
    2: 150,
    3: 1200,
}  # Unknowns. The first mesh takes about a fifth of that.
# Of the budget. Between many holes a plane mesh may take too much, and is made again for its share.
_FIRST_SHARE, _TOO_MUCH = 0.2, 0.5
_COARSER = {
    2: 2.0,
    3: 1.3,
}  # Times the usual sizes at small radii, in a first mesh that takes many solves.
_OF_A_TOOL = (
    20.0  # Times the least modulus. So stiff a body hardly deforms, and may be coarse all over.
)
_OF_THE_WALL = 0.7  # The longest cells of any other plane body.
_LEAST_DENT = 1e-4  # Of the wall.
_STRAIGHT = 1e-6  # The bulge of a segment, over its length.


def _curved_segments(mesh: PartMesh) -> int:
    start, end, middle = mesh.points[mesh.faces].swapaxes(0, 1)
    bulges = np.linalg.norm(middle - (start + end) / 2, axis=1)
    return int((bulges > _STRAIGHT * np.linalg.norm(end - start, axis=1)).sum())


def may_be_flat(part: Description) -> bool:
    """Whether its cells may be flat. They are kept from locking only by Hooke's isotropic law, and suit no contact and no heat flow."""
    laws = [elastic(material) for material in part.materials.values()]
    is_hookean = not (part.plastic or any(one.anisotropy or one.is_rubber for one in laws))
    return part.thin_walls and is_hookean and not (part.unilateral or part.heat)


def _is_inflated(part: Description) -> bool:
    """Whether a pressure or a spin may stretch a curved wall. It would round out any dent, by far more than the wall grows."""
    on_faces = (kind for load in part.loads for kind in load.kinds)
    return any(isinstance(one, Pressure | Spin) for one in (*on_faces, *part.body_loads))


def edits_of(part: Description) -> Edits:
    """The bodies that a description leaves out of its CAD, the faces that it splits, and its cracks."""
    return Edits(
        [rule.near for rule in part.bodies.values() if rule.ignore and rule.near is not None],
        [rule for rules in part.regions.values() for rule in rules if rule.is_partial],
        part.cracks,
    )


class Mesher:
    """The first mesh of a description, and finer ones. The first leaves room in a `budget` of unknowns."""

    def __init__(self, part: Description, budget: float = math.inf) -> None:
        self.part = part
        self.apart = set[tuple[int, int]]()
        ignored = {name: rule for name, rule in part.bodies.items() if rule.ignore}
        if isinstance(part.source, MeshFile):
            self.first = mesh_files.read(part.source, part.dimension)
            left_out = {k for item in ignored.items() for k in bodies_of(self.first, *item)}
            if len(left_out) == self.first.body_count:
                raise Impossible("[bodies]", "every body is ignored: keep one")
            if left_out:
                self.first = without_bodies(self.first, list(left_out))
            return
        if named := [name for name, rule in ignored.items() if rule.near is None]:
            raise Impossible(f"[bodies] {named[0]}", "a CAD file has no groups: use near")
        edits = edits_of(part)
        most_curved = budget / _BUDGET_FOR_A_CURVED_FACE[part.dimension]
        self._mesh = partial(
            mesher.mesh,
            part.source,
            part.dimension,
            edits=edits,
            most_curved=most_curved,
            may_be_flat=may_be_flat(part),
        )
        if any(not pair.is_a_wall for pair in part.unilateral):
            self.apart = meshed_apart(MeshedPart(part, self._mesh(None)))
        self.first = self._ungraded = self._mesh(self.apart)
        if self.first.is_thin and _is_inflated(part) and dent(self.first) > _LEAST_DENT:
            self._mesh = partial(self._mesh, may_be_flat=False)
            self.first = self._ungraded = self._mesh(self.apart)
        # gmsh's sizes grow abruptly from a small radius, and plane meshes are cheap.
        if part.dimension == 2:
            if self.first.points.size > _TOO_MUCH * budget:
                excess = self.first.points.size / (_FIRST_SHARE * budget)
                most_curved = min(most_curved, _curved_segments(self.first)) / math.sqrt(excess)
                self.first = self._ungraded = self._mesh(self.apart, most_curved=most_curved)
            sizes = self.first, sizing.graded(self.first, sizing.present(self.first))
            self.first = self._mesh(self.apart, sizes, part.seeds)

    def for_sliding(self) -> PartMesh:
        """A first mesh for contacts with finite sliding. It takes many solves, so in the plane it has fewer cells."""
        if isinstance(self.part.source, MeshFile):
            return self.first
        mesh = self._ungraded
        present = sizing.present(mesh)
        meshed = MeshedPart(self.part, mesh)
        materials = [meshed.constants_of(k) for k in range(mesh.body_count)]
        is_rubber = np.array([one.is_rubber for one in materials])[mesh.body]
        moduli = np.array([one.youngs_modulus for one in materials])[mesh.body]
        is_skin = is_rubber & np.isin(np.arange(len(present)), mesh.faces)
        sizes = np.where(is_skin, 1.0, _COARSER[mesh.dimension] ** (1 + is_rubber)) * present
        is_a_tool = moduli > _OF_A_TOOL * moduli.min()
        longest = max(present.max(), _OF_THE_WALL * meshed.wall * (mesh.dimension == 2))
        sizes = np.where(is_a_tool, sizes, np.minimum(sizes, longest))
        sizes = contact_path.at_first(meshed, sizes)
        return self._mesh(
            self.apart, (mesh, sizing.graded(mesh, sizes, is_steep=True)), self.part.seeds
        )

    def finer(self, mesh: PartMesh, sizes: Floats) -> PartMesh:
        """A finer mesh, with these sizes at the nodes of `mesh`."""
        if isinstance(self.part.source, MeshFile):
            return mesh_files.refined(self.first, mesh, sizes)
        return self._mesh(self.apart, (mesh, sizes))
