"""Users' names, in the forms that exported files can hold."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable


def label(name: str) -> str:
    """A name that a deck can hold."""
    return re.sub(r"[^A-Z0-9]+", "_", name.upper())[:30]


def quotable(name: str) -> str:
    """A name that can stand between quotes, in gmsh's format and in XML."""
    return re.sub(r"""["'<>&\\\x00-\x1f]""", "_", name)[:100]


def distinct(names: Iterable[str], form: Callable[[str], str]) -> dict[str, str]:
    """Each name in this form, with a number after any that would repeat another."""
    found: dict[str, str] = {}
    for name in names:
        text = form(name)
        count = 1
        while text in found.values():
            count += 1
            text = f"{form(name)}_{count}"
        found[name] = text
    return found
