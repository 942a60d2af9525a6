"""Filling a model's parameters from raw values, with a plain message for each fault."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import ValidationError

from cases.parameters import Parameters, Unit
from stressproof.errors import DesignError, InputError, located, unknown
from stressproof.inputs.text import key_of
from stressproof.inputs.units import quantity

P = TypeVar("P", bound=Parameters)
_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


@dataclass(frozen=True)
class Field:
    """What one key takes: a number in `unit`, a `pair` of them, or one of `words`."""

    unit: str
    pair: bool = False
    words: tuple[str, ...] = ()
    numeric: bool = True
    whole: bool = False

    def read(self, value: Any, decimal_comma: bool = False) -> Any:
        """The value in the unit of bare numbers."""
        if isinstance(value, str) and key_of(value) in self.words:
            return key_of(value)
        if not self.numeric:
            raise unknown("choice", str(value), self.words)
        if not self.pair:
            return quantity(value, self.unit, decimal_comma)
        if isinstance(value, str):
            value = re.split(";" if ";" in value else ",", value.strip("[]() "))
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise InputError(
                "takes two values, the pinion's and the wheel's: write them like [18, 36]"
            )
        return tuple(quantity(item, self.unit, decimal_comma) for item in value)


def fields(kind: type[Parameters]) -> dict[str, Field]:
    """The keys of a kind of parameters."""
    return _fields(kind)


@cache
def _fields(kind: type[Parameters]) -> dict[str, Field]:
    found = {}
    for name, info in kind.model_fields.items():
        parts = [*info.metadata, *_walk(info.annotation)]
        found[name] = Field(
            next((part.symbol for part in parts if isinstance(part, Unit)), ""),
            any(get_origin(part) is tuple for part in parts),
            tuple(word for part in parts if get_origin(part) is Literal for word in get_args(part)),
            any(part in (int, float) for part in parts),
            any(part is int for part in parts),
        )
    return found


def _walk(annotation: Any) -> Iterator[Any]:
    yield annotation
    for inner in get_args(annotation):
        yield from _walk(inner)


def table(
    raw: object, known: Mapping[str, Any] | tuple[str, ...], kind: str = "key"
) -> dict[str, Any]:
    """A table whose keys are all `known`, whatever their letter case."""
    if not isinstance(raw, Mapping):
        raise InputError(f"must be a table with the keys {', '.join(known)}")
    clean: dict[str, Any] = {}
    for name, value in raw.items():
        if (key := key_of(str(name))) not in known:
            raise unknown(kind, str(name), known)
        if key in clean:
            raise InputError(f"{key} is given twice, in different spellings: keep one")
        clean[key] = value
    return clean


def fill(kind: type[P], raw: object) -> P:
    """Validated parameters."""
    known, values = fields(kind), {}
    for key, value in table(raw, known).items():
        with located(key):
            values[key] = None if value is None else known[key].read(value)
    for key, info in kind.model_fields.items():
        if info.is_required() and key not in values:
            example = f", for example {key} = {info.examples[0]}" if info.examples else ""
            raise InputError(f"{key} is missing: add it ({info.description}){example}")
    try:
        return kind(**values)
    except ValidationError as error:
        first = error.errors()[0]
        key, context = str(first["loc"][0]), first.get("ctx", {})
        unit = f" {known[key].unit}".rstrip()
        rule = first["msg"].removeprefix("Value error, ").replace("Input should", "must")
        if first["type"] == "int_from_float":
            rule = "must be a whole number"
        for bound, words in _BOUNDS.items():
            if bound in context:
                rule = f"must be {words} {context[bound]:g}{unit}"
        given = f"{first['input']:g}" if isinstance(first["input"], float) else first["input"]
        raise DesignError(f"{key}: is {given}{unit}, but {rule}") from None
