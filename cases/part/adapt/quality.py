"""The target and the budget of each quality."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Quality:
    """The relative bar that is sought, and the most unknowns: in 3D and in the plane.

    `factored` is the budget in 3D where contact, plasticity, modes, rigid regions or large deflection need the factor.
    """

    solid_target: float
    plane_target: float
    solid_budget: int
    plane_budget: int
    factored: int

    def budget(self, dimension: int) -> int:
        """The most unknowns of a linear problem."""
        return self.solid_budget if dimension == 3 else self.plane_budget


QUALITIES = {
    "draft": Quality(0.03, 0.01, 120_000, 30_000, 60_000),
    "standard": Quality(0.01, 0.0025, 700_000, 150_000, 200_000),
    "fine": Quality(0.0025, 0.0006, 1_500_000, 600_000, 400_000),
}
MOST_MESHES = 8
