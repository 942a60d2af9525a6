"""The check that a frequency or a buckling factor does not turn on contacts that may change their state.

The mode is found with what presses closed and stuck. It is found again with each doubtful node the other way.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from cases.part.adapt.convergence import Convergence
from cases.part.checks.outcome import CheckOutcome
from cases.part.description import BUCKLING, STATIC
from cases.part.fields import Fields
from cases.part.modes import search
from cases.part.modes.in_contact import as_pressed
from cases.part.modes.small_motions import Prestress
from cases.part.solve.solved import Solved
from cases.part.theory.choice import WITHHELD_FROM
from fe.analysis.closed_contact import Closure
from fe.contact.patch import Patch
from fe.types import Floats

_TOUCHES = 1e-4, 1e-8  # Of the deformation, and of the part's size. So small a gap is none.
_BY_THE_MESH = 2.0  # Times the deepest overlap of two meshes that were drawn to touch.
_SLIPS = 0.999  # Of the most that friction can hold.
_RATTLES = (
    "faces touch with no pressure, so they part and meet in each cycle",
    "Preload the contact, bond it, or draw its gap",
)
_CLOSES = "a contact closes further before the part buckles", "Give loads that are near to buckling"
_SLIDES = (
    "a contact slips, and may go on slipping as the part buckles",
    "Hold the body there, or leave out the friction for the lower factor",
)


def check_contact_modes(convergence: Convergence, fields: Fields) -> CheckOutcome:
    """A small change widens the error bar, and a larger withholds the value."""
    solved = fields.solved
    withheld, margins, tested = {}, {}, []
    for name, reading in fields.meshed.part.readings.items():
        if reading.step == STATIC or not solved.contacts or convergence.last[name].withheld:
            continue
        value = fields.modes(reading.step)[reading.mode - 1].value
        change = 0.0
        for closures, (cause, fix) in _other_states(
            solved, value if reading.step == BUCKLING else None
        ):
            about = Prestress(solved, closures=closures)
            if reading.step == BUCKLING:
                modes = search.buckling(about, reading.mode)[0]
            else:
                modes = search.vibration(about, reading.mode)
            other = modes[-1].value if len(modes) == reading.mode else np.inf
            change = max(change, abs(other - value))
            if abs(other - value) > max(WITHHELD_FROM, convergence.target) * value:
                withheld[name] = f"{cause}. That may move it from {value:.3g} to {other:.3g}. {fix}"
        margins[name] = abs(reading.times) * min(change, value)
        tested.append(
            f"Contact: {name} is that of small motions, in which what presses stays closed. "
            f"The nodes that may change their state move it by {100 * change / value:.1f} %."
        )
    return CheckOutcome(withheld=withheld, tested=tested, margins=margins)


def _other_states(
    solved: Solved, factor: float | None
) -> Iterator[tuple[Sequence[Closure], tuple[str, str]]]:
    """Those that differ from the present one, each with its cause and its fix. The loads may rise by a buckling `factor`.

    A vibration needs no state that slips: friction shakes down to stick in its first cycles.
    """
    present, mesh = as_pressed(solved), solved.meshed.mesh
    each = (solved.displacement[mesh.body == k] for k in range(mesh.body_count))
    deformation = max(np.ptp(own, axis=0).max() for own in each)
    tighter, looser = [], []
    for one in present:
        patch = one.patch
        drawn, now = _gaps(solved, patch)
        least = _TOUCHES[0] * deformation + _TOUCHES[1] * mesh.extent
        if not patch.contact.overlap and not one.closed.all():
            least += _BY_THE_MESH * min(-drawn.min(initial=0.0), _TOUCHES[0] * mesh.extent)
        closed = one.closed | (now <= least)
        if factor:
            closed |= drawn + factor * (now - drawn) <= factor * least
        tighter.append(Closure(patch, closed, closed))
        shear = 0.0 if patch.shear is None else np.linalg.norm(patch.shear, axis=1)
        slips = (shear > _SLIPS * patch.contact.friction * patch.nodal) & bool(factor)
        looser.append(Closure(patch, one.closed, one.stick & ~slips))
    for others, words in ((tighter, _CLOSES if factor else _RATTLES), (looser, _SLIDES)):
        if any(
            (one.stick != other.stick).any() for one, other in zip(present, others, strict=True)
        ):
            yield others, words


def _gaps(solved: Solved, patch: Patch) -> tuple[Floats, Floats]:
    """Each node's mean gap as it is drawn, and under the loads. With finite sliding, only the second is known."""
    coupling = patch.coupling
    drawn = coupling.gap / patch.areas
    if solved.sliding:
        return 0 * drawn, drawn
    opening = (coupling.slave + coupling.master) @ solved.structure_displacement.ravel()
    return drawn, drawn + opening / patch.areas - patch.contact.overlap
