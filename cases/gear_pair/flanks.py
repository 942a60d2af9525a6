"""One gear, meshed and factored once, and condensed to its flanks and fillets for the whole cycle."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cases.gear_tooth.roots import past_contact, root_faces, sections
from fe.contact.influence import unit_loads
from fe.post.curves import peak
from fe.post.surface_stress import stretch_stress
from fe.solid import Solid
from fe.types import Floats, Indices
from geometry.cad_shapes.edges import polar
from geometry.gears.gear import Gear
from geometry.gears.plane_mesh import gear_section
from geometry.gears.solid_mesh import Line, gear_solid
from geometry.mesh import BodyMesh
from geometry.meshing.planar import Spot

_DENSITY = {2: 5, 3: 2}  # By dimensions.
_SHORT_WAVES = 0.5  # Waves shorter than the slices meet about this share of a station's compliance.
_SPREAD = 0.55
"""A line's load is shared among the rows beside it by a bell curve, whose deviation is this share
of a row. With less, the compliance would ripple as the line passes the rows."""


def survey_mesh(
    gear: Gear, axes: Sequence[float], rows: int, slices: Floats | None, twist: float
) -> BodyMesh:
    """The gear in its own frame, with even `rows` up each flank. With no `slices` it is plane."""
    if slices is not None:
        lines = [Line(axis, np.zeros(0), np.zeros(0), even=rows) for axis in axes]
        return gear_solid(gear, lines, slices, twist, _DENSITY[3])
    radius, angle = gear.flank(gear.roll_along(np.linspace(0, gear.flank_length, rows + 1)))
    size = gear.flank_length / rows
    spot = Spot(np.vstack([polar(radius, angle + axis) for axis in axes]), size, size)
    return gear_section(gear, axes, [spot], _DENSITY[2])


@dataclass(frozen=True, eq=False)
class _Grid:
    """A flank's unit loads, as (slice, row): their numbers, and the arcs at which the rows act."""

    loads: Indices
    arcs: Floats
    areas: Floats


class Flanks:
    """Line loads act at `stations` across the face, and at any height on each tooth."""

    def __init__(self, gear: Gear, solid: Solid, teeth: int, stations: Floats) -> None:
        self.gear = gear
        self.solid = solid
        mesh = solid.mesh
        self.grids = list[_Grid]()
        forces = list[sparse.csr_array]()
        for k in range(teeth):
            loads = unit_loads(mesh, f"flank{k}")
            z = mesh.points[loads.nodes, 2] if solid.dimension == 3 else np.zeros(len(loads.nodes))
            slices, level = np.unique(z, return_inverse=True)
            arcs = gear.arc(gear.rolls_at(gear.polar_of(loads.centres)[0]))
            order = np.lexsort((arcs, level)).reshape(len(slices), -1)
            before = sum(block.shape[0] for block in forces)
            self.grids.append(_Grid(before + order, arcs[order[0]], loads.areas[order[0]]))
            forces.append(loads.forces)
        self.across = _projection(slices, stations)
        self.resolved = np.ones((1, 1))
        if solid.dimension == 3:
            self.resolved = _resolved(hats(slices, stations))
        self.row = gear.flank_length / (len(self.grids[0].arcs) - 1)
        every = self.unit_loads = sparse.vstack(forces, format="csr")
        moved = solid.factor.responses(every)
        self.compliance = every @ moved
        self.compliance = (self.compliance + self.compliance.T) / 2
        self.fillets = [mesh.regions[f"fillet{k}"] for k in range(teeth)]
        if gear.free_span and solid.dimension == 2:
            self.fillets = [root_faces(mesh, gear)] * teeth
        self.fillet_nodes = np.unique(np.vstack(self.fillets))
        self.at_fillets = moved.reshape(*mesh.points.shape, -1)[self.fillet_nodes]
        solid.release()

    @property
    def spread(self) -> float:
        """The standard deviation of a line's load up the flank: that of the bell and the hats."""
        return self.row * math.sqrt(_SPREAD**2 + 1 / 6)

    def weights(self, teeth: Indices, arcs: Floats) -> Floats:
        """The unit loads (pair, station, load) that stand for a force of 1 at each of `arcs`."""
        weights = np.zeros((*arcs.shape, len(self.compliance)))
        for pair, tooth in enumerate(teeth):
            grid = self.grids[tooth]
            off = grid.arcs - arcs[pair][:, None]
            bell = grid.areas * np.exp(-0.5 * (off / (_SPREAD * self.row)) ** 2)
            bell /= bell.sum(axis=1, keepdims=True)
            # Tilted, so that its resultant is on the line even at the flank's end.
            mean = (bell * off).sum(axis=1, keepdims=True)
            bell *= 1 - mean * (off - mean) / (bell * (off - mean) ** 2).sum(axis=1, keepdims=True)
            weights[pair][:, grid.loads] = self.across[:, :, None] * bell[:, None, :]
        return weights

    def nodal_forces(self, teeth: Indices, arcs: Floats, forces: Floats) -> Floats:
        """The nodal forces of `forces` (pair, station) at the `arcs`."""
        amplitudes = np.einsum("psl,ps->l", self.weights(teeth, arcs), forces)
        return np.asarray(self.unit_loads.T @ amplitudes).reshape(self.solid.mesh.points.shape)

    def among(self, weights: Floats) -> Floats:
        """The compliance among all the stations of `weights`.

        The slices are deaf to a load that changes within one of them. It gets the springs that the
        mesh shows under a single station.
        """
        pairs, stations, loads = weights.shape
        rows = weights.reshape(-1, loads)
        compliance = rows @ self.compliance @ rows.T
        springs = np.sqrt(
            _SHORT_WAVES * compliance.diagonal() / np.tile(self.resolved.diagonal(), pairs)
        )
        unresolved = np.kron(np.eye(pairs), np.eye(stations) - self.resolved)
        return np.asarray(compliance + unresolved * np.outer(springs, springs))

    def root_stress(self, tooth: int, loads: Floats) -> tuple[float, float]:
        """The largest stress beside a tooth under the unit `loads`, and its z."""
        mesh = self.solid.mesh
        displacement = np.zeros(mesh.points.shape)
        displacement[self.fillet_nodes] = self.at_fillets @ loads.astype(self.at_fillets.dtype)
        points, stress = stretch_stress(self.solid, mesh.points, displacement, self.fillets[tooth])
        if self.solid.dimension == 2:
            return float(stress.max()), 0.0
        points, stress = sections(points, stress, 0.0, self.gear.sign)
        peaks = np.where(past_contact(stress), stress, -np.inf).max(axis=1)
        z, highest = peak(points[:, 0, 2], peaks)
        return highest, z


def hats(nodes: Floats, places: Floats) -> Floats:
    """The piecewise linear functions of `nodes` at `places`, as (place, node)."""
    return np.column_stack([np.interp(places, nodes, unit) for unit in np.eye(len(nodes))])


def hat_products(nodes: Floats) -> Floats:
    """The integrals of the products of those functions."""
    steps = np.diff(nodes)
    own = np.diag(np.pad(steps, (1, 0)) + np.pad(steps, (0, 1))) / 3
    return np.asarray(own + (np.diag(steps, 1) + np.diag(steps, -1)) / 6)


def _projection(slices: Floats, stations: Floats) -> Floats:
    """The forces (station, slice) on the hats that come nearest to a force at each station."""
    if len(slices) == 1:
        return np.ones((1, 1))
    products = hat_products(slices)
    return np.asarray(np.linalg.solve(products, hats(slices, stations).T).T * products.sum(axis=0))


def _resolved(shapes: Floats) -> Floats:
    """The projection of the stations' loads onto the `shapes` (station, slice)."""
    return np.asarray(shapes @ np.linalg.pinv(shapes))
