"""scikit-fem's reference elements, with their nodes in VTK order."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import skfem
from skfem.quadrature import get_quadrature

from fe.types import Floats

_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
_RING = [(0, 1), (1, 2), (2, 3), (3, 0)]
_TRIANGLE = [(0, 1), (1, 2), (2, 0)]
_CUBE_EDGES = [*_RING, *[(a + 4, b + 4) for a, b in _RING], *[(a, a + 4) for a in range(4)]]
# Kind: quadratic element, linear element, corners, edges, order of the stiffness quadrature.
_KINDS = {
    "line3": (skfem.ElementLineP2, skfem.ElementLineP1, [(0,), (1,)], [(0, 1)], 5),
    "triangle6": (skfem.ElementTriP2, skfem.ElementTriP1, [(0, 0), (1, 0), (0, 1)], _TRIANGLE, 4),
    "quad8": (skfem.ElementQuadS2, skfem.ElementQuad1, _SQUARE, _RING, 5),
    "tetra10": (
        skfem.ElementTetP2,
        skfem.ElementTetP1,
        [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
        [*_TRIANGLE, (0, 3), (1, 3), (2, 3)],
        2,
    ),
    "hexahedron20": (
        skfem.ElementHexS2,
        skfem.ElementHex1,
        [(x, y, z) for z in (0, 1) for x, y in _SQUARE],
        _CUBE_EDGES,
        5,
    ),
}
_FEW_POINTS = 64
_FACE_KINDS = {3: "line3", 6: "triangle6", 8: "quad8"}


@dataclass(frozen=True, eq=False)
class Shape:
    """The shape functions of one kind of cell."""

    element: skfem.Element
    nodes: Floats
    order: int

    def __call__(self, local: Floats) -> tuple[Floats, Floats]:
        """Values (point, node) and gradients (point, node, direction) at local points."""
        if len(local) <= _FEW_POINTS:
            return _at_few(self, np.asarray(local, float).tobytes())
        return self._at(local)

    def _at(self, local: Floats) -> tuple[Floats, Floats]:
        own = np.linalg.norm(self.nodes[:, None] - self.element.doflocs, axis=2).argmin(axis=1)
        where = np.ascontiguousarray(local.T)
        pairs = [self.element.lbasis(where, k) for k in own]
        return np.array([p[0] for p in pairs]).T, np.array([p[1] for p in pairs]).transpose(2, 0, 1)

    def quadrature(self, order: int | None = None) -> tuple[Floats, Floats]:
        """Gauss points (point, direction) and weights."""
        points, weights = _quadrature(self.element.refdom, order or self.order)
        return points.T.copy(), weights.copy()


_quadrature = cache(get_quadrature)


@lru_cache(maxsize=64)
def _at_few(shape: Shape, local: bytes) -> tuple[Floats, Floats]:
    """Gauss points and nodes are asked for again and again, so all callers share these arrays."""
    found = shape._at(np.frombuffer(local).reshape(-1, shape.nodes.shape[1]))
    for array in found:
        array.flags.writeable = False
    return found


@cache
def shape(kind: str, linear: bool = False) -> Shape:
    """The quadratic shape of a kind of cell, or the linear one on its corners."""
    quadratic, first_order, corners, edges, order = _KINDS[kind]
    nodes = np.array(corners, float)
    if linear:
        return Shape(first_order(), nodes, order)
    return Shape(quadratic(), np.vstack([nodes, nodes[np.array(edges)].mean(axis=1)]), order)


def face_shape(node_count: int, linear: bool = False) -> Shape:
    """The shape of a boundary face with this many nodes."""
    return shape(_FACE_KINDS[node_count], linear)


def local_slopes(nodal: Floats, gradients: Floats) -> Floats:
    """A field's derivatives along the local axes, as (component, axis, cell, point).

    `nodal` is (cell, node, component), and `gradients` is as a Shape returns them. With the small
    axes first, NumPy works on long rows.
    """
    by_component = np.ascontiguousarray(nodal.transpose(2, 0, 1))
    return by_component[:, None] @ np.ascontiguousarray(gradients.transpose(2, 1, 0))


def inverse_jacobians(coordinates: Floats, gradients: Floats) -> tuple[Floats, Floats]:
    """∂ξ/∂x as (local axis, direction, cell, point), and the determinants (cell, point) of ∂x/∂ξ."""
    jacobian = local_slopes(coordinates, gradients)
    cofactors = np.empty_like(jacobian)
    for axis, direction in np.ndindex(jacobian.shape[:2]):
        if len(jacobian) == 2:
            minor = (-1) ** (axis + direction) * jacobian[1 - direction, 1 - axis]
        else:
            first = jacobian[direction - 2]
            second = jacobian[direction - 1]
            minor = first[axis - 2] * second[axis - 1] - first[axis - 1] * second[axis - 2]
        cofactors[axis, direction] = minor
    determinant = (cofactors[0] * jacobian[:, 0]).sum(axis=0)
    cofactors /= determinant
    return cofactors, determinant


def field_gradient(nodal: Floats, gradients: Floats, inverse: Floats) -> Floats:
    """A field's gradient, as (component, direction, cell, point)."""
    return np.asarray(np.einsum("ikcp,kjcp->ijcp", local_slopes(nodal, gradients), inverse))


def physical_gradients(coordinates: Floats, gradients: Floats) -> tuple[Floats, Floats]:
    """The shape functions' gradients (cell, point, direction, node), and the determinants."""
    inverse, determinant = inverse_jacobians(coordinates, gradients)
    return inverse.transpose(2, 3, 1, 0) @ gradients.transpose(0, 2, 1), determinant
