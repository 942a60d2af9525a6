"""How far a roller's radius falls short along its length. `y` is measured from its middle."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats


@dataclass(frozen=True)
class Logarithmic:
    """z = A·ln[1/(1 − k·s²)], where s runs from 0 at the end of the `flat` to 1 at the roller's `end`.

    With k = 1 the drop at the end would be infinite. k makes it `end_drop` (Johns and Gohar, 1981).
    """

    amplitude: float
    end_drop: float
    end: float
    flat: float = 0.0

    def __call__(self, y: Floats) -> Floats:
        """The drop."""
        share = np.clip((np.abs(y) - self.flat) / (self.end - self.flat), 0, 1)
        return np.asarray(
            -self.amplitude * np.log1p(np.expm1(-self.end_drop / self.amplitude) * share**2)
        )


@dataclass(frozen=True)
class Tabulated:
    """A smooth curve through measured drops that does not overshoot them. A kink would raise the pressure."""

    positions: Sequence[float]
    drops: Sequence[float]

    def __call__(self, y: Floats) -> Floats:
        """The drop."""
        from scipy.interpolate import PchipInterpolator

        places, first = np.unique(
            [*self.positions, *np.negative(self.positions)], return_index=True
        )
        return np.asarray(PchipInterpolator(places, np.tile(self.drops, 2)[first])(y))
