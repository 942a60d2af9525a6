"""A description in words, for the report."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cases.part.description import Description, Load
from stressproof.inputs.part.digest import definition

__all__ = ["assumptions", "definition"]


def _vector(values: Sequence[float], size: float = 1.0) -> str:
    return f"({', '.join(f'{value / size + 0:.5g}' for value in values)})"


def _load(load: Load, dimension: int) -> str:
    words = []
    if load.force is not None:
        words.append(f"a force of {_vector(load.force[:dimension])} N, spread evenly")
    if load.pressure is not None:
        words.append(f"a pressure of {load.pressure:.5g} MPa")
    if load.moment is not None:
        words.append(f"a moment of {_vector(load.moment, 1000)} N·m, spread as in a beam")
    if load.bearing is not None:
        words.append(
            f"a bearing force of {_vector(load.bearing[:dimension])} N, as a cosine pressure"
        )
    return f"On {load.on}: {'; '.join(words)}."


def assumptions(part: Description) -> list[str]:
    """How the part is held and loaded."""
    found = [
        f"The analysis is {part.analysis}"
        + f", {part.thickness:g} mm thick" * part.analysis.startswith("plane")
        + "."
    ]
    for support in part.supports:
        held = [axis + f" at {value:.5g} mm" * bool(value) for axis, value in support.hold.items()]
        found.append(f"Held on {support.on}: {', '.join(held)}.")
    found += [_load(load, part.dimension) for load in part.loads]
    for touch in part.contacts:
        how = "bonded" if touch.bonded else f"in contact, with friction {touch.friction:g}"
        found.append(
            f"{' and '.join(touch.between)} are {how}"
            + f", overlapping by {touch.overlap:.5g} mm" * bool(touch.overlap)
            + "."
        )
    if part.gravity:
        found.append(f"Gravity is {_vector(part.gravity, 1000)} m/s².")
    if part.spin:
        found.append(
            f"It spins at {part.spin.speed * 30 / math.pi:.5g} rpm about {_vector(part.spin.axis)}."
        )
    return [
        *found,
        "Materials with a yield strength flow." if part.plastic else "Materials stay elastic.",
    ]
