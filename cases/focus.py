"""Fitting the refined zone to the contact that FE finds.

A formula gives only the first guess. The zone then follows the measured patch, so the finest mesh
and its result do not depend on that formula.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fe.contact.patch import Patch
from fe.types import Floats, Mask, SolveError

T = TypeVar("T")


@dataclass
class Focus:
    """The expected half-sizes of a patch, kept from one mesh to the next."""

    sizes: Sequence[float]
    limits: Sequence[float]
    slack: float = 0.07

    def settle(self, solve: Callable[[Floats], tuple[T, Sequence[float], bool]]) -> T:
        """Call `solve` until the patch fits its zone.

        It takes the sizes, and returns a result, the measured sizes, and whether contact reached
        the zone's rim.
        """
        for attempt in range(14):
            sizes = np.minimum(self.sizes, self.limits)
            result, measured, at_rim = solve(sizes)
            wanted = np.minimum(
                np.where(at_rim & (measured > sizes), 1.2, 1.0) * measured, self.limits
            )
            # Rounded, because gmsh may give another mesh for a change in the last digit.
            self.sizes = [float(f"{size:.6g}") for size in np.maximum(wanted, sizes / 4)]
            if not at_rim and (np.abs(wanted / sizes - 1).max() <= self.slack * (1 + attempt / 3)):
                return result
            if at_rim and (sizes >= self.limits).all():
                break
        raise SolveError(
            "the contact spreads past the largest zone that the model can refine: lower the load"
        )


def rim(patch: Patch, face: str = "face") -> Mask:
    """The nodes where the slave's contact region meets the rest of its `face`."""
    regions = patch.contact.slave.solid.mesh.regions
    whole = regions[face]
    zone = regions[patch.contact.slave_region]
    return np.isin(patch.nodes, whole[~np.isin(whole, zone).all(axis=1)])
