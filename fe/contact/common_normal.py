"""The normal along which two surfaces press, where their patch is narrower than their faces.

Two curved surfaces touch where their normals are opposite. Near that point it is

    n = (1 − λ)·n_s − λ·n_m,        λ = κ_s/(κ_s + κ_m),

with the curvatures κ of the slave and the master. So n leans to the flatter side, and an edge or a small nose presses square to
the face that it slides on, however coarse its own mesh is. Each node of the slave has its own leaning λ.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fe.contact.pair import ContactPair
from fe.contact.segments import Segments
from fe.types import Floats, Indices

_AT_A_BORDER = 4.0  # Over a face's size: the curvature that the border of a surface counts as.
_OVER_THE_RMS = 4.0  # The most that a turn counts for. So a sliver past an edge counts little.
_LEAST_TURN = 0.003  # Radians. Normals that are so close count as one.
_OUTWARD = 0.3, 0.8  # Cosines, between which a turn of the normal comes to lead over a border.


@dataclass(frozen=True, eq=False)
class Entries:
    """Each node with each Gauss point under its hat. The `means` (node, point) are their weights."""

    means: sparse.csr_array

    @cached_property
    def nodes(self) -> Indices:
        """That of each entry."""
        return np.repeat(np.arange(self.means.shape[0]), np.diff(self.means.indptr))

    @property
    def points(self) -> Indices:
        """That of each entry."""
        return np.asarray(self.means.indices)

    def mean(self, values: Floats) -> Floats:
        """Each node's, of some values of the entries."""
        return np.asarray(self._weights @ values)

    def largest(self, values: Floats) -> Floats:
        """Each node's, or zero."""
        found = np.zeros(self.means.shape[0])
        np.maximum.at(found, self.nodes, values)
        return found

    @cached_property
    def _weights(self) -> sparse.csr_array:
        count = len(self.nodes)
        entries = self.means.data, np.arange(count), self.means.indptr
        return sparse.csr_array(entries, (self.means.shape[0], count))


def leaning(pair: ContactPair, segments: Segments, entries: Entries, cover: Floats) -> Floats:
    """λ. The master lies opposite a share of each node's area, its `cover`.

    Both sides must have the normal somewhere under the node's hat. Where a flat face ends in a curve or an edge, their
    mean curvature alone would tilt the force past that face's normal. If they share none, it lies between theirs.
    """
    if pair.contact.is_a_wall:
        return np.ones(len(cover))
    sides = segments.slave.normals, -segments.master.normals
    own, other = (entries.means @ normals for normals in sides)
    angle = np.linalg.norm(other - own, axis=1) + 1e-300
    toward = (other - own) / angle[:, None]
    of_slave, of_master = (
        np.einsum("ex,ex->e", normals[entries.points] - mean[entries.nodes], toward[entries.nodes])
        for normals, mean in zip(sides, (own, other), strict=True)
    )
    found = _at_rest(pair, segments, entries, cover)
    on_an_edge = pair.slave.is_on_an_edge[pair.nodes]
    has_an_edge = np.asarray(pair.master.is_on_an_edge[pair.master.corners].any(axis=1))
    uncovered = _AT_A_BORDER * (1 - cover) * (entries.means @ has_an_edge[segments.master.faces])
    if toward.shape[1] == 3:  # Only the curvatures in the direction of the turn count.
        first, second = (np.sqrt(entries.mean(one**2)) + 1e-9 for one in (of_slave, of_master))
        overhang = np.minimum(on_an_edge + uncovered, 1.0) * _outward(
            pair, segments, entries, toward
        )
        share = (1 - overhang) * angle**2 / (angle**2 + _LEAST_TURN**2)
        found += share * (first / (first + second) - found)
    ends = _reach(entries, of_slave) + on_an_edge, angle - _reach(entries, -of_master) - uncovered
    return np.asarray(np.clip(found * angle, np.minimum(*ends), np.maximum(*ends)) / angle)


def _at_rest(pair: ContactPair, segments: Segments, entries: Entries, cover: Floats) -> Floats:
    """λ from the sizes of the curvatures as they are drawn. A border counts as a sharp curve."""
    slave, master = segments.slave.faces, segments.master.faces
    ends = pair.master.is_on_border[pair.master.corners].any(axis=1) / (2 * pair.master.radii)
    own = entries.means @ pair.slave.curvatures[slave]
    own += pair.slave.is_on_border[pair.nodes] * cover / pair.sizes
    other = entries.means @ pair.master.curvatures[master]
    other += _AT_A_BORDER * (1 - cover) * (entries.means @ ends[master])
    flat = 0.01 / pair.extent
    return np.asarray((own + flat) / (own + other + 2 * flat))


def _outward(pair: ContactPair, segments: Segments, entries: Entries, turns: Floats) -> Floats:
    """From 0 to 1: how far each node's turn leads away from where its hat is covered."""
    away = segments.slave.surface.points[pair.nodes] - entries.means @ segments.slave.places
    cosines = (away * turns).sum(axis=1) / (np.linalg.norm(away, axis=1) + 1e-300)
    return np.interp(cosines, _OUTWARD, (0.0, 1.0))


def _reach(entries: Entries, turns: Floats) -> Floats:
    """How far a side's normal turns one way from its mean, under each hat."""
    turns = np.maximum(turns, 0.0)
    smooth = _OVER_THE_RMS * np.sqrt(entries.mean(turns**2))
    return np.asarray(np.minimum(entries.largest(turns), smooth) + _LEAST_TURN)
