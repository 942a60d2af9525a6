"""A part as a model describes it: shape, supports, loads, contacts, and what to read.

All is plain data in mm, N and MPa, so that it can go to any worker. Moments are in N·mm.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cases import moved
from cases.materials import Material
from cases.part.keys import Analysis, Key, Shape, Vector
from cases.part.loads.body_force import BodyForce
from cases.part.loads.kind import BodyLoad, SurfaceLoad
from cases.part.loads.spin import Spin
from cases.part.loads.table import BODY_LOADS, SURFACE_LOADS
from cases.part.outputs.extreme import Extreme
from cases.part.outputs.kind import STATIC
from cases.part.outputs.table import output_of
from cases.part.supports.kind import SupportKind
from cases.part.supports.table import SUPPORTS
from geometry.freeform.sources import Rule, Source

__getattr__ = moved.former_names_of(__name__)
CONTACT_KEYS = (
    Key("friction", Shape.NUMBER, "", "Coulomb's coefficient, up to 1", "0.15"),
    Key(
        "interference",
        Shape.NUMBER,
        "mm",
        "The overlap along the normal, which is **half** that on a diameter. A negative one is a clearance",
        "0.02",
    ),
    Key("bonded", Shape.FLAG, "", "Ties faces that lie on one another", "true"),
)
SUPPORT_KEYS = (
    Key(
        "symmetry",
        Shape.FLAG,
        "",
        'With `hold = "normal"`: it is a plane of symmetry, which may pull',
        "true",
    ),
)
THEORY_KEYS = (
    Key("plastic", Shape.FLAG, "", "Materials with a `yield_strength` flow", "true"),
    Key(
        "large_deflection",
        Shape.CHOICE,
        "",
        'With `"auto"`, the default, it is solved where it would move a value. `true` also goes past buckling, and `false` asks for linear theory',
        '"auto"',
        choices=("auto", "true", "false"),
    ),
)


def _value(record: Any, key: Key) -> Any:
    """A key's value in a record. One that has no field of its own is among the record's `others`."""
    return getattr(record, key.name, record.others.get(key.name))


def by_field(kind: type, values: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that give a `kind` of record the values of some keys."""
    own = {name: value for name, value in values.items() if name in kind.__annotations__}
    return own | {"others": {name: value for name, value in values.items() if name not in own}}


@dataclass(frozen=True)
class Support:
    """One entry of [[supports]]: the values of some kinds of support, `on` a region.

    `hold` maps x, y, z or normal to the displacement there. The `others` are by their keys. A plane
    of `symmetry` may pull.
    """

    on: str
    hold: Mapping[str, float]
    others: Mapping[str, Any] = field(default_factory=dict)
    symmetry: bool = False

    @property
    def kinds(self) -> list[SupportKind]:
        """The supports that it stands for."""
        return [kind(self.on, value) for kind in SUPPORTS if (value := _value(self, kind.KEYS[0]))]


@dataclass(frozen=True)
class Load:
    """One entry of [[loads]]: the values of some kinds of load, `on` a region.

    The `others` are by their keys. On a piece of a symmetric section, a moment is `about` a point on
    the axis of the whole.
    """

    on: str
    force: Vector | None = None
    moment: Vector | None = None
    pressure: float | None = None
    bearing: Vector | None = None
    about: Vector | None = None
    others: Mapping[str, Any] = field(default_factory=dict)

    @property
    def kinds(self) -> list[SurfaceLoad]:
        """The loads that it stands for."""
        values = {kind: _value(self, kind.KEY) for kind in SURFACE_LOADS}
        return [
            kind(self.on, value, self.about) for kind, value in values.items() if value is not None
        ]


@dataclass(frozen=True)
class ContactPair:
    """A contact between two regions. `overlap` is along the normal.

    One that `is_a_wall` names one region twice, which presses on a rigid wall of its own shape.
    """

    between: tuple[str, str]
    friction: float = 0.0
    overlap: float = 0.0
    bonded: bool = False
    is_a_wall: bool = False


@dataclass(frozen=True)
class Reading:
    """A field, taken over a region or body (`on`), `at` a point, or linearised `along` a line.

    The value is multiplied by `times`. By the `convention` "asme", only the stresses across the
    line bend. It is read from the solution of the load `step`, and an eigenvalue from its `mode`.
    """

    of: str
    on: str | None = None
    take: str = "max"
    at: Vector | None = None
    along: tuple[Vector, Vector] | None = None
    times: float = 1.0
    convention: str = "all"
    step: str = STATIC
    mode: int = 1

    @property
    def unit(self) -> str:
        """The unit of its value."""
        return output_of(self).unit

    @property
    def is_peak(self) -> bool:
        """Whether its place is sought."""
        return isinstance(output_of(self), Extreme)


@dataclass(frozen=True)
class Description:
    """`bodies` names some by `near` or `group`. The rest are of the material "part".

    `gravity` is in mm/s². `pulls` are forces that are spread through a body. `others` holds the
    further keys at the top of a case file.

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
    contacts: Sequence[ContactPair] = ()
    gravity: Vector | None = None
    spin: Spin | None = None
    plastic: bool = False
    pulls: Mapping[str, Vector] = field(default_factory=dict)
    as_solid: Description | None = None
    mirror: str = ""
    seeds: Mapping[tuple[float, float], float] = field(default_factory=dict)
    others: Mapping[str, Any] = field(default_factory=dict)
    large_deflection: str = "auto"

    @property
    def is_loaded(self) -> bool:
        """Whether anything could strain it."""
        is_driven = any(support.is_driven() for support in self.support_kinds)
        return bool(self.loads or self.body_loads or self.pressing or is_driven)

    def modes_wanted(self, step: str) -> int:
        """The highest mode that is read in a load step, or 0."""
        return max((one.mode for one in self.readings.values() if one.step == step), default=0)

    @property
    def dimension(self) -> int:
        """The number of its axes, 2 or 3."""
        return 3 if self.analysis == "solid" else 2

    @property
    def pressing(self) -> list[ContactPair]:
        """The contacts that can open."""
        return [touch for touch in self.contacts if not touch.bonded]

    @property
    def section(self) -> tuple[float, bool]:
        """The thickness that the plane stands for, and whether it stands for a ring."""
        is_plane = self.analysis.startswith("plane")
        return self.thickness if is_plane else 1.0, self.analysis == "axisymmetric"

    @property
    def support_kinds(self) -> list[SupportKind]:
        """All its supports, one by one."""
        return [kind for support in self.supports for kind in support.kinds]

    @property
    def body_loads(self) -> list[BodyLoad]:
        """All the loads on its volume."""
        keyed = [kind.of(value) for kind in BODY_LOADS if (value := _value(self, kind.KEY))]
        return [*keyed, *(BodyForce(body, force) for body, force in self.pulls.items())]
