"""Where a body with a hard case first yields, and how deep its case must be."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from cases.materials import Material
from fe.types import Floats

_LEAST_SHARE = 1e-4  # Of the case's own margin, from which the core's is sought.
_DEPTHS = 2000


def margin(depths: Floats, stresses: Floats, material: Material) -> float:
    """By how much a contact's stresses may grow before its case or its core yields.

    The von Mises `stresses` lie at some `depths`. As the load on a smooth contact rises, its stresses
    and its lengths grow by one factor, while the case stays as deep as it is.
    """
    assert material.yield_strength and material.case_yield_strength and material.case_depth
    core, case, border = material.yield_strength, material.case_yield_strength, material.case_depth
    order = np.argsort(depths)
    fine = np.linspace(0, 1, _DEPTHS) ** 3 * depths.max()
    curve = CubicSpline(depths[order], stresses[order])(fine)
    deeper = np.maximum.accumulate(curve[::-1])[::-1]

    def reserve(scale: float) -> float:
        return core - scale * float(np.interp(border / scale, fine, deeper, right=0.0))

    of_case = case / float(curve.max())
    if reserve(of_case) >= 0:
        return of_case
    return float(brentq(reserve, _LEAST_SHARE * of_case, of_case))


def least_depth(depths: Floats, stresses: Floats, cells: np.ndarray, strength: float) -> float:
    """The depth under which no stress reaches a `strength`. The values are at the nodes of some `cells`."""
    over = stresses[cells] > strength
    crossed = cells[over.any(axis=1) & ~over.all(axis=1)]
    found = [depths[stresses > strength]]
    for nodes in crossed:
        # Between each node that is past the strength, and the next deeper one that is not.
        own = stresses[nodes] > strength
        inner, outer = nodes[own], nodes[~own]
        top = inner[depths[inner].argmax()]
        outer = outer[depths[outer] > depths[top]]
        if len(outer):
            below = outer[stresses[outer].argmax()]
            share = (stresses[top] - strength) / (stresses[top] - stresses[below])
            found.append(depths[[top]] + share * (depths[below] - depths[top]))
    return float(np.concatenate(found).max(initial=0.0))
