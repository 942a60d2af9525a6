"""The kinds of parameter, with their units and limits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

T = TypeVar("T")
SMALLEST, LARGEST = 1e-6, 1e7
"""In mm. Under a nanometre there is no continuum. All other limits are on ratios."""


@dataclass(frozen=True)
class Unit:
    """The unit of a bare number."""

    symbol: str


def _radius(value: float) -> float:
    if not (SMALLEST <= abs(value) <= 1e9 or abs(value) == float("inf")):
        raise ValueError(
            "must be at least a nanometre in size: positive if convex, negative if concave, inf if flat"
        )
    return value


Length = Annotated[float, Unit("mm"), Field(ge=SMALLEST, le=LARGEST)]
Gap = Annotated[float, Unit("mm"), Field(ge=0, le=LARGEST)]
Offset = Annotated[float, Unit("mm"), Field(ge=-LARGEST, le=LARGEST)]
Radius = Annotated[float, Unit("mm"), AfterValidator(_radius)]
Force = Annotated[float, Unit("N"), Field(gt=0, le=1e15)]
Stress = Annotated[float, Unit("MPa"), Field(gt=0, le=1e5)]
Torque = Annotated[float, Unit("N·m"), Field(gt=0, le=1e15)]
Power = Annotated[float, Unit("kW"), Field(gt=0, le=1e12)]
Speed = Annotated[float, Unit("rpm"), Field(gt=0, le=1e6)]
Angle = Annotated[float, Unit("deg"), Field(ge=0, le=90)]
Friction = Annotated[float, Field(ge=0, le=0.5)]


def parameter(description: str, default: Any = ..., *, example: Any = None, **limits: Any) -> Any:
    """A described field. A callable `default` is worked out from the parameters before it."""
    extra = {
        "description": description,
        "examples": None if example is None else [example],
        **limits,
    }
    if callable(default):
        rule: Callable[[dict[str, Any]], Any] = default
        return Field(default_factory=rule, **extra)
    return Field(default, **extra)


def both(value: T | tuple[T, T]) -> tuple[T, T]:
    """The two values of a parameter that may be given once for both bodies."""
    return value if isinstance(value, tuple) else (value, value)


class Parameters(BaseModel):
    """The inputs of a model, in the units of bare numbers."""

    @classmethod
    def in_order(cls) -> list[str]:
        """The keys, with those that need a value first."""
        return sorted(cls.model_fields, key=lambda key: not cls.model_fields[key].examples)

    model_config = ConfigDict(frozen=True, extra="forbid")
    users_own: ClassVar[bool] = False
    """Whether the keys are the user's own words, for which no others stand."""
    either_or: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of keys of which a case gives one."""
