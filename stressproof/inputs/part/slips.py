"""Warnings about ordinary slips in a part's case file, which need no mesh."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator, Mapping
from typing import Any

from stressproof.inputs.part.numbers import Numbers
from stressproof.inputs.part.outline import KEYS
from stressproof.inputs.text import key_of


def unused_parameters(document: Mapping[str, Any], numbers: Numbers) -> list[str]:
    """A warning for the parameters that change nothing. One may be a key in the wrong place."""
    used = set(numbers.used)
    for rule in _rules([document.get("formulas"), document.get("geometry")]):
        used |= _names_in(rule, numbers.values)
    unused = [name for name in numbers.values if name not in used]
    warnings = []
    for name in numbers.values:
        key = key_of(name)
        if key in KEYS and not _is_set(document, key) and (name in unused or key == "thickness"):
            warnings.append(
                f"{name} is under [parameters], where it does not set the part's {key}. "
                f'Write {key} = "{name}" at the top of the file.'
            )
            unused = [other for other in unused if other != name]
    if unused:
        warnings.append(
            f"Nothing uses {', '.join(unused)} under [parameters], so changing {'them' if len(unused) > 1 else 'it'} changes no result."
        )
    return warnings


def _is_set(document: Mapping[str, Any], key: str) -> bool:
    if key != "thickness":
        return key in document
    is_plane = key_of(str(document.get("analysis", ""))).startswith("plane")
    shape = document.get("shape", {})
    shapes = shape if isinstance(shape, list | tuple) else [shape]
    in_shape = any(key in map(key_of, one) for one in shapes)
    return key in document or in_shape or not is_plane


def _rules(raw: object) -> Iterator[Any]:
    """The texts and the callables, at any depth."""
    if isinstance(raw, str) or callable(raw):
        yield raw
    elif isinstance(raw, Mapping):
        yield from _rules([value for key, value in raw.items() if key != "quantity"])
    elif isinstance(raw, list | tuple):
        for item in raw:
            yield from _rules(item)


def _names_in(rule: Any, known: Mapping[str, float]) -> set[str]:
    """A callable that takes all the names at once may use any."""
    if isinstance(rule, str):
        words = re.findall(r"\w+", rule.replace("ν", "nu"))
        return {word if word in known else word.lower() for word in words}
    wanted = inspect.signature(rule).parameters
    takes_all = any(p.kind is p.VAR_KEYWORD for p in wanted.values())
    if takes_all or (len(wanted) == 1 and not wanted.keys() & known.keys()):
        return set(known)
    return set(wanted)
