"""How far large deflection would move each value of a linear solution."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from cases.error_bars import remeshing
from cases.part.description import BUCKLING, VIBRATION
from cases.part.field_names import CONTACTS, MOTIONS, STRAINS, STRESSES
from cases.part.fields import Fields
from cases.part.modes.small_motions import Prestress, SmallMotions
from cases.part.outputs.bolt_force import BoltForce
from cases.part.outputs.rotation import MeanRotation
from cases.part.outputs.table import measure
from cases.part.theory.flowed import Flowed
from fe.analysis.closed_contact import turning_stiffness
from fe.analysis.second_order import Correction, correction
from fe.materials.tensors import symmetric_part
from fe.types import Floats

BY_STRAIN = 3.0
"""Times the strain. Measures of strain and stress differ by up to so much."""
_SLACK = 0.1  # Of the size that a small force is judged beside.
_BY_ROTATION = 0.01  # A change over this that rotations cause is never put down to the strain.
_STIFFENED = (
    1.0  # Times the elastic stiffness. Past it, each term of the series is larger than the last.
)
_MOVEMENTS = (*MOTIONS, *STRAINS, *MeanRotation.FIELDS)
_FREQUENCY_BY_DEFLECTION = 2.0  # A plate's frequency changes by so many times as much as its sag.


@dataclass(frozen=True)
class Change:
    """The `share` of a value by which it would move.

    Up to `of_strain`, that may come of the strain's own size. Hooke's law is then as much in doubt,
    and a solve at large deflection would be no truer.
    """

    share: float
    of_strain: float


def changes(
    fields: Fields, about: Prestress, names: Iterable[str], is_supercritical: bool = False
) -> dict[str, Change]:
    """The change of each of these quantities. With contact or yield, that of the rotations and the flow alone."""
    part = fields.meshed.part
    names = [name for name in names if part.readings[name].step != BUCKLING]
    rotations_only = bool(part.unilateral or part.plastic)
    corrected: Callable[[Prestress, bool], Correction]
    corrected = _past_critical_speed if is_supercritical else _correction
    series = corrected(about, rotations_only)
    shares, strains = _shares(fields, about, names, series)
    if corrected is _correction and _diverges(about, series, max(shares.values(), default=0.0)):
        corrected = _about_the_stiffened
        shares, strains = _shares(fields, about, names, corrected(about, rotations_only))
    flowed = Flowed.of(about.solved)
    shares = {n: flowed.change(shares[n], part.readings[n].of in _MOVEMENTS) for n in names}
    if about.body.is_rubber.any():  # Its law at large strain is known.
        return {name: Change(shares[name], 0.0) for name in names}
    by_rotation = shares
    if not rotations_only and any(_BY_ROTATION < shares[n] < BY_STRAIN * strains[n] for n in names):
        by_rotation = _shares(fields, about, names, corrected(about, True))[0]
    found = {}
    for name in names:
        most = math.inf if by_rotation[name] <= _BY_ROTATION < shares[name] else _BY_ROTATION
        found[name] = Change(shares[name], min(BY_STRAIN * strains[name], most))
    return found


def _shares(
    fields: Fields, about: Prestress, names: Iterable[str], found: Correction
) -> tuple[dict[str, float], dict[str, float]]:
    """The relative change of each quantity, and the strain that goes with it."""
    part = fields.meshed.part
    before = fields.corrected(
        Correction(0 * found.displacement, 0 * found.reactions, 0 * found.stress)
    )
    after = fields.corrected(found)
    shares = {}
    strains = dict.fromkeys(names, fields.typical_strain + np.abs(fields.expansion).max())
    for name in strains:
        reading = part.readings[name]
        if reading.step == VIBRATION:
            share = _FREQUENCY_BY_DEFLECTION * _ratio(found.displacement, about.displacement)
        elif reading.of in CONTACTS or reading.of in BoltForce.FIELDS:
            root = np.sqrt(about.body.gradients.basis.weights)[..., None, None]
            share = _ratio(root * found.stress, root * about.stress)
            linear = measure(fields, name, reading)
            size = abs(linear.value) / (remeshing.size(linear) or 1.0)
            share *= size if size < _SLACK else 1.0  # A slack bolt stays so.
        else:
            linear = measure(before, name, reading)
            moved = abs(measure(after, name, reading).value - linear.value)
            share = moved / remeshing.size(linear) if remeshing.size(linear) else 0.0
            if reading.of in STRESSES:
                local = np.abs(fields.elastic_strain[linear.nodes]).max(initial=0.0)
                strains[name] = max(strains[name], float(local))
        shares[name] = share if math.isfinite(share) else math.inf
    return shares, strains


def _ratio(change: Floats, whole: Floats) -> float:
    return float(np.linalg.norm(change) / np.linalg.norm(whole)) if whole.any() else 0.0


def _diverges(about: Prestress, found: Correction, share: float) -> bool:
    """Whether a change that matters is one which tension stiffens, as a pressure does the least ovality of a thin tube."""
    solved = about.solved
    if share < _BY_ROTATION or solved.contacts or solved.meshed.part.plastic or about.curved:
        return False
    return SmallMotions(about, roughly=True).stiffening(found.displacement) > _STIFFENED


def _about_the_stiffened(about: Prestress, rotations_only: bool) -> Correction:
    """The series with the tangent stiffness. The elastic factor gives up its memory to that."""
    motions = SmallMotions(about)
    about.solved.structure.system.release()
    tangent = motions.tangent(is_symmetric=about.loads.is_symmetric)

    def respond(_: Floats, forces: Floats) -> tuple[Floats, Floats]:
        further = tangent.solve(forces)
        return further, tangent.system.reactions(tangent.system.residual(further, forces))

    linear = about.body, about.displacement, about.stress, about.loads.forces
    return correction(*linear, respond, rotations_only=rotations_only, is_stiffened=True)


def _past_critical_speed(about: Prestress, rotations_only: bool) -> Correction:
    """There the series in the centrifugal force diverges, so the sway of an unbalance is solved for."""
    rest = _correction(Prestress(about.solved, softens=False), rotations_only)
    system = about.solved.structure.system

    def unbalance(moved: Floats) -> Floats:
        return -sum((term.internal_forces(moved) for term in about.loads.spin), 0 * moved)

    sway = SmallMotions(about).tangent().solve(unbalance(about.displacement))
    residual = system.residual(sway, unbalance(about.displacement + sway))
    return Correction(
        rest.displacement + sway,
        rest.reactions + system.reactions(residual),
        rest.stress + about.body.hooke(symmetric_part(about.body.gradients.of(sway))),
    )


def _correction(about: Prestress, rotations_only: bool) -> Correction:
    system = about.solved.structure.system
    motions = SmallMotions(about, roughly=True)
    reactions = about.solved.state.reactions
    turning = [face.stiffness(reactions, reactions.shape[1]) for face in about.curved]

    # A body that only contact holds would move to meet a turned force, and here it is pinned.
    patches = () if about.solved.free_motions.size else about.solved.solution.patches
    of_contacts = [turning_stiffness(patch) for patch in patches if patch.nodal.any()]

    def loads(displacement: Floats) -> Floats:
        turned = [-term.internal_forces(displacement) for term in turning]
        turned += [-(one @ displacement.ravel()).reshape(displacement.shape) for one in of_contacts]
        return sum(turned, about.loads.forces(displacement))

    def respond(slide: Floats, forces: Floats) -> tuple[Floats, Floats]:
        moved = sum((face.sag(slide) for face in about.curved), np.zeros(slide.shape))
        further, pressing = motions.respond(-system.residual(moved, forces))
        if system.factor.single:
            further += system.factor.solve(-system.residual(moved + further, forces))
        residual = system.residual(moved + further, forces + pressing)
        return moved + further, system.reactions(residual)

    return correction(
        about.body, about.displacement, about.stress, loads, respond, rotations_only=rotations_only
    )
