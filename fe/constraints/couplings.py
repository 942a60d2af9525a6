"""Distributing couplings: a weighted sum of displacements, such as a region's mean motion, on a spring."""

from __future__ import annotations

from dataclasses import dataclass

from fe.types import Floats


@dataclass(frozen=True, eq=False)
class DistributingCoupling:
    """The energy ½·k·(w·u)², with the `weights` w as (node, direction) and the `stiffness` k.

    Its force is shared among the nodes by the same weights, so the region stays free to deform.
    """

    weights: Floats
    stiffness: float

    def internal_forces(self, displacement: Floats) -> Floats:
        """k·(w·u)·w."""
        return self.stiffness * float((self.weights * displacement).sum()) * self.weights
