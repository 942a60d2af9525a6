"""The lowest modes of a solved part, in any harmonic, and the error estimate of each."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from cases.part.modes import harmonics
from cases.part.modes.small_motions import Prestress, SmallMotions
from cases.part.solved import Solved
from fe.analysis.eigenvalues import Mode
from fe.elements.shapes import shape
from fe.post.nodal_stress import from_gauss_points
from fe.post.recovery import departures
from fe.terms.finite_strain import symmetric_part
from fe.types import Floats

SAFE_FACTOR = 30.0
"""A buckling factor over this needs no closer look."""


def buckling(about: Prestress, count: int, below: float = math.inf) -> list[Mode]:
    """Up to `count` buckling modes of a linear solution, with their factors.

    A test seeks only those `below` a factor, and roughly. A harmonic that is stable there is not searched.
    """
    roughly = below < math.inf

    def of_harmonic(harmonic: int) -> list[Mode]:
        motions = SmallMotions(about, harmonic or None, roughly)
        can_be_skipped = roughly and harmonic and not about.solved.joint.patches
        return [] if can_be_skipped and motions.is_stable(below) else motions.buckling(count)

    if not about.solved.structure.is_axisymmetric:
        return of_harmonic(0)
    return harmonics.lowest_modes(about.solved.layout, of_harmonic, count, below)


def vibration(about: Prestress, count: int) -> list[Mode]:
    """The `count` lowest modes, with their frequencies in Hz. An unstable part has 0."""
    if about.solved.structure.is_axisymmetric:
        modes = harmonics.lowest_modes(
            about.solved.layout, lambda n: SmallMotions(about, n).vibration(count), count
        )
    else:
        modes = SmallMotions(about).vibration(count)
    return [replace(mode, value=math.sqrt(max(mode.value, 0)) / (2 * math.pi)) for mode in modes]


def unstable_harmonic(about: Prestress) -> int | None:
    """The first of the likely harmonics in which an axisymmetric part is unstable, if any."""
    waves = harmonics.likely_harmonics(about.solved.layout)[1:]
    return next((n for n in waves if not SmallMotions(about, n).is_stable()), None)


def cell_errors(solved: Solved, mode: Mode) -> Floats:
    """Zienkiewicz and Zhu's estimate of a mode's stress error, in each cell."""
    structure = solved.structure
    body = structure.finite_strain(harmonic=mode.harmonic)
    stress = body.hooke(symmetric_part(body.gradients.of(mode.shape)))
    gauss = shape(structure.mesh.kind).quadrature()[0]
    errors = []
    for k, part in enumerate(structure.parts):
        own = stress[structure.part_of_cell == k]
        errors.append(departures(part, gauss, own, from_gauss_points(part, own)))
    return np.concatenate(errors)


def waves_in_words(mode: Mode) -> str:
    """How an axisymmetric part's mode goes round it, for a message."""
    if not mode.harmonic:
        return ""
    return (
        ", bending sideways" if mode.harmonic == 1 else f", in {mode.harmonic} waves round its axis"
    )
