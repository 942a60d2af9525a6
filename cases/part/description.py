"""A part as a model describes it: shape, supports, loads, contacts, and what to read.

All is plain data in mm, N and MPa, so that it can go to any worker. Moments are in N·mm.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from cases.materials import Material
from geometry.freeform.sources import Rule, Source

Vector = Sequence[float]
Analysis = Literal["solid", "plane-stress", "plane-strain", "axisymmetric"]
STRESSES = {
    "von_mises": "von Mises stress",
    "max_principal": "largest principal stress",
    "min_principal": "least principal stress",
    "tension_either_way": "largest principal stress, under the load or its reverse",
    "max_shear": "principal shear stress",
    **{f"stress_{axes}": f"stress {axes}" for axes in ("xx", "yy", "zz", "xy", "yz", "xz")},
}
MOTIONS = {
    "displacement": "displacement",
    **{f"displacement_{a}": f"displacement {a}" for a in "xyz"},
}
REACTIONS = {"reaction": "reaction", **{f"reaction_{a}": f"reaction {a}" for a in "xyz"}}
CONTACT_FORCES = {f"contact_force_{a}": f"contact force {a}" for a in "xyz"}
CONTACTS = {
    **CONTACT_FORCES,
    "contact_pressure": "contact pressure",
    "contact_force": "integral of the contact pressure",
    "contact_length": "length of the contact",
}
FIELDS = STRESSES | MOTIONS | REACTIONS | CONTACTS
OVER_A_REGION = ("max", "min", "mean")
CONVENTIONS = {"all": "all six components bend", "asme": "ASME convention"}
ALONG_A_LINE = ("membrane", "bending", "membrane_plus_bending")


@dataclass(frozen=True)
class Support:
    """`hold` maps x, y, z or normal to the displacement there. The normal points outward."""

    on: str
    hold: Mapping[str, float]


@dataclass(frozen=True)
class Load:
    """A `force` is spread evenly, and a `moment` as in a beam. A `bearing` force presses half a hole.

    A moment acts about the region's centroid. On a piece of a symmetric section, it is `about` a
    point on the axis of the whole.
    """

    on: str
    force: Vector | None = None
    moment: Vector | None = None
    pressure: float | None = None
    bearing: Vector | None = None
    about: Vector | None = None


@dataclass(frozen=True)
class Spin:
    """In rad/s, about an axis through a point."""

    speed: float
    axis: Vector = (0.0, 1.0, 0.0)
    through: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Touch:
    """A contact between two regions. `overlap` is along the normal."""

    between: tuple[str, str]
    friction: float = 0.0
    overlap: float = 0.0
    bonded: bool = False


@dataclass(frozen=True)
class Reading:
    """A field, taken over a region or body (`on`), `at` a point, or linearised `along` a line.

    The value is multiplied by `times`. By the `convention` "asme", only the stresses across the
    line bend.
    """

    of: str
    on: str | None = None
    take: str = "max"
    at: Vector | None = None
    along: tuple[Vector, Vector] | None = None
    times: float = 1.0
    convention: str = "all"

    @property
    def unit(self) -> str:
        """Of its value."""
        if self.of in REACTIONS or self.of.startswith("contact_force"):
            return "N"
        return "mm" if self.of in MOTIONS or self.of == "contact_length" else "MPa"

    @property
    def is_peak(self) -> bool:
        """Whether its place is sought."""
        return (
            self.at is None
            and self.take in ("max", "min")
            and self.unit != "N"
            and self.of != "contact_length"
        )


@dataclass(frozen=True)
class Description:
    """`bodies` names some by `near` or `group`. The rest are of the material "part".

    `gravity` is in mm/s². `pulls` are forces that are spread through a body.

    An axisymmetric part of one elastic body may take a single moment: about z it bends the part,
    and about y it twists it. In torsion every support stops the twist. No deck can hold such a
    section, so `as_solid` describes the same part for export. Overviews `mirror` a piece along
    those axes, about the origin. `seeds` are element sizes at points of a first plane mesh, where
    a peak is known to be narrow. They save steps of refinement.
    """

    source: Source
    materials: Mapping[str, Material]
    regions: Mapping[str, Sequence[Rule]]
    supports: Sequence[Support]
    loads: Sequence[Load]
    readings: Mapping[str, Reading]
    analysis: Analysis = "solid"
    thickness: float = 1.0
    bodies: Mapping[str, Rule] = field(default_factory=dict)
    contacts: Sequence[Touch] = ()
    gravity: Vector | None = None
    spin: Spin | None = None
    plastic: bool = False
    pulls: Mapping[str, Vector] = field(default_factory=dict)
    as_solid: Description | None = None
    mirror: str = ""
    seeds: Mapping[tuple[float, float], float] = field(default_factory=dict)

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return 3 if self.analysis == "solid" else 2

    @property
    def pressing(self) -> list[Touch]:
        """The contacts that can open."""
        return [touch for touch in self.contacts if not touch.bonded]
