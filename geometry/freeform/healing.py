"""Solids from the loose faces of a CAD file, with a check that nothing was lost on the way."""

from __future__ import annotations

from itertools import permutations

import gmsh
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from geometry.errors import Impossible

SAME_MEASURE = 1e-3
"""The share by which healing or joining may change an area or a volume."""
_EXPORT_SOLIDS = "export solids, as STEP"


def centre_of(dimension: int, tag: int) -> str:
    """The centroid of an entity, for a message."""
    centre = np.round(gmsh.model.occ.getCenterOfMass(dimension, tag), 6) + 0.0
    return f"({', '.join(f'{x:.4g}' for x in centre)})"


def measure(dimension: int) -> float:
    """The area of all faces, or the volume of all solids."""
    occ = gmsh.model.occ
    return float(sum(abs(occ.getMass(*entity)) for entity in occ.getEntities(dimension)))


def require_same(dimension: int, before: float, step: str) -> None:
    """Refuse a shape whose area or volume is no longer what it was `before` a step."""
    after = measure(dimension)
    if abs(after - before) > SAME_MEASURE * before:
        name, unit = ("area", "mm²") if dimension == 2 else ("volume", "mm³")
        raise Impossible(
            "geometry",
            f"changes its {name} from {before:.5g} to {after:.5g} {unit} when {step}: repair it in CAD, and {_EXPORT_SOLIDS}",
        )


def make_solids(tolerance: float) -> list[str]:
    """Sew the faces that bound no solid, and fill each closed shell. One inside another is a cavity.

    Open shells beside a solid are construction surfaces. Returns a note that names them.
    """
    occ = gmsh.model.occ
    had_solids = bool(occ.getEntities(3))
    if loose := _loose_faces():
        _require_two_faces_an_edge(loose, tolerance)
        area = measure(2)
        occ.healShapes(
            [(2, face) for face in loose] if had_solids else [],
            tolerance,
            fixDegenerated=False,
            fixSmallEdges=False,
            fixSmallFaces=False,
            makeSolids=False,
        )
        require_same(2, area, "its loose faces are sewn")
    shells = _shells(_loose_faces())
    free_edges = [_free_edge(shell, tolerance) for shell in shells]
    of_solids = [
        _free_edge([abs(tag) for _, tag in gmsh.model.getBoundary([body])], tolerance)
        for body in occ.getEntities(3)
    ]
    if edges := [edge for edge in of_solids + ([] if had_solids else free_edges) if edge]:
        raise Impossible(
            "geometry",
            f"is an open shell, with a free edge round {centre_of(1, edges[0])}: close it in CAD, and export a solid",
        )
    _fill([shell for shell, edge in zip(shells, free_edges, strict=True) if not edge])
    return [
        f"The geometry's open surface round {centre_of(2, shell[0])} bounds no solid, and is left out."
        for shell, edge in zip(shells, free_edges, strict=True)
        if edge
    ][:1]


def _loose_faces() -> list[int]:
    gmsh.model.occ.synchronize()
    faces = [tag for _, tag in gmsh.model.getEntities(2)]
    return [face for face in faces if not len(gmsh.model.getAdjacencies(2, face)[0])]


def _edges_of(face: int) -> list[int]:
    return [abs(tag) for _, tag in gmsh.model.getBoundary([(2, face)], combined=False)]


def _require_two_faces_an_edge(faces: list[int], tolerance: float) -> None:
    """Where more faces meet, sewing may pair those of different bodies."""
    occ = gmsh.model.occ
    edges = sorted({edge for face in faces for edge in _edges_of(face)})
    edges = [edge for edge in edges if occ.getMass(1, edge) > tolerance]
    marks = np.array([[*occ.getCenterOfMass(1, edge), occ.getMass(1, edge)] for edge in edges])
    alike = cKDTree(marks).query_ball_point(marks, tolerance, return_length=True) if edges else [0]
    if max(alike) > 2:
        raise Impossible(
            "geometry",
            f"has bodies that touch round {centre_of(1, edges[int(np.argmax(alike))])} and are only loose "
            f"faces, which cannot be told apart: {_EXPORT_SOLIDS}",
        )


def _shells(faces: list[int]) -> list[list[int]]:
    """The faces, grouped by the edges that join them."""
    if not faces:
        return []
    pairs = np.array([(k, edge) for k, face in enumerate(faces) for edge in _edges_of(face)]).T
    incidence = sparse.csr_array((np.ones(pairs.shape[1]), tuple(pairs)))
    count, labels = connected_components(incidence @ incidence.T, directed=False)
    return [np.array(faces)[labels == k].tolist() for k in range(count)]


def _free_edge(shell: list[int], tolerance: float) -> int | None:
    rim = gmsh.model.getBoundary([(2, face) for face in shell], oriented=False)
    return next((edge for _, edge in rim if gmsh.model.occ.getMass(1, edge) > tolerance), None)


def _fill(shells: list[list[int]]) -> None:
    if not shells:
        return
    occ = gmsh.model.occ
    solids = [(3, occ.addVolume([occ.addSurfaceLoop(shell)])) for shell in shells]
    volumes = {solid: abs(occ.getMass(*solid)) for solid in solids}
    around: dict[tuple[int, int], list[tuple[int, int]]] = {solid: [] for solid in solids}
    for inner, outer in permutations(solids, 2):
        if volumes[inner] < volumes[outer] and _lies_within(inner, outer):
            around[inner].append(outer)
    expected = measure(3)
    for inner, outers in around.items():
        if len(outers) % 2:  # Within an odd number of shells, it is a cavity.
            occ.cut([min(outers, key=volumes.__getitem__)], [inner])
            expected -= 2 * volumes[inner]
    require_same(3, expected, "its cavities are cut")
    occ.synchronize()


def _lies_within(inner: tuple[int, int], outer: tuple[int, int]) -> bool:
    occ = gmsh.model.occ
    own, other = (np.reshape(occ.getBoundingBox(*solid), (2, 3)) for solid in (inner, outer))
    if (own[0] > other[1]).any() or (own[1] < other[0]).any():
        return False
    shared, _ = occ.intersect(occ.copy([inner]), occ.copy([outer]))
    volume = sum(occ.getMass(*piece) for piece in shared if piece[0] == 3)
    occ.remove(shared, recursive=True)
    return bool(volume > (1 - SAME_MEASURE) * abs(occ.getMass(*inner)))
