"""The next mesh, made on a spare thread while this one is solved and tested.

Its sizes are forecast, and it is used only if the solution then asks for nearly the same. With no
thread to spare, the same choice is made before the mesh is, so the results are the same.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.spatial import cKDTree

from cases.part.adapt import sizes as sizing
from cases.part.adapt.meshes import Mesher
from fe.resources.memory import available_bytes
from fe.resources.threads import Deferred
from geometry.freeform.part_mesh import PartMesh
from geometry.mesh import Floats, Indices

_COARSER_AT_A_PEAK = 1.15  # Times the size that is wanted, at the most.
_MOST_MISSED = 0.05  # Of the decisive nodes. Scatter makes many along a ridge, also at its ends.
_MOST_LACKING, _MOST_SPARE = 0.25, 0.2  # Of the cells that are wanted.
_ROOMY_BYTES = 10_000  # For each unknown of the next mesh: ample for gmsh beside a solve.


@dataclass(frozen=True, eq=False)
class Trend:
    """How a solution on a `mesh` would refine a later one: by a `refinement` at each node, and more round its `peaks`."""

    mesh: PartMesh
    refinement: Floats
    peaks: Indices

    def sizes_after(self, later: PartMesh, sizes: Floats) -> Floats:
        """The sizes of the mesh that is to follow a `later` one, which has these."""
        nearest = cKDTree(self.mesh.points, balanced_tree=False).query(later.points)[1]
        refinement = self.refinement[nearest]
        round_peaks = later.cells[np.isin(nearest, self.peaks)[later.cells].any(axis=1)]
        refinement[round_peaks] = np.maximum(refinement[round_peaks], sizing.WHERE_READ[3])
        return sizing.graded(later, sizes / refinement)


class Forecast:
    """The `next_mesh`, with the `wanted` sizes at the nodes of a mesh that has the `present` ones."""

    def __init__(self, meshes: Mesher, mesh: PartMesh, present: Floats, wanted: Floats) -> None:
        self.wanted = wanted
        self._growth = partial(sizing.growth, mesh, present)
        self.next_mesh = Deferred(partial(meshes.finer, mesh, wanted))
        if _ROOMY_BYTES * self._growth(wanted) * mesh.points.size < available_bytes():
            self.next_mesh.start()

    def serves(self, wanted: Floats, decisive: Indices) -> bool:
        """Whether it has nearly the cells that are wanted, and their sizes at the `decisive` nodes."""
        is_missed = self.wanted[decisive] > _COARSER_AT_A_PEAK * wanted[decisive]
        if is_missed.sum() > _MOST_MISSED * len(decisive):
            return False
        own = self._growth(self.wanted)
        needed = self._growth(wanted)
        lacking = self._growth(np.minimum(self.wanted, wanted)) - own
        return lacking <= _MOST_LACKING * needed and own <= (1 + _MOST_SPARE) * needed
