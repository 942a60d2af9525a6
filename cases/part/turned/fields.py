"""The fields of a Fourier series, at the nodes of the section."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cases.part.field_names import STRESSES
from cases.part.fields import TYPICAL_PERCENTILE
from cases.part.turned.problem import Solved
from cases.part.turned.section import Section
from fe.analysis.fourier import Harmonic
from fe.elements.rings import Amplitudes, Series, even_angles
from fe.elements.shapes import shape
from fe.post.measures import of_stress, of_vector
from fe.post.nodal_stress import from_barlow_points
from fe.post.recovery import departures, with_surfaces
from fe.post.true_stress import BARLOW_ORDER
from fe.types import Floats, Indices, Mask

_TYPICAL_NODES, _TYPICAL_ANGLES = 300, 12
_ROUNDING = 1e-12  # Of the largest amplitude.


@dataclass(frozen=True, eq=False)
class SeriesFields:
    """The amplitudes of `displacement` and `stress`. Each cell's `errors` are summed over the harmonics, in MPa."""

    section: Section
    solved: Solved
    displacement: Series
    stress: Series
    errors: Floats

    @classmethod
    def of(cls, section: Section, solved: Solved, known: Mask, pressure: Floats) -> SeriesFields:
        """The faces of the solid that are `known` bear just this `pressure`."""
        mesh = section.mesh
        solid = section.solid
        is_known = section.carried(known) > 0
        gauged = mesh.faces[is_known], mesh.tag[is_known]
        pressures = section.carried(pressure)[is_known]
        local = shape(mesh.kind).quadrature(BARLOW_ORDER)[0]
        largest = max(np.abs(one).max() for one in solved.displacement.values())
        stress: dict[int, Amplitudes] = {0: np.zeros((len(mesh.points), 3, 3), complex)}
        errors = np.zeros(len(mesh.cells))
        for n, amplitudes in solved.displacement.items():
            squares = np.zeros(len(mesh.cells))
            for phase, part in ((1, amplitudes.real), (1j, amplitudes.imag)):
                if np.abs(part).max() <= _ROUNDING * largest:
                    continue
                unknowns = part + np.outer(part[:, 0], (0, 0, 1))
                harmonic = Harmonic(solid, n, unknowns, is_whole=True)
                sampled = harmonic.sampled(local)
                averaged = from_barlow_points(solid, sampled)
                pressed = pressures * (n == 0 and phase == 1)
                nodal = with_surfaces(solid, harmonic.gauged, averaged, *gauged, pressed)
                stress[n] = np.asarray(stress.get(n, 0) + phase * nodal, complex)
                squares += departures(solid, local, sampled, nodal) ** 2
            errors += np.sqrt(squares)
        return cls(section, solved, solved.displacement, stress, errors)

    def up_to(self, highest: int) -> SeriesFields:
        """The same with fewer harmonics."""
        displacement = {n: one for n, one in self.displacement.items() if n <= highest}
        stress = {n: one for n, one in self.stress.items() if n <= highest}
        return replace(self, displacement=displacement, stress=stress)

    def at(
        self, field: str, nodes: Indices, angles: Floats, weights: Floats | None = None
    ) -> Floats:
        """A field at some nodes and angles, which are broadcast. `weights` interpolate along the nodes' last axis."""
        if field in STRESSES:
            tensors = self.section.rings.tensors(_taken(self.stress, nodes, weights), angles)
            return of_stress(field, tensors)
        vectors = self.section.rings.vectors(_taken(self.displacement, nodes, weights), angles)
        return of_vector(field, vectors)

    def in_space(self, nodes: Indices, weights: Floats, angles: Floats) -> tuple[Floats, Floats]:
        """The displacements and the stress tensors of some points."""
        rings = self.section.rings
        return (
            rings.vectors(_taken(self.displacement, nodes, weights), angles),
            rings.tensors(_taken(self.stress, nodes, weights), angles),
        )

    @cached_property
    def highest(self) -> int:
        """The highest harmonic."""
        return max(self.displacement)

    def error_at(self, nodes: Indices) -> float:
        """The local error estimate of the cells round some nodes."""
        return float(self.errors[np.isin(self.section.mesh.cells, nodes).any(axis=1)].mean())

    def scale_of(self, field: str) -> float:
        """The size of a field, against which a value near zero is judged."""
        count = len(self.section.mesh.points)
        nodes = np.arange(0, count, 1 + count // _TYPICAL_NODES)[:, None]
        values = self.at(field, nodes, even_angles(_TYPICAL_ANGLES))
        return float(np.percentile(np.abs(values), TYPICAL_PERCENTILE))


def _taken(series: Series, nodes: Indices, weights: Floats | None) -> Series:
    if weights is None:
        return {n: one[nodes] for n, one in series.items()}
    return {
        n: (weights[..., None] * one.reshape(len(one), -1)[nodes])
        .sum(axis=-2)
        .reshape(*np.broadcast_shapes(weights.shape, nodes.shape)[:-1], *one.shape[1:])
        for n, one in series.items()
    }
