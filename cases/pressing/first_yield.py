"""The load at which a contact first yields, and the dent that a plastic one keeps."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Generic, Protocol, TypeVar

import numpy as np

from cases import hard_case
from cases.materials import Material, Materials
from cases.pressing.inputs import Pressing
from cases.pressing.loading import Pressed
from cases.pressing.values import largest_on_axis
from fe.post.measures import von_mises
from fe.post.nodal_stress import axis_stress
from fe.solution import BodyState, Solution
from fe.types import SolveError

P = TypeVar("P", bound=Pressing)
_NEAR_YIELD = 0.02  # First yield is scaled from a solve whose stress is this near to it.
_MOST_LOADS = 4
_NO_FIRST_YIELD = "the stress at that load has no peak under the contact, or its patch is too large: read max_von_mises at a lower load"


class Presser(Protocol):
    """Solves one design."""

    def solved(self, n: int) -> Pressed:
        """The contact, on a mesh that fits it."""


class FirstYield(Generic[P]):
    """The elastic stress goes nearly as the load's root of some `power`, which leads to the next load to try.

    A finer mesh starts from the trial that ended the search on the last one.
    """

    def __init__(
        self, p: P, materials: Materials, presser: Callable[[P], Presser], power: int
    ) -> None:
        self.p = p
        self.presser = presser
        self.power = power
        self.yielding = {
            name: m for name, m in materials.items() if m.yield_strength and not m.rigid
        }
        self.load: float = dict(p)["load"]
        self.trial: Presser | None = None
        self.failed = False

    def read(self, pressed: Pressed, n: int) -> tuple[dict[str, float], dict[str, str]]:
        """Values, and the reasons for what is withheld. This unloads the contact."""
        values = {"residual_dent": pressed.dent(n)} if self.p.plastic else {}
        if not self.yielding or self.p.contact_friction:
            return values, {}
        if not self.failed:
            with suppress(SolveError):
                if load := self._search(pressed.solution, n):
                    return values | {"first_yield_load": load}, {}
        self.failed = True
        return values, {"first_yield_load": _NO_FIRST_YIELD}

    def _search(self, own: Solution, n: int) -> float | None:
        if self.p.plastic and not self.trial:
            self._try(self.load)
        for _ in range(_MOST_LOADS):
            states = (self.trial.solved(n).solution if self.trial else own).bodies
            margins = []
            for name, material in self.yielding.items():
                if (margin := _margin(states[name], material)) is None:
                    return None
                margins.append(margin)
            load = self.load * min(margins) ** self.power
            if abs(min(margins) - 1) < _NEAR_YIELD:
                return load
            self._try(load)
        return None

    def _try(self, load: float) -> None:
        design = self.p.model_copy(update={"load": load, "plastic": False})
        self.load, self.trial = load, self.presser(design)


def _margin(state: BodyState, material: Material) -> float | None:
    """By how much the stresses may grow. None if they have no peak under the contact."""
    assert material.yield_strength
    if (stress := largest_on_axis(state)) is None:
        return None
    if not material.case_depth:
        return material.yield_strength / stress
    heights, stresses = axis_stress(state.body.solid, state.body.points, state.displacement)
    return hard_case.margin(np.abs(heights), von_mises(stresses), material)
