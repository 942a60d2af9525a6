"""Materials, named and user-defined."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from analytic import hertz
from cases.parameters import Parameters, Stress, Unit, parameter


class Material(Parameters):
    """An isotropic, linear elastic material."""

    youngs_modulus: Annotated[float, Unit("MPa")] = parameter("Young's modulus", ge=0.1, le=1e12)
    poisson_ratio: float = parameter("Poisson's ratio", ge=0, lt=0.5)
    yield_strength: Stress | None = parameter(
        "von Mises stress at first yield, for a warning", None
    )

    @property
    def compliance(self) -> float:
        """θ = (1 − ν²)/E."""
        return hertz.compliance(self.youngs_modulus, self.poisson_ratio)

    @property
    def rigid(self) -> bool:
        """Whether it stands for a rigid body."""
        return self.youngs_modulus >= 1e10


Materials = Mapping[str, Material]

NAMED = {
    "steel": Material(youngs_modulus=210_000, poisson_ratio=0.3),
    "bearing-steel": Material(youngs_modulus=215_000, poisson_ratio=0.3),
    "bronze": Material(youngs_modulus=110_000, poisson_ratio=0.34),
    "aluminium": Material(youngs_modulus=70_000, poisson_ratio=0.33),
    "cast-iron": Material(youngs_modulus=120_000, poisson_ratio=0.25),
    "silicon-nitride": Material(youngs_modulus=310_000, poisson_ratio=0.27),
    "rigid": Material(youngs_modulus=1e12, poisson_ratio=0.3),
}


def contact_modulus(first: Material, second: Material) -> float:
    """E* of a pair."""
    return 1 / (first.compliance + second.compliance)
