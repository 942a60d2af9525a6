"""The nodal forces of a description's loads. Each has exactly the resultant that was asked for."""

from __future__ import annotations

import numpy as np

from cases.part.description import Description, Load
from cases.part.layout import Layout
from fe.assembly import scatter
from fe.shapes import face_shape, physical_gradients, shape
from fe.surface import area_vectors, unit
from geometry.errors import Impossible
from geometry.part import Floats, Indices

_TONNES_PER_MM3 = 1e-12  # In a kg/m³.


def width(part: Description, at: Floats) -> Floats:
    """What a unit of length in the plane stands for, at some points."""
    if part.analysis == "axisymmetric":
        return 2 * np.pi * np.abs(at[..., 0])
    return np.full(at.shape[:-1], part.thickness if part.dimension == 2 else 1.0)


class Spread:
    """Gauss points of faces, segments or single nodes: places `at`, `weights` and unit `normals`."""

    def __init__(self, part: Description, points: Floats, rows: Indices) -> None:
        self.rows, self.count = rows, len(points)
        if rows.shape[1] == 1:
            self.values, self.at, self.weights = np.ones((1, 1)), points[rows], np.ones(rows.shape)
            return
        reference = face_shape(rows.shape[1])
        local, weights = reference.quadrature(6)
        self.values, gradients = reference(local)
        tangents, self.at = (
            gradients.transpose(0, 2, 1) @ points[rows][:, None],
            self.values @ points[rows],
        )
        vectors = (
            area_vectors(tangents) if tangents.shape[2] == part.dimension - 1 else tangents[:, :, 0]
        )
        self.normals = unit(vectors)
        self.weights = np.linalg.norm(vectors, axis=2) * weights * width(part, self.at)

    def mean(self, values: Floats) -> Floats:
        """Of values at the Gauss points."""
        return np.asarray(np.tensordot(self.weights, values, 2) / self.weights.sum())

    def forces(self, traction: Floats) -> Floats:
        """Of a traction at the Gauss points."""
        return scatter(self.rows, self.values.T @ (traction * self.weights[..., None]), self.count)


def surface_forces(layout: Layout, load: Load) -> Floats:
    """A load's forces at the nodes of the mesh."""
    spread, traction = surface_traction(layout, load)
    return spread.forces(traction)


def surface_traction(layout: Layout, load: Load) -> tuple[Spread, Floats]:
    """The Gauss points of a load's region, and its traction at them."""
    part, region, key = layout.part, layout.outer(load.on), f"[[loads]] on {load.on}"
    if not len(region.faces) and (load.pressure is not None or load.bearing is not None):
        raise Impossible(
            key, "a pressure or a bearing load needs a face, and this is an edge or a point"
        )
    spread = Spread(part, layout.mesh.points, region.rows)
    if not (area := spread.weights.sum()) > 1e-9 * layout.mesh.extent * len(region.faces):
        raise Impossible(key, "lies on the axis, where it has no area: load another edge")
    traction = np.zeros(spread.at.shape)
    if load.pressure is not None:
        traction -= load.pressure * spread.normals
    if load.force is not None:
        traction += np.array(load.force[: part.dimension]) / area
    if load.moment is not None and load.about is not None:
        arms = np.pad(spread.at, ((0, 0), (0, 0), (0, 3 - part.dimension))) - load.about
        facing = np.pad(unit(spread.mean(spread.normals)), (0, 3 - part.dimension))
        arms -= (arms @ facing)[..., None] * facing
        turn = np.cross(unit(np.array(load.moment)), arms)
        traction += (np.linalg.norm(load.moment) * turn / spread.mean((turn**2).sum(axis=2)))[
            ..., : part.dimension
        ] / area
    elif load.moment is not None:
        traction += _couple(spread, np.array(load.moment), key) / area
    if load.bearing is not None and any(load.bearing):
        traction += _bearing(spread, np.array(load.bearing[: part.dimension]), key) / area
    return spread, traction


def ring_forces(layout: Layout, load: Load) -> Floats:
    """Of a moment on a round part's flat face, for `fe.structure.harmonic`: M·r/I along y, or T·r/J round it."""
    assert load.moment is not None
    spread = Spread(layout.part, layout.mesh.points, layout.outer(load.on).rows)
    radius, (_, twist, bend) = spread.at[..., :1], load.moment
    polar = (spread.weights * radius[..., 0] ** 2).sum()
    return spread.forces(radius * np.array([0, 2 * bend, twist]) / polar)


def _couple(spread: Spread, moment: Floats, key: str) -> Floats:
    """The traction a × r about the centroid, whose moment is J·a for the region's inertia J."""
    dimension = spread.at.shape[2]
    arms = np.pad(spread.at - spread.mean(spread.at), ((0, 0), (0, 0), (0, 3 - dimension)))
    second = spread.mean(arms[..., :, None] * arms[..., None, :])
    inertia = np.trace(second) * np.eye(3) - second
    turn = np.linalg.lstsq(inertia, moment, rcond=1e-9)[0]
    if np.linalg.norm(inertia @ turn - moment) > 1e-6 * np.linalg.norm(moment):
        raise Impossible(key, "has no lever about the moment's axis: put the moment on a face")
    return np.cross(turn, arms)[..., :dimension]


def _bearing(spread: Spread, force: Floats, key: str) -> Floats:
    """A pressure that goes as the cosine. Its direction is turned until the resultant is the force."""
    aim, size = force, np.linalg.norm(force)
    for _ in range(50):
        pressed = (spread.normals @ aim < 0)[..., None]
        stiffness = spread.mean(
            pressed[..., None] * spread.normals[..., :, None] * spread.normals[..., None, :]
        )
        aim = np.asarray(np.linalg.lstsq(stiffness, force, rcond=1e-3)[0], float)
        traction = np.minimum(spread.normals @ aim, 0)[..., None] * spread.normals
        if np.linalg.norm(missing := force - spread.mean(traction)) < 1e-4 * size:
            return np.asarray(traction + missing)
    raise Impossible(
        key,
        "no pressure on this face adds up to the bearing force. Give an axial part as a `force`. "
        "On a hole that a symmetry plane cuts, the half's force has a part across that plane: 2/π of that along it",
    )


def body_forces(layout: Layout) -> Floats:
    """Of gravity, spin and pulls."""
    part, mesh = layout.part, layout.mesh
    if part.gravity is None and part.spin is None and not part.pulls:
        return np.zeros(mesh.points.shape)
    at, volume, values = _gauss_points(layout, mesh.cells)
    forces = force_density(layout, at, mesh.body[mesh.cells[:, 0]]) * volume[..., None]
    return scatter(mesh.cells, values.T @ forces, len(mesh.points))


def _gauss_points(layout: Layout, cells: Indices) -> tuple[Floats, Floats, Floats]:
    """Their places and volumes in some cells, and the shape functions there."""
    mesh = layout.mesh
    local, weights = shape(mesh.kind).quadrature(4)
    values, gradients = shape(mesh.kind)(local)
    at = values @ mesh.points[cells]
    volume = physical_gradients(mesh.points[cells], gradients)[1] * weights
    return at, volume * width(layout.part, at), values


def force_density(layout: Layout, at: Floats, bodies: Indices) -> Floats:
    """The body force in N/mm³, at points (cell, point, axis) of cells in these bodies."""
    part, mesh = layout.part, layout.mesh
    densities = np.array(
        [part.materials[layout.name_of(k)].density or 0.0 for k in range(mesh.body_count)], float
    )
    acceleration = np.zeros((*at.shape[:2], 3))
    if part.gravity is not None:
        acceleration += part.gravity
    if part.spin is not None:
        arms = np.pad(at, ((0, 0), (0, 0), (0, 3 - mesh.dimension))) - part.spin.through
        axis = unit(np.array(part.spin.axis, float))
        acceleration += part.spin.speed**2 * (arms - (arms @ axis)[..., None] * axis)
    forces = acceleration * _TONNES_PER_MM3 * densities[bodies, None, None]
    for name, force in part.pulls.items():
        cells = mesh.cells[np.isin(mesh.body[mesh.cells[:, 0]], layout.bodies[name])]
        volume = _gauss_points(layout, cells)[1].sum()
        forces[np.isin(bodies, layout.bodies[name])] += np.array(force) / volume
    return forces[..., : mesh.dimension]
