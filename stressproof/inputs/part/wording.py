"""A description in words, for the report."""

from __future__ import annotations

from cases.part.description import Description
from stressproof.inputs.part.digest import definition

__all__ = ["assumptions", "definition"]


def assumptions(part: Description) -> list[str]:
    """How the part is held and loaded."""
    found = [
        f"The analysis is {part.analysis}"
        + f", {part.thickness:g} mm thick" * part.analysis.startswith("plane")
        + "."
    ]
    found += [support.words() for support in part.support_kinds]
    for load in part.loads:
        words = "; ".join(kind.words(part.dimension) for kind in load.kinds)
        found.append(f"{_in_case(load.case)}On {load.on}: {words}.")
    found += [_in_case(load.case) + load.words() for load in part.strain_loads]
    found += [f"The region {name} moves as a rigid body." for name in part.rigid]
    found += [f"The body {name} is left out." for name, rule in part.bodies.items() if rule.ignore]
    if part.inertia_relief:
        found.append("What no support takes of the loads is balanced by the part's inertia.")
    for touch in part.contacts:
        how = "bonded" if touch.bonded else f"in contact, with friction {touch.friction:g}"
        found.append(
            f"{' and '.join(touch.between)} are {how}"
            + f", overlapping by {touch.overlap:.5g} mm" * bool(touch.overlap)
            + "."
        )
    found += [load.words() for load in part.body_loads]
    return [
        *found,
        "Materials with a yield strength flow." if part.plastic else "Materials stay elastic.",
    ]


def _in_case(case: str) -> str:
    return f"Load case {case}. " if case else ""
