"""A tangent stiffness that is ready to solve with: a step of Newton's method, or a state under load."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from fe.constraints.turning import TurningStiffness
from fe.linalg.factor import negative_eigenvalues
from fe.system import System, prepare
from fe.terms.element_matrices import ElementMatrices
from fe.types import Floats

LoadStiffness = ElementMatrices | TurningStiffness

_SKEW_TOLERANCE = 1e-4  # Of a correction.
_MOST_SKEW_STEPS = 30


class Tangent:
    """The `cells`' matrices, under the constraints and couplings of a `system`.

    It need not be positive definite. Unless it `is_symmetric`, the factor of its symmetric part
    preconditions GMRES.
    """

    def __init__(self, system: System, cells: ElementMatrices, is_symmetric: bool = True) -> None:
        self.system = replace(system, terms=[cells], is_definite=False)
        self.is_symmetric = is_symmetric
        prepare([self.system], exact=True)

    @classmethod
    def under_loads(
        cls,
        system: System,
        cells: ElementMatrices,
        stiffnesses: Sequence[LoadStiffness],
        factor: float = 1.0,
        is_symmetric: bool = True,
    ) -> Tangent:
        """The same, with the stiffnesses of so many times the loads added to the `cells`."""
        couplings = list(system.couplings)
        for stiffness in stiffnesses:
            if isinstance(stiffness, TurningStiffness):
                couplings += stiffness.couplings(factor)
            else:
                cells.add(stiffness, factor)
        return cls(replace(system, couplings=couplings), cells, is_symmetric)

    @cached_property
    def is_stable(self) -> bool:
        """Whether every small motion takes work."""
        return not negative_eigenvalues(self.system.factor)

    def solve(self, forces: Floats) -> Floats:
        """K⁻¹·f, with the supports at rest."""
        first = self.system.factor.solve(forces)
        if self.is_symmetric or not first.any():
            return first

        def preconditioned(vector: Floats) -> Floats:
            pushed = self.system.internal_forces(vector.reshape(forces.shape))
            return self.system.factor.solve(pushed).ravel()

        operator = LinearOperator((first.size, first.size), preconditioned, dtype=float)
        start = first.ravel()
        found, _ = gmres(
            operator, start, start, rtol=_SKEW_TOLERANCE, restart=_MOST_SKEW_STEPS, maxiter=1
        )
        return np.asarray(found).reshape(forces.shape)
