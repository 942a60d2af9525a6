"""The consistent mass: ∫ ρ u·v dV."""

from __future__ import annotations

from typing import Any

import skfem
from scipy import sparse

from fe.elements.basis import cell_basis
from fe.types import Floats, Mesh

MASS_ORDER = 4
"""The degree of the product of two quadratic functions."""


@skfem.BilinearForm
def inertia(u: Any, v: Any, w: Any) -> Any:
    """∫ ρ u v, which is the same for each direction."""
    return w.density * u * v


def mass_matrix(
    mesh: Mesh, densities: Floats, thickness: float = 1.0, axisymmetric: bool = False
) -> sparse.csr_array:
    """The mass of one direction, node by node. `densities` are each cell's, in t/mm³."""
    basis = cell_basis(mesh, thickness, axisymmetric, MASS_ORDER)
    return sparse.csr_array(inertia.assemble(basis, density=densities[:, None]))
