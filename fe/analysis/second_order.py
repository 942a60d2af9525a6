"""What large deflection would add to a linear solution: the next two terms of its series in the load.

With H = ∇u, the terms of second and third order in Green's strain and the nominal stress are

    E₂ = ½·H₁ᵀH₁,        P₂ = C:E₂ + H₁S₁,
    E₃ = sym(H₁ᵀH₂),     P₃ = C:E₃ + H₂S₁ + H₁S₂,

and each uₖ solves K·uₖ = fₖ − ∫ Pₖ:∇v, with the linear K. A beam that is held at both ends shows only
in the third. A perfect column shows in neither: that needs a buckling factor.

Where the tension S₁ stiffens the part more than K does, that series diverges. It is then taken about the
stiffened part: K gains the stiffness of S₁ and of the loads, and the third term loses H₂S₁ and f₃.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from fe.materials.tensors import IDENTITY, symmetric_part, transposed
from fe.terms.solid import SolidTerm
from fe.types import Floats

Response = Callable[[Floats, Floats], tuple[Floats, Floats]]
"""From the displacement so far and the loads of the next term, to its displacement and reactions."""


@dataclass(frozen=True, eq=False)
class Correction:
    """The changes of the displacement, the reactions, and the true stress at the Gauss points."""

    displacement: Floats
    reactions: Floats
    stress: Floats


def correction(
    body: SolidTerm,
    displacement: Floats,
    stress: Floats,
    loads: Callable[[Floats], Floats],
    respond: Response,
    *,
    rotations_only: bool = False,
    is_stiffened: bool = False,
) -> Correction:
    """The correction to a linear `displacement` and its `stress`, under `loads` that follow the body.

    With `rotations_only`, the products of strains are left out. Where a body flows they are not elastic.
    """

    def turned(gradient: Floats) -> Floats:
        return gradient - symmetric_part(gradient) if rotations_only else gradient

    first = turned(body.gradients.of(displacement))
    displaced_loads = loads(displacement)
    stress_2 = body.hooke(transposed(first) @ first / 2)
    forces = displaced_loads - loads(0 * displacement)
    forces -= body.gradients.forces(stress_2 + first @ stress)
    moved_2, reactions_2 = respond(displacement, forces)
    gradient_2 = body.gradients.of(moved_2)
    stress_2 += body.hooke(symmetric_part(gradient_2))

    second = turned(gradient_2) + (first @ first / 2 if rotations_only else 0.0)
    stress_3 = body.hooke(symmetric_part(transposed(first) @ second))
    forces = -body.gradients.forces(stress_3 + first @ stress_2)
    if not is_stiffened:
        forces += loads(displacement + moved_2) - displaced_loads
        forces -= body.gradients.forces(second @ stress)
    moved_3, reactions_3 = respond(0 * displacement, forces)
    stress_3 += body.hooke(symmetric_part(body.gradients.of(moved_3)))

    whole = stress + stress_2 + stress_3
    if rotations_only:
        rotation = IDENTITY + first + second
        true = rotation @ whole @ transposed(rotation)
    else:
        true = body.true_stress(first + second, whole)
    return Correction(moved_2 + moved_3, reactions_2 + reactions_3, true - stress)
