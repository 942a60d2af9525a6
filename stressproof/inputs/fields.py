"""Filling a model's parameters from raw values, with a plain message for each fault."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import ValidationError

from cases.parameters import Parameters, Unit
from stressproof.errors import DesignError, InputError, located, unknown
from stressproof.inputs.text import key_of
from stressproof.inputs.units import quantity

P = TypeVar("P", bound=Parameters)
_MOST_VALUES = 2000
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


@dataclass(frozen=True)
class Field:
    """What one key takes: a number in `unit`, a `pair` of them, `either` of those, `many`, or one of `words`."""

    unit: str
    pair: bool = False
    words: tuple[str, ...] = ()
    numeric: bool = True
    whole: bool = False
    either: bool = False
    flag: bool = False
    many: bool = False
    spell: Callable[[str], str] | None = None
    """Gives the standard spelling of a word, or raises ValueError."""

    def read(self, value: Any, decimal_comma: bool = False) -> Any:
        """The value in the unit of bare numbers."""
        if self.flag:
            if (word := str(value).strip().lower().removesuffix(".0")) not in _FLAGS:
                raise InputError(f"is {str(value)[:30]!r}: write true or false")
            return _FLAGS[word]
        if self.spell:
            try:
                return self.spell(str(value))
            except ValueError as error:
                raise InputError(str(error)) from None
        for word in self.words if isinstance(value, str) else ():
            if key_of(word) == key_of(value):
                return word
        if not self.numeric:
            raise unknown("choice", str(value), self.words)
        if self.words and isinstance(value, str) and re.match(r"(?i)\s*(?!inf)[a-z]", value):
            nearest = difflib.get_close_matches(key_of(value), self.words, 4, 0.0)
            raise InputError(
                f"{value[:40]!r} is no number, and none of the words that are known, such as {', '.join(nearest)}: give one of those, or a number"
            )
        if not (self.pair or self.many) and not (self.either and _is_list(value)):
            return quantity(value, self.unit, decimal_comma)
        if isinstance(value, str):
            value = re.split(";" if ";" in value else ",", value.strip("[]() "))
        if self.many and not (isinstance(value, list | tuple) and len(value) <= _MOST_VALUES):
            raise InputError(f"takes up to {_MOST_VALUES} values: write them like [0, 2.5, 5]")
        if not isinstance(value, list | tuple) or (len(value) != 2 and not self.many):
            raise InputError("takes two values: write them like [18, 36]")
        return tuple(quantity(item, self.unit, decimal_comma) for item in value)


def _is_list(value: Any) -> bool:
    """Where one number serves too, "32,5" has a decimal comma, and "32, 30" is a list."""
    if isinstance(value, str):
        return bool(re.search(r"^\s*[\[(]|;|,\s|[^\d\s],|\..*,.*\.", value))
    return isinstance(value, list | tuple)


def fields(kind: type[Parameters]) -> dict[str, Field]:
    """The keys of a kind of parameters."""
    return _fields(kind)


@cache
def _fields(kind: type[Parameters]) -> dict[str, Field]:
    found = {}
    for name, info in kind.model_fields.items():
        parts = [*info.metadata, *_walk(info.annotation)]
        many = any(part is Ellipsis for part in parts)
        two = any(get_origin(part) is tuple for part in parts) and not many
        one = get_origin(info.annotation) is not tuple and any(
            get_origin(choice) is Annotated for choice in get_args(info.annotation)
        )
        found[name] = Field(
            next((part.symbol for part in parts if isinstance(part, Unit)), ""),
            two and not one,
            tuple(word for part in parts if get_origin(part) is Literal for word in get_args(part)),
            any(part in (int, float) for part in parts),
            any(part is int for part in parts),
            two and one,
            info.annotation is bool,
            many,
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
        if (key := name if name in known else key_of(str(name))) not in known:
            raise unknown(kind, str(name), known)
        if key in clean:
            raise InputError(f"{key} is given twice, in different spellings: keep one")
        clean[key] = value
    return clean


def fill(kind: type[P], raw: object) -> P:
    """Validated parameters."""
    known = fields(kind)
    values = {}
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
        # Of a key that takes one value or two, the fault is the one that is not about their number.
        first = min(
            error.errors(),
            key=lambda fault: fault["type"].endswith(("_type", "_called", "literal_error")),
        )
        if not first["loc"]:  # A rule on several keys, which names them itself.
            raise DesignError(first["msg"].removeprefix("Value error, ")) from None
        key = str(first["loc"][0])
        context = first.get("ctx", {})
        unit = f" {known[key].unit}".rstrip()
        rule = first["msg"].removeprefix("Value error, ").replace("Input should", "must")
        if first["type"] == "int_from_float":
            rule = "must be a whole number"
        for bound, words in _BOUNDS.items():
            if bound in context:
                rule = f"must be {words} {context[bound]:g}{unit}"
        raise DesignError(f"{key}: is {_shown(first['input'])}{unit}, but {rule}") from None


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_shown, value))}]"
    return f"{value:g}" if isinstance(value, float) else str(value)
