"""The compliance of a body's flanks: FE for the teeth and the rim, and a half-space for what its mesh cannot resolve.

A force at a point is shared among the hat-shaped loads of the nearest nodes, whose compliance FE
gives. The half-space's answer to those same hats is taken away, and its answer to the true, narrow
pressure is put in its place. That is the method of Vijayakar, *A combined surface integral and finite
element solution for a three-dimensional contact problem*.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from fe.contact.half_space import Cells
from fe.contact.influence import unit_loads
from fe.solid import Solid
from fe.types import Floats, Indices
from geometry.worms.solid_mesh import Teeth

_PIECES = 3  # Along each side of a face, for the half-space under a hat.


class Flanks:
    """The `count` flanks of some `teeth`. Their hats are numbered by tooth, then section, then row.

    `copies` are the corner nodes of each flank, in that order. `far` is the compliance among the
    hats, without the half-space's.
    """

    def __init__(self, teeth: Teeth, solid: Solid, copies: Floats) -> None:
        self.teeth = teeth
        self.solid = solid
        self.size = teeth.heights.size
        self.nodes = cKDTree(teeth.mesh.points).query(copies.reshape(len(copies), -1, 3))[1]
        rows = []
        for k, nodes in enumerate(self.nodes):
            loads = unit_loads(teeth.mesh, f"flank{k}")
            rows.append(loads.forces[np.searchsorted(loads.nodes, nodes)])
        self.loads = sparse.vstack(rows, format="csr")
        material = solid.material
        self.compliance = (1 - material.poisson_ratio**2) / material.youngs_modulus
        near = self.compliance * _half_space_under_hats(teeth.flank)
        self.far = solid.factor.condense(self.loads) - np.kron(np.eye(len(copies)), near)

    def weights(self, tooth: Indices, section: Floats, height: Floats) -> sparse.csr_array:
        """The hats' shares (point, hat) of a force at each of some points, which keep its place."""
        sections = self.teeth.sections
        across = np.interp(section, sections, np.arange(len(sections)))
        before = np.minimum(across.astype(int), len(sections) - 2)
        share = (across - before)[:, None]
        heights = (1 - share) * self.teeth.heights[before] + share * self.teeth.heights[before + 1]
        count = heights.shape[1]
        below = np.clip((heights < height[:, None]).sum(axis=1) - 1, 0, count - 2)
        lower, upper = (heights[np.arange(len(height)), below + k] for k in (0, 1))
        columns, by_column = _between_centres(across, len(sections))
        rows, by_row = _between_centres(below + (height - lower) / (upper - lower), count)
        hats = tooth[:, None, None] * self.size + columns[:, :, None] * count + rows[:, None]
        shares = by_column[:, :, None] * by_row[:, None]
        starts = np.arange(0, shares.size + 1, 4)
        return sparse.csr_array((shares.ravel(), hats.ravel(), starts), (len(tooth), len(self.far)))

    def nodal_forces(self, on_hats: Floats) -> Floats:
        """The forces (node, direction) of these loads on the hats."""
        return np.asarray(self.loads.T @ on_hats).reshape(-1, 3)


def _between_centres(place: Floats, count: int) -> tuple[Indices, Floats]:
    """Two hats for each place among `count` nodes, and their shares. A hat at an end acts a third of a face inside it."""
    centres = np.arange(count, dtype=float)
    centres[[0, -1]] += (1 / 3, -1 / 3)
    first = np.clip(np.searchsorted(centres, place) - 1, 0, count - 2)
    share = (place - centres[first]) / (centres[first + 1] - centres[first])
    return np.column_stack([first, first + 1]), np.column_stack([1 - share, share])


def _half_space_under_hats(corners: Floats) -> Floats:
    """The compliance among the hats of a grid of corners (section, row, xyz), for θ = 1."""
    values = []
    slopes = []
    for count in corners.shape[:2]:
        places = (np.arange(_PIECES * (count - 1)) + 0.5) / _PIECES
        offsets = places[:, None] - np.arange(count)
        values.append(np.maximum(1 - np.abs(offsets), 0))
        slopes.append(-np.sign(offsets) * (np.abs(offsets) < 1) / _PIECES)
    points = corners.reshape(-1, 3)
    hats = np.kron(*values)
    cells = Cells(
        hats @ points,
        np.kron(values[0], slopes[1]) @ points,
        np.kron(slopes[0], values[1]) @ points,
    )
    forces = hats * cells.areas[:, None]
    shares = sparse.csr_array(forces / forces.sum(axis=0))
    return np.asarray(shares.T @ (shares.T @ cells.compliance()).T)
