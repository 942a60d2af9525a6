"""The fields of a solved part, at the nodes of its mesh."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.linalg import polar

from cases.part.description import BUCKLING
from cases.part.field_names import MOTIONS, STRAINS, STRESSES
from cases.part.modes import search
from cases.part.modes.small_motions import Prestress
from cases.part.recovery import RawStress, rims_of_flat_cells
from cases.part.solve.loading import known_pressures
from cases.part.solve.solved import Solved
from cases.part.solve.support_forces import support_forces
from cases.sampled_value import SampledValue
from fe.analysis.eigenvalues import Mode
from fe.analysis.second_order import Correction
from fe.elements.assembly import scatter
from fe.materials.tensors import applied, transposed
from fe.post.measures import of_stress, of_vector
from fe.post.recovery import WIDEST_FIT, departures, with_surfaces
from geometry.freeform.part_mesh import numbered
from geometry.mesh import Floats, Indices, Mask

TYPICAL_PERCENTILE = 90
_OF_ALL_COMPONENTS = 0.1


def least_scale(stress: Floats) -> float:
    """The size against which a component is judged that is zero everywhere, from all the tensors."""
    largest = np.abs(stress).max(axis=(-2, -1))
    return _OF_ALL_COMPONENTS * float(np.percentile(largest, TYPICAL_PERCENTILE))


class Fields:
    """`stress` is the best tensor at each node.

    `errors` is each cell's estimate, in MPa. No stress is averaged from one body into another. At
    large deflection it is the true stress. Fields that are only an estimate are not smoothed.
    """

    is_estimate = False
    pair: tuple[Fields, Fields] | None = None
    """The two load cases, if these are the fields of the first less those of the second."""
    modal: Fields | None = None
    """Those of a coarser mesh, on which all modes have already met their target."""
    steps: Sequence[Fields] = ()
    """Those at the ends of all the part's steps. A value near zero is judged beside them."""

    def __init__(self, solved: Solved) -> None:
        self.solved = solved
        self.meshed = solved.meshed
        self.mesh = mesh = solved.meshed.mesh
        self.raw = self._raw_stresses()
        self._modes: dict[str, list[Mode]] = {}
        self.during: dict[
            str, SampledValue
        ] = {}  # The extremes along its path, once they are read.
        self._gauged: list[tuple[Indices, Indices, Floats]] = []
        known, pressure = self.tractions()
        known = known & ~rims_of_flat_cells(solved)
        smooth = numbered(mesh.tag, pressure)
        stress = []
        errors = []
        for k, (solid, raw) in enumerate(zip(solved.structure.parts, self.raw, strict=True)):
            own = known & (mesh.body[mesh.faces[:, 0]] == k)
            gauged = mesh.faces[own] - np.argmax(mesh.body == k), smooth[own], pressure[own]
            self._gauged.append(gauged)
            stress.append(with_surfaces(solid, raw.gauge, raw.averaged, *gauged))
            errors.append(departures(solid, raw.local, raw.sampled, stress[-1]))
        self.stress = np.concatenate(stress)
        self.errors = np.concatenate(errors)
        if flat := solved.structure.flat_cells:
            self.errors = np.hypot(self.errors, flat.errors(self._elastic_gauss_strain()))
        self._smoothed = np.full(self.stress.shape, np.nan)  # Filled as they are asked for.

    def _elastic_gauss_strain(self) -> Floats:
        if self.pair:
            return self.pair[0]._elastic_gauss_strain() - self.pair[1]._elastic_gauss_strain()
        return self.solved.response.elastic_strain

    def _raw_stresses(self) -> list[RawStress]:
        straining = self.solved.straining
        return [
            RawStress.of(self.solved, k, straining[self.mesh.body == k])
            for k in range(self.mesh.body_count)
        ]

    def smoothed(self, nodes: Indices) -> Floats:
        """The tensors at some nodes. On a solid's surface, they come from the widest fit that suits."""
        if self.mesh.dimension == 2 or self.is_estimate:
            return self.stress[nodes]
        new = nodes[np.isnan(self._smoothed[nodes, 0, 0])]
        for k in np.unique(self.mesh.body[new]):
            own = self.mesh.body == k
            solid = self.solved.structure.pieces[k].solid
            local = new[own[new]] - own.argmax()
            gauge = self.raw[k].gauge
            faces, tags, pressure = self._gauged[k]
            wider = with_surfaces(solid, gauge, self.stress[own], faces, tags, pressure, local)
            self._smoothed[new[own[new]]] = wider[local]
        return self._smoothed[nodes]

    def with_smoothed(self, nodes: Indices) -> Fields:
        """A copy for the figures, with the `smoothed` tensors at some nodes."""
        copied = copy(self)
        copied.stress = self.stress.copy()
        copied.steady(nodes)
        return copied

    def corrected(self, change: Correction) -> Fields:
        """An estimate of the fields after a change, to be compared with that after none."""
        solved = self.solved
        state = replace(
            solved.state,
            displacement=solved.state.displacement + change.displacement,
            reactions=solved.state.reactions + change.reactions,
        )
        copied = copy(self)
        copied.is_estimate = True
        copied.stress = self.stress + self.solved.at_nodes(change.stress)
        copied.solved = replace(
            solved,
            solution=replace(solved.solution, bodies={"part": state}),
            displacement=solved.displacement + change.displacement[self.meshed.node_map],
        )
        copied.gauss_stress = self.gauss_stress + change.stress
        vars(copied).pop("reactions", None)
        return copied

    @cached_property
    def increments(self) -> list[Fields]:
        """The fields all through its step, from its start."""
        return [*map(Fields, list(self.solved.increments)[:-1]), self]

    @cached_property
    def _on_the_way(self) -> list[Fields]:
        path = self.solved.path
        return [Fields(path.at(one)) for one in path.most_strained] if path else []

    @property
    def worst_states(self) -> list[Fields]:
        """With finite sliding, the fields where each body is strained most on the way. These fields come last."""
        return [*self._on_the_way, self]

    def modes(self, step: str) -> list[Mode]:
        """The lowest modes of buckling or of vibration, as many as are read."""
        if self.modal:
            return self.modal.modes(step)
        if step not in self._modes:
            count = self.meshed.part.modes_wanted(step)
            if step == BUCKLING and self.solved.sliding:
                self._modes[step] = []
            elif step == BUCKLING:
                self._modes[step] = search.buckling(
                    Prestress(self.solved.linear or self.solved), count
                )[0]
            else:
                self._modes[step] = search.vibration(Prestress(self.solved), count)
        return self._modes[step]

    def with_modes(self, modes: Mapping[str, list[Mode]]) -> Fields:
        """A copy whose modes of each kind were found in another way."""
        copied = copy(self)
        copied._modes = dict(modes)
        return copied

    def objection_to(self, modes: list[Mode]) -> str:
        """Why the supports leave the last of these lowest modes without a value, if they do."""
        return search.objection(self.meshed, modes)

    def energy_error_of(self, mode: Mode, errors: Floats) -> float:
        """The share of a mode's strain energy that its cells' errors stand for."""
        return search.energy_error(self.solved.structure, mode, errors)

    def errors_of(self, mode: Mode) -> Floats:
        """Each cell's error estimate, in a mode."""
        return search.cell_errors(self.solved.structure, mode)

    @cached_property
    def typical_strain(self) -> float:
        """The size of the elastic strain where the energy is: √(∫ε⁴/∫ε²)."""
        squares = (self.elastic_strain**2).sum(axis=(1, 2))[self.mesh.cells].mean(axis=1)
        energy = squares * self.mesh.cell_volumes
        return float(np.sqrt(energy @ squares / energy.sum())) if energy.any() else 0.0

    @cached_property
    def energy_errors(self) -> Floats:
        """Each cell's error in the strain energy, roughly, as a share of the whole energy."""
        structure = self.solved.structure
        moduli = np.array([part.material.youngs_modulus for part in structure.parts])
        weights = structure.integrator.weights.sum(axis=1) / moduli[structure.part_of_cell]
        squares = [(raw.sampled**2).sum(axis=(2, 3)).mean(axis=1) for raw in self.raw]
        return np.asarray(self.errors**2 * weights / (np.concatenate(squares) @ weights or 1.0))

    @property
    def elastic_strain(self) -> Floats:
        """The strain of the nodal stress, by Hooke's law."""
        materials = [part.material for part in self.solved.structure.parts]
        constants = np.array([(one.youngs_modulus, one.poisson_ratio) for one in materials])
        modulus, ratio = constants[self.mesh.body].T[..., None, None]
        sum_of_normal = np.trace(self.stress, axis1=1, axis2=2)[:, None, None] * np.eye(3)
        strain = np.asarray(((1 + ratio) * self.stress - ratio * sum_of_normal) / modulus)
        for k, law in enumerate(one.anisotropy for one in materials):
            if law:
                own = self.mesh.body == k
                strain[own] = applied(np.linalg.pinv(law.moduli), self.stress[own])
        return strain

    @property
    def expansion(self) -> Floats:
        """α·ΔT at each node."""
        return np.concatenate([part.expansion for part in self.solved.structure.parts])

    @property
    def plastic_strain(self) -> Floats:
        """The tensor at each node."""
        flow = self.solved.state.plastic_strain
        return np.zeros(self.stress.shape) if flow is None else self.solved.at_nodes(flow)

    @property
    def accumulated_strain(self) -> Floats:
        """The equivalent plastic strain at each node, summed over the history."""
        if not (plastic := self.solved.committed and self.solved.committed.plastic):
            return np.zeros(len(self.stress))
        return np.maximum(
            self.solved.at_nodes(plastic.equivalent[..., None, None] * np.eye(3))[:, 0, 0], 0.0
        )

    @property
    def strain(self) -> Floats:
        """The whole strain. That of rubber, and of a flow at large deflection, is the logarithmic one."""
        thermal = self.expansion[:, None, None] * np.eye(3)
        whole = self.elastic_strain + self.plastic_strain + thermal
        materials = [part.material for part in self.solved.structure.parts]
        is_large = np.array([one.is_rubber or one.flows for one in materials])[self.mesh.body]
        if self.solved.is_large and is_large.any():
            deformation = self.solved.response.deformation
            squares, axes = np.linalg.eigh(deformation @ transposed(deformation))
            logarithmic = (axes * np.log(squares)[..., None, :] / 2) @ transposed(axes)
            whole[is_large] = self.solved.at_nodes(logarithmic)[is_large]
        return np.asarray(whole)

    def _strain(self, name: str) -> Floats:
        """A shear strain is the tensor's, which is half the engineering one."""
        if name == "plastic_strain":
            return self.accumulated_strain
        return of_stress(name.removesuffix("_strain"), self.strain)

    @cached_property
    def _deformation(self) -> Floats:
        """F at the nodes, at large deflection."""
        return self.solved.at_nodes(self.solved.response.deformation)

    @cached_property
    def nominal_stress(self) -> Floats:
        """The force on a unit of area at rest: det F·σ·F⁻ᵀ. In linear theory it is the stress."""
        if not self.solved.is_large:
            return self.stress
        volume = np.linalg.det(self._deformation)[:, None, None]
        return np.asarray(volume * self.stress @ np.linalg.inv(self._deformation).swapaxes(1, 2))

    def rotation(self, nodes: Indices) -> Floats:
        """The mean rotation of some nodes, which linear theory takes to be none."""
        if not self.solved.is_large:
            return np.eye(3)
        return np.asarray(polar(self._deformation[nodes.ravel()].mean(axis=0))[0])

    def steady(self, nodes: Indices) -> None:
        """Put the `smoothed` tensors of some nodes into `stress`."""
        self.stress[nodes] = self.smoothed(nodes)

    @cached_property
    def nodal_errors(self) -> Floats:
        """The mean local error estimate of the cells round each node, in MPa."""
        return self.mesh.at_nodes(self.errors)

    def error_at(self, nodes: Indices) -> float:
        """The local error estimate of the cells round some nodes, in MPa."""
        return float(self.errors[np.isin(self.mesh.cells, nodes).any(axis=1)].mean())

    def error_of_the_fit(self, node: int) -> float:
        """The mean local error estimate on the faces that a solid's `smoothed` stress at a node is fitted to.

        They reach up to six element sizes from it, and its own cells may be far better than those.
        """
        mesh = self.mesh
        faces = mesh.faces[np.isin(mesh.tag, mesh.tag[(mesh.faces == node).any(axis=1)])]
        distances = np.linalg.norm(mesh.points[faces].mean(axis=1) - mesh.points[node], axis=1)
        fitted = faces[distances.argsort()[:WIDEST_FIT]]
        return float(self.nodal_errors[fitted].mean()) if len(fitted) else 0.0

    def scale_of(self, name: str) -> float:
        """The size of a field, against which a value near zero is judged. Free expansion has no stress of its own."""
        return max(one._scale_of(name) for one in (*self.worst_states, *self.steps))

    def _scale_of(self, name: str) -> float:
        typical = float(np.percentile(np.abs(self.nodal(name)), TYPICAL_PERCENTILE))
        if name not in STRESSES:
            return typical
        return max(typical, self.thermal_stress, least_scale(self.stress))

    @property
    def thermal_stress(self) -> float:
        """E·α·ΔT of the softest material, which a bar of it would have if it could not expand."""
        moduli = np.array([part.material.youngs_modulus for part in self.solved.structure.parts])
        return float(moduli.min() * np.abs(self.expansion).max())

    @cached_property
    def gauss_stress(self) -> Floats:
        """The nominal stress at the Gauss points."""
        return self.solved.response.stress

    def internal_forces(self, cells: Indices) -> Floats:
        """The nodal forces of the stress in some cells, as the solver integrates it."""
        forces = self.solved.response.term.gradients.cell_forces(self.gauss_stress)
        return scatter(self.mesh.cells[cells], forces[cells], len(self.mesh.points))

    @cached_property
    def pressed(self) -> Mask:
        """The nodes that carry a contact pressure."""
        pressed = np.zeros(self.meshed.node_map.max() + 1, bool)
        for patch in self.solved.solution.patches:
            pressed[patch.nodes[patch.nodal > 0]] = True
        for footprint in self.solved.sliding.footprints() if self.solved.sliding else ():
            pressed[footprint.sides[1]] = True  # At rest, the master's lie elsewhere.
        return pressed[self.meshed.node_map]

    def tractions(self) -> tuple[Mask, Floats]:
        """The faces that bear a known pressure and nothing else and have not yielded, and that pressure."""
        faces = self.mesh.faces
        cells = self.mesh.cells
        solved = self.solved
        known, pressure = solved.pressures or known_pressures(self.meshed)
        if (flow := solved.state.plastic_strain) is not None:
            known = known & ~np.isin(faces, cells[flow.any(axis=(1, 2, 3))]).any(axis=1)
        if solved.is_large:  # The stretch of a bolt does not turn with it.
            known = known & ~np.isin(
                self.mesh.body[faces[:, 0]], [one.piece for one, _ in solved.bolts]
            )
        return known, pressure

    @cached_property
    def pressure(self) -> Floats:
        """The contact pressure, on the side that carries it. At a node in two contacts it is the higher."""
        each = [self.solved.pressure_on(*contact) for contact in self.solved.contacts]
        return np.asarray(np.max([np.zeros(len(self.mesh.points)), *each], axis=0))

    def nodal(self, name: str) -> Floats:
        """A stress, a strain, a displacement or the contact pressure."""
        if name in STRAINS:
            return self._strain(name)
        if name in STRESSES:
            return of_stress(name, self.stress)
        return of_vector(name, self.solved.displacement) if name in MOTIONS else self.pressure

    @cached_property
    def reactions(self) -> dict[str, Floats]:
        """The force of each support's region on the part. A ring's radial forces cancel."""
        kept = np.array((0, 1) if self.solved.structure.is_axisymmetric else 1)
        return {name: kept * one.sum(axis=0) for name, one in support_forces(self.solved).items()}

    def reaction_moment(self, region: str) -> Floats:
        """The moment of the supports on a region about its centroid, in N·mm."""
        points = self.mesh.points + self.solved.displacement * self.solved.is_large
        faces = self.meshed.region_basis(region)
        arms = np.zeros((len(self.solved.state.reactions), 3))
        arms[self.meshed.node_map, : points.shape[1]] = points - faces.mean(
            faces.values @ points[faces.rows]
        )
        forces = np.pad(support_forces(self.solved)[region], ((0, 0), (0, 3 - points.shape[1])))
        return np.asarray(np.cross(arms, forces).sum(axis=0))
