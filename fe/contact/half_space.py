"""Boussinesq's half-space under cells of even pressure, for the near field of a narrow contact.

A unit force that is spread over a cell moves a point of the surface by θ/(π·A)·∫ dA/r, with
θ = (1 − ν²)/E. Over a polygon that integral is a sum over its sides (Love, 1929).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from fe.elements.faces import unit
from fe.types import Floats

_NEAR = 4.0  # Diagonals. From further away, a cell acts as a point force.


@dataclass(frozen=True, eq=False)
class Cells:
    """Parallelograms in space, by their `centres` and their two sides, each as (cell, xyz)."""

    centres: Floats
    across: Floats
    along: Floats

    @cached_property
    def areas(self) -> Floats:
        """The area of each."""
        return np.asarray(np.linalg.norm(np.cross(self.across, self.along), axis=1))

    def compliance(self) -> Floats:
        """The motion of each centre under a unit force on each cell, for θ = 1. The surface is taken as flat between them."""
        apart = cdist(self.centres, self.centres)
        diagonals = np.linalg.norm(self.across, axis=1) + np.linalg.norm(self.along, axis=1)
        moved, loaded = np.nonzero(apart < _NEAR * diagonals)
        potentials = 1 / np.maximum(apart, 1e-300)
        potentials[moved, loaded] = (
            self._integrals(loaded, self.centres[moved]) / self.areas[loaded]
        )
        return np.asarray((potentials + potentials.T) / (2 * np.pi))

    def _integrals(self, cells: np.ndarray, points: Floats) -> Floats:
        """∫ dA/r over each of some cells, from a point each."""
        first = unit(self.along)
        second = unit(self.across - (self.across * first).sum(axis=1, keepdims=True) * first)

        def in_plane(vectors: Floats, own: np.ndarray | slice) -> np.ndarray:
            return np.asarray(
                (vectors * first[own]).sum(axis=1) + 1j * (vectors * second[own]).sum(axis=1)
            )

        along, across = (in_plane(side, slice(None))[cells] for side in (self.along, self.across))
        offsets = self.centres[cells] - points
        flat = in_plane(offsets, cells)
        flat *= np.linalg.norm(offsets, axis=1) / np.maximum(np.abs(flat), 1e-300)
        corner = flat - (along + across) / 2
        total = np.zeros(len(cells))
        for side in (along, across, -along, -across):
            length = np.abs(side)
            start = corner * length / side
            height = np.maximum(np.abs(start.imag), 1e-12 * length)
            total -= start.imag * (
                np.arcsinh((start.real + length) / height) - np.arcsinh(start.real / height)
            )
            corner = corner + side
        return total
