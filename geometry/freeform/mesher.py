"""Curved second-order meshes of a CAD shape, at sizes that a coarser mesh prescribes."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import gmsh
import numpy as np

from geometry import session
from geometry.errors import Impossible
from geometry.freeform import healing, kernel, splitting
from geometry.freeform.part_mesh import PartMesh, face_keys, numbered, separated
from geometry.freeform.sources import Edits
from geometry.freeform.untangling import untangle
from geometry.mesh import Floats, Indices

_TYPES = {1: (8, [0, 1, 2]), 2: (9, list(range(6))), 3: (11, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8])}
_ROUND_A_CIRCLE = {2: 64, 3: 10}  # Elements on the first mesh, by dimension.
_FIRST_CELLS = {2: 150, 3: 250}  # Squares or cubes of the first size that would fill the bodies.
_FEWEST_ROUND_A_CIRCLE = 8  # Past that, the smallest radii are left unresolved instead.
_SMALLEST_FIRST = 1e-4  # Of the model's size. A cone's tip would ask for none at all.
_ROUGH_LENGTHS = 1e-4  # The precision with which edges are divided. A finer one is slow on splines.
_SMALLEST_SEED = 1e-5  # Of the model's size.
_SEED_SLOPE = 0.25  # Growth of the size with the distance from a seed.
_FLAT = 1e-11  # Of the box on three of its edges. In a thin plate, gmsh may leave four corners in a plane.
# In the order of trial: gmsh's algorithms for surfaces and for volumes.
_ALGORITHMS = ((6, 10), (6, 1), (1, 1))
_EVEN_SEGMENTS = 2, 3, 1, 5  # On the short edges of a face that failed, in the order of trial.
_MOST_SLIVERS = 8
Seeds = Mapping[tuple[float, float], float]


class _Trials:
    """The `algorithms` that are left to try, and how often each of the `slivers` has failed with the first."""

    def __init__(self) -> None:
        self.algorithms = list(_ALGORITHMS)
        self.slivers = Counter[int]()

    def failed(self, message: str) -> None:
        """A face that gmsh blames is divided in another way. Any other failure takes the next algorithms."""
        blamed = [int(tag) for tag in re.findall(r"mesh periodic surface (\d+)", message)]
        self.slivers.update(blamed)
        has_another_way = max(self.slivers.values(), default=0) <= len(_EVEN_SEGMENTS)
        if not (blamed and has_another_way and len(self.slivers) <= _MOST_SLIVERS):
            self.slivers.clear()
            del self.algorithms[0]


def mesh(
    source: kernel.Cad,
    dimension: int,
    apart: kernel.Pairs | None = (),
    sizes: tuple[PartMesh, Floats] | None = None,
    seeds: Seeds | None = None,
    edits: Edits | None = None,
    most_curved: float = math.inf,
) -> PartMesh:
    """`sizes` are wanted at the nodes of an earlier mesh, and `seeds` at points of the plane.

    With `apart` None, no bodies are joined. A first mesh spends at most about `most_curved` squares, or
    in the plane segments, on its holes and fillets.
    """
    fault = ""
    trials = _Trials()
    while trials.algorithms:
        surfaces, volumes = trials.algorithms[0]
        options: dict[str, float] = {"Mesh.Algorithm": surfaces, "Mesh.Algorithm3D": volumes}
        notes: list[str] = []
        with kernel.opened(source, dimension, options, notes) as bodies:
            drawn: dict[int, int] = {}
            if edits and edits.ignored:
                bodies = kernel.without(bodies, dimension, edits.ignored)
            if apart is not None:
                bodies = kernel.join(bodies, dimension, apart)
            if edits and edits.partial:
                bodies, drawn = splitting.split(bodies, dimension, edits.partial)
            if sizes:
                _follow(*sizes)
            else:
                _first_sizes(bodies, dimension, most_curved)
            _divide_evenly(trials.slivers)
            if seeds:
                _sow(seeds)
            try:
                gmsh.model.mesh.generate(dimension)
                return replace(_read(bodies, dimension, drawn), notes=notes)
            except Exception as error:  # gmsh raises no narrower type.
                fault = fault or f"round {_place_of_fault(bodies, dimension)} ({str(error)[:200]})"
                session.restart()
                trials.failed(str(error))
    raise Impossible(
        "geometry",
        f"could not be meshed {fault}: remove slivers and faces that cross one another there",
    )


def _place_of_fault(bodies: list[int], dimension: int) -> str:
    """The node or the entity that gmsh blames, or else the first face or body with no elements."""
    model = gmsh.model
    for node in model.mesh.getLastNodeError()[:1]:
        return f"({', '.join(f'{x + 0:.4g}' for x in model.mesh.getNode(node)[0].round(6))})"
    suspects = [*model.getEntities(2), *[(dimension, body) for body in bodies]]
    empty = [entity for entity in suspects if not len(model.mesh.getElementTypes(*entity))]
    return healing.centre_of(*[*model.mesh.getLastEntityError(), *empty, suspects[-1]][0])


def _first_sizes(bodies: list[int], dimension: int, most_curved: float) -> None:
    volume = sum(abs(gmsh.model.occ.getMass(dimension, body)) for body in bodies)
    largest = (volume / _FIRST_CELLS[dimension]) ** (1 / dimension)
    least, round_a_circle = _affordable(dimension, largest, most_curved)
    gmsh.option.setNumber("Mesh.MeshSizeMax", largest)
    gmsh.option.setNumber("Mesh.MeshSizeMin", least)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", round_a_circle)
    if round_a_circle < _ROUND_A_CIRCLE[dimension]:
        gmsh.option.setNumber("Mesh.LcIntegrationPrecision", _ROUGH_LENGTHS)


def _affordable(dimension: int, largest: float, most_curved: float) -> tuple[float, int]:
    """The least size, and the elements round a circle, with which the curved faces take no more."""
    faces = gmsh.model.getEntities(dimension - 1)
    areas, curvatures = np.transpose([_curved(*face) for face in faces])
    circles = 2 * np.pi / np.maximum(curvatures, 1e-6 / largest)
    least = _SMALLEST_FIRST * kernel.extent()
    round_a_circle = _ROUND_A_CIRCLE[dimension]
    while True:
        sizes = np.maximum(circles / round_a_circle, least)
        if (areas / sizes ** (dimension - 1))[sizes < largest].sum() <= most_curved:
            return min(least, largest), round_a_circle
        if round_a_circle > _FEWEST_ROUND_A_CIRCLE:
            round_a_circle -= 1
        else:
            least = 1.1 * sizes.min()


def _curved(dimension: int, tag: int) -> tuple[float, float]:
    """The area or the length of a face, and the curvature at its middle."""
    middle = np.mean(gmsh.model.getParametrizationBounds(dimension, tag), axis=0)
    curvature = gmsh.model.getCurvature(dimension, tag, middle)[0]
    return abs(gmsh.model.occ.getMass(dimension, tag)), abs(np.nan_to_num(curvature))


def _divide_evenly(faces: Mapping[int, int]) -> None:
    """Where two edges of a sliver are tangent, uneven segments may cross. `faces` counts the failures of each."""
    longest = gmsh.option.getNumber("Mesh.MeshSizeMax")
    for face, failures in faces.items():
        for _, edge in gmsh.model.getBoundary([(2, face)], oriented=False):
            if gmsh.model.occ.getMass(1, edge) < longest:
                gmsh.model.mesh.setTransfiniteCurve(edge, 1 + _EVEN_SEGMENTS[failures - 1])


def _follow(earlier: PartMesh, sizes: Floats) -> None:
    corners = earlier.cells[:, : earlier.dimension + 1]
    points = np.pad(earlier.points, ((0, 0), (0, 3 - earlier.dimension)))
    rows = np.hstack([points[corners].transpose(0, 2, 1).reshape(len(corners), -1), sizes[corners]])
    view = gmsh.view.add("sizes")
    fields = gmsh.model.mesh.field
    gmsh.view.addListData(view, "ST" if earlier.dimension == 2 else "SS", len(rows), rows.ravel())
    fields.setNumber(field := fields.add("PostView"), "ViewTag", view)
    fields.setAsBackgroundMesh(field)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", float(sizes[corners].max()))
    gmsh.option.setNumber("Mesh.MeshSizeMin", float(sizes[corners].min()))
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", _ROUGH_LENGTHS)


def _sow(seeds: Seeds) -> None:
    smallest = _SMALLEST_SEED * kernel.extent()
    cones = [(point, max(size, smallest)) for point, size in seeds.items()]

    def size_at(_dimension: int, _tag: int, x: float, y: float, _z: float, size: float) -> float:
        return min(size, *(own + _SEED_SLOPE * math.dist((x, y), point) for point, own in cones))

    gmsh.model.mesh.setSizeCallback(size_at)
    least = min(gmsh.option.getNumber("Mesh.MeshSizeMin"), *(own for _, own in cones))
    gmsh.option.setNumber("Mesh.MeshSizeMin", least)


def _elements(dimension: int, tags: list[int]) -> tuple[Indices, Indices]:
    """The nodes of all elements, and for each the index of its entity."""
    kind, order = _TYPES[dimension]
    blocks = [
        gmsh.model.mesh.getElementsByType(kind, tag)[1].reshape(-1, len(order)) for tag in tags
    ]
    counts = [len(block) for block in blocks]
    return np.vstack(blocks)[:, order].astype(np.intp), np.repeat(np.arange(len(tags)), counts)


def _read(bodies: list[int], dimension: int, drawn: Mapping[int, int]) -> PartMesh:
    """The pieces of a face that was split get the tag of the face that was `drawn`."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    points = np.zeros((int(tags.max()) + 1, dimension))
    points[tags] = coordinates.reshape(-1, 3)[:, :dimension]
    cells, body = _elements(dimension, bodies)
    if len(np.unique(body)) < len(bodies):
        raise RuntimeError("a body has no elements")
    sides = points[cells[:, 1 : dimension + 1]] - points[cells[:, :1]]
    if (np.abs(np.linalg.det(sides)) < _FLAT * np.linalg.norm(sides, axis=2).prod(axis=1)).any():
        raise RuntimeError("an element has no volume")
    pieces = [tag for _, tag in gmsh.model.getEntities(dimension - 1)]
    faces, piece = _elements(dimension - 1, pieces)
    entity = np.array([drawn.get(tag, tag) for tag in pieces])[piece]
    uneased = points.copy()
    untangle(points, cells, faces)
    meshed = separated(points, cells, body)
    keys = face_keys(faces)
    order = np.argsort(keys)
    found = order[np.searchsorted(keys[order], face_keys(meshed.twin[meshed.faces]))]
    return replace(
        meshed,
        tag=numbered(meshed.body[meshed.faces[:, 0]], entity[found]),
        uneased=uneased[meshed.twin],
    )
