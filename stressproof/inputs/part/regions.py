"""The rules of [bodies] and [regions]."""

from __future__ import annotations

import math
from typing import Any

from geometry.freeform.sources import Ball, Rule
from stressproof.errors import InputError, located
from stressproof.inputs.fields import Field, table
from stressproof.inputs.part.declared import KeyReader
from stressproof.inputs.part.outline import MOST_ENTRIES, choose
from stressproof.inputs.text import key_of

_KEYS = "radius", "diameter", "near", "within", "group", "body", "kind"


def body_rule(raw: object, keys: KeyReader) -> Rule:
    """One line of [bodies]."""
    entry = table(raw, ("near", "group", "ignore"))
    with located("ignore"):
        ignore = Field("", flag=True).read(entry.pop("ignore", False))
    if len(entry) != 1:
        raise InputError("needs a point in the body: write it like { near = [0, 0, 10] }")
    if "group" in entry:
        return Rule(group=str(entry["group"]), ignore=ignore)
    return Rule(near=_point(entry["near"], keys), ignore=ignore)


def region_rules(raw: object, keys: KeyReader, bodies: tuple[str, ...]) -> list[Rule]:
    """One line of [regions]. A list is the union of its rules."""
    rules = raw if isinstance(raw, list | tuple) and 0 < len(raw) <= MOST_ENTRIES else [raw]
    return [_rule(table(rule, (*keys.axes, *_KEYS)), keys, bodies) for rule in rules]


def _rule(entry: dict[str, Any], keys: KeyReader, bodies: tuple[str, ...]) -> Rule:
    if not entry or entry.keys() >= {"radius", "diameter"}:
        raise InputError("needs a rule such as { x = 0 }, with at most one of radius and diameter")
    found: dict[str, Any] = {"planes": {}, "ranges": {}}
    for key, raw in entry.items():
        with located(key):
            if key in ("x", "y", "z") and isinstance(raw, list | tuple):
                found["ranges"]["xyz".index(key)] = _range(raw, keys)
            elif key in ("x", "y", "z"):
                found["planes"]["xyz".index(key)] = _level(raw, keys)
            elif key in ("radius", "diameter"):
                found["radius"] = _radius(key, raw, keys)
            elif key == "near":
                found[key] = _point(raw, keys)
            elif key == "within":
                found[key] = _ball(raw, keys)
            elif key == "group":
                found[key] = str(raw)
            else:
                found[key] = choose(
                    key, raw, ("face", "edge", "point") if key == "kind" else bodies
                )
    return Rule(**found)


def _point(raw: object, keys: KeyReader) -> tuple[float, ...]:
    return keys.numbers.vector(raw, "mm", keys.dimension)


def _radius(key: str, raw: object, keys: KeyReader) -> float:
    return keys.numbers.positive(raw, "mm") / (2 if key == "diameter" else 1)


def _level(raw: object, keys: KeyReader) -> float | str:
    end = key_of(str(raw))
    return end if end in ("min", "max") else keys.numbers.number(raw, "mm")


def _range(raw: list[Any] | tuple[Any, ...], keys: KeyReader) -> tuple[float | str, float | str]:
    """Its ends, in rising order."""
    if len(raw) != 2:
        raise InputError("a range has two ends: write it like [180, 200]")
    ends = [_level(end, keys) for end in raw]
    start, end = sorted(ends, key=_height)
    if start == end:
        raise InputError("the ends of its range are the same: for a plane, give one number")
    return start, end


def _height(level: float | str) -> float:
    if isinstance(level, str):
        return -math.inf if level == "min" else math.inf
    return level


def _ball(raw: object, keys: KeyReader) -> Ball:
    entry = table(raw, ("centre", "center", "radius", "diameter"))
    centres = [entry[key] for key in ("centre", "center") if key in entry]
    sizes = [key for key in ("radius", "diameter") if key in entry]
    if len(centres) != 1 or len(sizes) != 1:
        raise InputError("write it like { centre = [0, 0, 5], radius = 10 }")
    return Ball(_point(centres[0], keys), _radius(sizes[0], entry[sizes[0]], keys))
