"""Where the slip of a contact turns back.

Friction opposes the net slip of an increment. One that holds a reversal loses the slip back, and may end with its friction the
wrong way. So an increment ends where the rate of slip is foreseen to pass zero, and one that passes it unforeseen is taken again.
Rubber needs none of this. It shears far before it slips back, so shorter increments show that error.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from fe.analysis.step import State
from fe.types import Floats, Mask


@dataclass(frozen=True, eq=False)
class SlipRates:
    """The mean `rates` (pair, direction) of one increment, which count at its `middle` share. Some pairs still `press` at its end."""

    middle: float
    rates: Floats
    press: Mask

    @classmethod
    def between(cls, start: State, end: State) -> SlipRates:
        """Of the increment between two states."""
        contact = end.sliding
        assert contact
        press = np.array([own.any() for own in contact.contacts.split(contact.pressure > 0)])
        press &= not end.step.solid.is_rubber.any()
        rates = contact.mean_slips / (end.share - start.share)
        return cls((start.share + end.share) / 2, rates, press)

    def reversal_after(self, earlier: SlipRates) -> float:
        """The first share at which a rate passes zero, on the line from an earlier increment's through this one's."""
        before = (earlier.rates**2).sum(axis=1)
        now = (earlier.rates * self.rates).sum(axis=1)
        slows = self.press & (now < before)
        reaches = before[slows] / (before - now)[slows]
        return earlier.middle + (self.middle - earlier.middle) * float(
            reaches.min(initial=math.inf)
        )
