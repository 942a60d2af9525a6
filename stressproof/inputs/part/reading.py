"""The tables of a part's case file, read into a description."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar, cast

from cases.materials import Materials
from cases.part.description import (
    REACTIONS,
    Analysis,
    Description,
    Load,
    Reading,
    Spin,
    Support,
    Touch,
)
from geometry.freeform.sources import Rule
from stressproof.errors import DesignError, InputError, located
from stressproof.inputs.fields import Field, table
from stressproof.inputs.part.numbers import Numbers
from stressproof.inputs.part.outline import MOST_ENTRIES, analysis_of, choose, named, reading_kind
from stressproof.inputs.part.shapes import source_of
from stressproof.inputs.text import key_of

T = TypeVar("T")
MOST_FRICTION = 1.0
_FLAG = Field("", flag=True)


def describe(document: Mapping[str, Any], numbers: Numbers, materials: Materials) -> Description:
    """All that can be checked with no mesh is checked here."""
    return _Reader(document, numbers).description(materials)


class _Reader:
    def __init__(self, document: Mapping[str, Any], numbers: Numbers) -> None:
        self.document, self.numbers, self.analysis = document, numbers, analysis_of(document)
        self.dimension = 3 if self.analysis == "solid" else 2
        self.axes = "xyz"[: self.dimension]
        self.bodies = {
            key_of(name): rule for name, rule in self._lines("bodies", self._body).items()
        }
        self.regions = self._lines("regions", self._rules)

    def description(self, materials: Materials) -> Description:
        source, thickness = source_of(self.document, self.numbers, self.dimension)
        self.supports = self._entries("supports", self._support)
        part = Description(
            source,
            materials,
            self.regions,
            self.supports,
            self._entries("loads", self._load),
            self._lines("quantities", self._reading),
            cast(Analysis, self.analysis),
            thickness,
            self.bodies,
            self._entries("contacts", self._contact),
            self._optional("gravity", self._gravity),
            self._optional("spin", self._spin),
            bool(self._optional("plastic", _FLAG.read)),
        )
        pairs = [sorted(touch.between) for touch in part.contacts]
        if twice := [pair for pair in pairs if pairs.count(pair) > 1]:
            raise InputError(
                f"[[contacts]]: the one between {' and '.join(twice[0])} is listed twice: keep one, which acts both ways"
            )
        driven = any(value for support in part.supports for value in support.hold.values())
        if not (part.loads or part.gravity or part.spin or part.pressing or driven):
            raise InputError("nothing loads the part: add [[loads]]")
        if part.plastic and self.analysis == "plane-stress":
            raise InputError('plastic: needs analysis = "solid", "plane-strain" or "axisymmetric"')
        if part.plastic and not any(material.yield_strength for material in materials.values()):
            raise InputError(
                'plastic: no material has a yield_strength: give one, or name a grade such as "S355"'
            )
        if lacking := [
            name for name, m in materials.items() if (part.gravity or part.spin) and not m.density
        ]:
            raise InputError(
                f"[materials] {lacking[0]}: gravity and spin need its density: add density = 7850, in kg/m³"
            )
        return part

    def _optional(self, key: str, read: Callable[[Any], T]) -> T | None:
        with located(key):
            return read(self.document[key]) if key in self.document else None

    def _lines(self, key: str, read: Callable[[Any], T]) -> dict[str, T]:
        with located(f"[{key}]"):
            lines, found = named(self.document.get(key, {})), {}
        for name, raw in lines.items():
            with located(f"[{key}] {name}"):
                found[name] = read(raw)
        return found

    def _entries(self, key: str, read: Callable[[Any], list[T]]) -> list[T]:
        entries, found = self.document.get(key, []), []
        entries = [entries] if isinstance(entries, Mapping) else entries
        if not isinstance(entries, list | tuple) or len(entries) > MOST_ENTRIES:
            raise InputError(f"{key}: give at most {MOST_ENTRIES}, each under a [[{key}]] line")
        for k, raw in enumerate(entries, 1):
            with located(f"[[{key}]] {k}"):
                found += read(raw)
        return found

    def _point(self, raw: object) -> tuple[float, ...]:
        return self.numbers.vector(raw, "mm", self.dimension)

    def _body(self, raw: object) -> Rule:
        entry = table(raw, ("near", "group"))
        if len(entry) != 1:
            raise InputError("needs a point in the body: write it like { near = [0, 0, 10] }")
        return (
            Rule(group=str(entry["group"]))
            if "group" in entry
            else Rule(near=self._point(entry["near"]))
        )

    def _rules(self, raw: object) -> list[Rule]:
        """A list is the union of its rules."""
        rules = raw if isinstance(raw, list | tuple) and 0 < len(raw) <= MOST_ENTRIES else [raw]
        return [
            self._rule(
                table(rule, (*self.axes, "radius", "diameter", "near", "group", "body", "kind"))
            )
            for rule in rules
        ]

    def _rule(self, entry: dict[str, Any]) -> Rule:
        if not entry or entry.keys() >= {"radius", "diameter"}:
            raise InputError(
                "needs a rule such as { x = 0 }, with at most one of radius and diameter"
            )
        found: dict[str, Any] = {"planes": {}}
        for key, raw in entry.items():
            with located(key):
                if key in ("x", "y", "z"):
                    end = key_of(str(raw))
                    found["planes"]["xyz".index(key)] = (
                        end if end in ("min", "max") else self.numbers.number(raw, "mm")
                    )
                elif key in ("radius", "diameter"):
                    found["radius"] = self.numbers.positive(raw, "mm") / (
                        2 if key == "diameter" else 1
                    )
                elif key == "near":
                    found[key] = self._point(raw)
                elif key == "group":
                    found[key] = str(raw)
                else:
                    found[key] = choose(
                        key,
                        raw,
                        ("face", "edge", "point")
                        if key == "kind"
                        else tuple(dict.fromkeys([*self.bodies, "part"])),
                    )
        return Rule(**found)

    def _on(self, entry: Mapping[str, Any]) -> list[str]:
        if "on" not in entry:
            raise InputError('needs on = "NAME", a line of [regions]')
        names = entry["on"] if isinstance(entry["on"], list | tuple) else [entry["on"]]
        return [choose("region", name, self.regions) for name in names]

    def _support(self, raw: object) -> list[Support]:
        entry = table(raw, ("on", "hold", "displacement"))
        hold: dict[str, float] = {}
        if "hold" in entry:
            words = key_of(str(entry["hold"]))
            letters = re.sub(r"[_,'\[\]]", "", self.axes if words in ("all", "fixed") else words)
            if letters != "normal" and not re.fullmatch("[xyz]+", letters):
                raise InputError(
                    f'hold: is {str(entry["hold"])[:30]!r}: give axes such as "{self.axes}", or "normal"'
                )
            hold = (
                {"normal": 0.0}
                if letters == "normal"
                else {axis: 0.0 for axis in self.axes if axis in letters}
            )
        with located("displacement"):
            hold |= (
                self._displacements(entry["displacement"], list(hold))
                if "displacement" in entry
                else {}
            )
        if not hold:
            raise InputError(
                f'holds nothing: add hold = "{self.axes}", some of those axes, or "normal"'
            )
        return [Support(name, hold) for name in self._on(entry)]

    def _displacements(self, raw: object, held: list[str]) -> dict[str, float]:
        """By axis in a table, as a vector, or as one number for the one direction that is held."""
        if isinstance(raw, Mapping):
            return {
                axis: self.numbers.number(value, "mm")
                for axis, value in table(raw, (*self.axes, "normal")).items()
            }
        if len(held) == 1 and not isinstance(raw, list | tuple):
            return {held[0]: self.numbers.number(raw, "mm")}
        moves = dict(zip(self.axes, self._point(raw), strict=True))
        if free := [axis for axis, value in moves.items() if value and held and axis not in held]:
            raise InputError(f"moves along {free[0]}, which is not held: add it to hold")
        return {axis: value for axis, value in moves.items() if axis in held or not held}

    def _load(self, raw: object) -> list[Load]:
        entry, found = (
            table(raw, ("on", "force", "pressure", "moment", "bearing")),
            dict[str, Any](),
        )
        if len(names := self._on(entry)) > 1 and entry.keys() - {"on", "pressure"}:
            raise InputError(
                "has one resultant and several regions: give each its own load, or make them one region with a list of rules"
            )
        for key, value in entry.items():
            with located(key):
                if key == "pressure":
                    found[key] = self.numbers.number(value, "MPa")
                elif key == "moment":
                    found[key] = self._moment(value)
                elif key != "on":
                    found[key] = (*self.numbers.vector(value, "N", self.dimension), 0.0)[:3]
                    if self.analysis == "axisymmetric" and (key == "bearing" or found[key][0]):
                        raise InputError(
                            'a round part takes a force along y, or a pressure. A side load needs analysis = "solid"'
                        )
        if not found:
            raise InputError("needs a force, pressure, moment or bearing")
        return [Load(name, **found) for name in names]

    def _moment(self, raw: object) -> tuple[float, ...]:
        if self.analysis == "axisymmetric":
            raise InputError(
                'bending and torsion are not symmetric about the axis: they need analysis = "solid"'
            )
        if self.dimension == 2 and not isinstance(raw, list | tuple):
            raw = [0, 0, raw]
        moment = tuple(1000 * value for value in self.numbers.vector(raw, "N·m", 3))
        if self.dimension == 2 and any(moment[:2]):
            raise InputError("in the plane it acts about z: give one number")
        return moment

    def _gravity(self, raw: object) -> tuple[float, ...]:
        gravity = (*(1000 * g for g in self.numbers.vector(raw, "m/s²", self.dimension)), 0.0)[:3]
        if self.analysis == "axisymmetric" and gravity[0]:
            raise InputError("must lie along y, the axis")
        return gravity

    def _spin(self, raw: object) -> Spin:
        entry = table(
            raw if isinstance(raw, Mapping) else {"speed": raw}, ("speed", "axis", "through")
        )
        if "speed" not in entry or (self.dimension == 3 and "axis" not in entry):
            raise InputError(
                'write it like { speed = "3000 rpm", axis = "z", through = [0, 0, 0] }'
            )
        named_axis = entry.get("axis", "y" if self.analysis == "axisymmetric" else "z")
        if isinstance(named_axis, str):
            named_axis = [
                int(choose("axis", named_axis, ("x", "y", "z")) == axis) for axis in "xyz"
            ]
        axis = self.numbers.vector(named_axis, "", 3)
        through = (*self._point(entry.get("through", [0, 0, 0])), 0.0)[:3]
        if not any(axis) or (
            self.analysis == "axisymmetric" and (axis[0] or axis[2] or through[0])
        ):
            raise InputError(
                "its axis needs a direction, which for a round part is y through x = 0"
            )
        return Spin(self.numbers.number(entry["speed"], "rpm") * math.pi / 30, axis, through)

    def _contact(self, raw: object) -> list[Touch]:
        entry = table(raw, ("between", "friction", "interference", "bonded"))
        if not isinstance(pair := entry.get("between"), list | tuple) or len(pair) != 2:
            raise InputError('needs two regions: between = ["ball", "seat"]')
        with located("friction"):
            if (
                not 0
                <= (friction := self.numbers.number(entry.get("friction", 0), ""))
                <= MOST_FRICTION
            ):
                raise DesignError(f"is {friction:g}, but must be from 0 to {MOST_FRICTION:g}")
        with located("interference"):
            overlap = self.numbers.number(entry.get("interference", 0), "mm")
        if (bonded := _FLAG.read(entry.get("bonded", False))) and (friction or overlap):
            raise InputError("a bonded contact has no friction or interference: keep one")
        first, second = (choose("region", name, self.regions) for name in pair)
        return [Touch((first, second), friction, overlap, bonded)]

    def _reading(self, raw: object) -> Reading:
        reading, entry = reading_kind(raw, self.analysis)
        if self.dimension == 2 and reading.of.endswith("_z"):
            raise InputError("nothing moves or reacts along z in the plane: use x or y")
        if "on" in entry:
            places = tuple(dict.fromkeys([*self.regions, *self.bodies, "part"]))
            reading = replace(reading, on=choose("region or body", entry["on"], places))
        if reading.of in REACTIONS and reading.on not in [support.on for support in self.supports]:
            raise InputError('a reaction needs on = "NAME", the region of a support')
        if "at" in entry:
            with located("at"):
                reading = replace(reading, at=self._point(entry["at"]))
        if "along" in entry:
            if not isinstance(ends := entry["along"], list | tuple) or len(ends) != 2:
                raise InputError("along: takes the two ends of a line, as [[0, 0, 0], [0, 0, 10]]")
            start, end = map(self._point, ends)
            if start == end:
                raise InputError("along: its two ends are one point: part them")
            reading = replace(reading, along=(start, end))
        return reading
