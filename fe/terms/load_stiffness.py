"""The stiffness of loads that follow the body: a pressure, and the centrifugal force."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import skfem

from fe.elements.basis import Basis, face_basis, surface_gradients
from fe.terms.element_matrices import ElementMatrices
from fe.terms.gradients import Gradients, by_directions
from fe.terms.mass import inertia
from fe.types import Floats, Indices


def pressure_stiffness(
    points: Floats,
    faces: Indices,
    pressure: Floats | float,
    thickness: float = 1.0,
    is_ring: bool = False,
    harmonic: int | None = None,
) -> ElementMatrices:
    """∫ p·v·(tr ∇u·n − ∇uᵀ·n) da, on faces whose nodes are now at these `points`.

    It is symmetric unless the faces end at an edge that is free, or the `pressure` differs between
    their Gauss points.
    """
    basis = face_basis(points, faces, thickness, is_ring)
    basis = replace(basis, gradients=surface_gradients(points, faces))
    gradients = Gradients(basis, is_ring, harmonic)
    assert basis.normals is not None
    normal = np.zeros((3, *basis.weights.shape))
    normal[: points.shape[1]] = basis.normals.transpose(2, 0, 1)

    def stiffness(test: int, trial: int) -> skfem.BilinearForm:
        @skfem.BilinearForm
        def form(u: Any, v: Any, w: Any) -> Any:
            grad_u = gradients.along(trial, u, u.grad, w.x[0])
            stretch = sum(value for (i, j), value in grad_u.items() if i == j)
            tilt = sum(normal[i] * value for (i, j), value in grad_u.items() if j == test)
            return pressure * v * (stretch * normal[test] - tilt)

        return form

    return ElementMatrices(faces, by_directions(stiffness, basis, gradients.directions))


def element_masses(basis: Basis, densities: Floats, tensor: Floats) -> ElementMatrices:
    """∫ ρ·v·G·u dV, with each cell's density. A spin softens by this, with the gradient of its acceleration."""
    masses = inertia.elemental(basis, density=densities[:, None]).tolocal()
    return ElementMatrices(basis.rows, np.kron(tensor[None], masses))
