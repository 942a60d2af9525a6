"""What models of a Hertzian contact share on the FE side."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cases.figures import Series, series
from fe.curves import contact_edge, peak
from fe.patch import Patch
from fe.solution import BodyState
from fe.stress import axis_stress, principal_shear
from fe.types import Floats, Indices, Mask


def ordered(patch: Patch, where: Mask, position: Floats) -> Indices:
    """The chosen nodes of a patch, by ascending `position`."""
    chosen = np.flatnonzero(where)
    return chosen[np.argsort(position[chosen])]


def half_size(patch: Patch, line: Indices, axis: int) -> float:
    """Where the pressure ends along a line of nodes that starts in the patch's middle."""
    return contact_edge(patch.points[line, axis], patch.nodal[line], patch.averaged[line])


def subsurface_shear(states: Sequence[BodyState], half_width: float, *, in_plane: bool = False) -> dict[str, float]:
    """The largest principal shear on the axis of contact, in any of the bodies, and its depth."""
    peaks = []
    for state in states:
        height, stress = axis_stress(state.body.solid, state.body.points, state.displacement)
        shear = principal_shear(stress[:, :2, :2] if state.body.solid.dimension == 2 else stress[:, ::2, ::2] if in_plane else stress)
        near = (np.abs(height) > 0.15 * half_width) & (np.abs(height) < 2.5 * half_width)
        peaks.append(peak(np.abs(height[near]), shear[near], reach=3, degree=4))
    # Like bodies tie, to within what the mesh resolves. Then the depth is the mean of theirs.
    highest = max(value for _, value in peaks)
    depth = np.mean([depth for depth, value in peaks if value > 0.995 * highest])
    return {"max_shear": highest, "max_shear_depth": float(depth)}


def both_sides(label: str, position: Floats, pressure: Floats) -> Series:
    """FE points of half a symmetric patch, mirrored whole."""
    return series(label, [*-position[::-1], *position], [*pressure[::-1], *pressure], "points")


def semi_ellipse(label: str, half_size: float, height: float) -> Series:
    """Hertz's pressure along one axis."""
    angle = np.linspace(0, np.pi, 121)
    return series(label, half_size * np.cos(angle), height * np.sin(angle))
