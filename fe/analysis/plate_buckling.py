"""The buckling of a thin plate out of its plane, by Kirchhoff's theory on Morley's triangle.

With the deflection w and the stress σ in the plane, the lowest λ solves

    ∫ D·[(1 − ν)·∇∇w:∇∇v + ν·Δw·Δv] dA + λ·∫ t·∇v·σ·∇w dA = 0.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import skfem
from scipy.sparse.linalg import splu
from skfem.helpers import dd, ddot, dot, grad, mul, trace

from fe.analysis.eigenvalues import buckling_modes
from fe.solid import Solid
from fe.types import Floats, Mask

_ORDER = 2
_GROUNDED = 1e-12  # Of the diagonal. It holds what the supports leave free.


@skfem.BilinearForm
def bending(u: Any, v: Any, w: Any) -> Any:
    """The plate's stiffness."""
    curvatures = (1 - w.poisson) * ddot(dd(u), dd(v)) + w.poisson * trace(dd(u)) * trace(dd(v))
    return w.rigidity * curvatures


@skfem.BilinearForm
def membrane(u: Any, v: Any, w: Any) -> Any:
    """The geometric stiffness of the forces in its plane."""
    return dot(grad(v), mul(w.forces, grad(u)))


def plate_buckling_factor(solid: Solid, stress: Floats, held: Mask, level: Mask) -> float:
    """The factor on a `stress` (cell, corner, 2, 2). Nodes are `held` at w = 0, and edges between `level` ones do not turn."""
    corners, triangles = np.unique(solid.mesh.cells[:, :3], return_inverse=True)
    triangles = triangles.reshape(-1, 3)
    points = solid.mesh.points[corners]
    size = float(np.ptp(points, axis=0).max())
    # Morley's shape functions come from monomials in x and y, so those are kept near 1.
    scaled = np.ascontiguousarray((points - points.mean(axis=0)).T / size)
    mesh = skfem.MeshTri(scaled, np.ascontiguousarray(triangles.T))
    basis = skfem.Basis(mesh, skfem.ElementTriMorley(), intorder=_ORDER)
    materials = [
        (part.material.youngs_modulus, part.material.poisson_ratio) for part in solid.parts
    ]
    modulus, poisson = np.array(materials)[solid.part_of_cell].T[..., None]
    rigidity = modulus * (solid.thickness / size) ** 2 / (12 * (1 - poisson**2))
    stiffness = bending.assemble(basis, rigidity=rigidity, poisson=poisson)
    shares = np.vstack([1 - basis.X.sum(axis=0), basis.X])
    in_order = np.take_along_axis(stress, triangles.argsort(axis=1)[..., None, None], axis=1)
    geometric = membrane.assemble(basis, forces=np.einsum("nq,cnij->ijcq", shares, in_order))
    edges = mesh.boundary_facets()
    fixed = [
        basis.nodal_dofs[0, held[corners]],
        basis.facet_dofs[0, edges[level[corners][mesh.facets[:, edges]].all(axis=0)]],
    ]
    free = np.setdiff1d(np.arange(basis.N), np.concatenate(fixed))
    stiffness = stiffness[free][:, free]
    stiffness.setdiag((1 + _GROUNDED) * stiffness.diagonal())
    geometric = geometric[free][:, free]
    factor = splu(stiffness.tocsc())
    modes = buckling_modes(factor.solve, geometric.dot, (len(free), 1), roughly=True)
    return modes[0].value if modes else math.inf
