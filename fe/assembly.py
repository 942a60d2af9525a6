"""Element stiffness matrices and nodal forces, from batched products of the basis gradients."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fe.shapes import physical_gradients, shape
from fe.types import Floats, Indices, Mesh, SolveError


class Integrator:
    """Integrals over the cells of a mesh, of unit thickness in the plane."""

    def __init__(self, mesh: Mesh, lam: float, mu: float) -> None:
        self.mesh, self.lam, self.mu = mesh, lam, mu
        reference = shape(mesh.kind)
        local, weights = reference.quadrature()
        self.values, local_gradients = reference(local)
        self.gradients, determinant = physical_gradients(mesh.points[mesh.cells], local_gradients)
        if not determinant.min() > 0:
            raise SolveError("the mesh has an inverted element")
        self.weights = determinant * weights

    def stiffness(self, cells: Indices) -> Floats:
        """Matrices of some cells, with the unknowns of a cell ordered by direction, then node.

        With G_ij = ∫ ∂_i N ⊗ ∂_j N, the block of directions i and j is
        λ·G_ij + μ·G_ji + μ·δ_ij·ΣG_kk.
        """
        scaled = self.gradients[cells] * np.sqrt(self.weights[cells])[:, :, None, None]
        count, points, dimension, nodes = scaled.shape
        scaled = scaled.reshape(count, points, -1)
        products = np.ascontiguousarray(scaled.transpose(0, 2, 1)) @ scaled
        products = products.reshape(count, dimension, nodes, dimension, nodes)
        blocks = self.lam * products + self.mu * products.transpose(0, 3, 2, 1, 4)
        trace = self.mu * sum(products[:, k, :, k] for k in range(dimension))
        for k in range(dimension):
            blocks[:, k, :, k] += trace
        return np.asarray(blocks.reshape(count, dimension * nodes, -1))

    def internal_forces(self, displacement: Floats) -> Floats:
        """K·u as (node, direction), integrated from the stresses without forming K."""
        stress = hooke(self.gradients @ displacement[self.mesh.cells][:, None], self.lam, self.mu)
        count, _, dimension, nodes = self.gradients.shape
        weighted = (stress * self.weights[:, :, None, None]).reshape(count, -1, dimension)
        forces = self.gradients.reshape(count, -1, nodes).transpose(0, 2, 1) @ weighted
        return scatter(self.mesh.cells, forces, len(self.mesh.points))

    def body_forces(self, density: Callable[[Floats], Floats]) -> Floats:
        """Nodal forces of a force per unit volume, given as a function of position."""
        force = density(self.values @ self.mesh.points[self.mesh.cells]) * self.weights[..., None]
        return scatter(self.mesh.cells, self.values.T @ force, len(self.mesh.points))


def hooke(gradient: Floats, lam: float, mu: float) -> Floats:
    """σ = λ·tr(ε)·I + 2μ·ε, from displacement gradients on the last two axes."""
    trace = np.trace(gradient, axis1=-2, axis2=-1)[..., None, None]
    return np.asarray(
        mu * (gradient + gradient.swapaxes(-1, -2)) + lam * trace * np.eye(gradient.shape[-1])
    )


def scatter(nodes: Indices, values: Floats, count: int) -> Floats:
    """Sum rows of `values` onto the nodes that they belong to."""
    columns = values.reshape(nodes.size, -1).T
    return np.column_stack([np.bincount(nodes.ravel(), column, count) for column in columns])
