"""The options of `stressproof plot`, as Python keywords."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from stressproof.errors import InputError, located, unknown
from stressproof.figures.canvas import Canvas
from stressproof.inputs.units import quantity
from stressproof.us_units import system_named

_LOOK = ("field", "view", "cut", "limits", "range", "mesh_lines", "deformed")


def canvas_with(
    canvas: Canvas,
    suffix: str | None,
    size: str | Sequence[float] | None,
    dpi: int | None,
    units: str | None,
) -> Canvas:
    """The canvas, with the options that are given."""
    width, height = (canvas.width, canvas.height) if size is None else _pair("size", size, "[xX×]")
    return replace(
        canvas,
        width=width,
        height=height,
        dpi=canvas.dpi if dpi is None else round(quantity(dpi, "")),
        suffix=canvas.suffix if suffix is None else suffix.lower().lstrip("."),
        units=canvas.units if units is None else system_named(units),
    )


def look_from(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The options of a contour figure. Each may be a text, as on the command line."""
    if wrong := [key for key in keywords if key not in _LOOK]:
        raise unknown("option", wrong[0], (*_LOOK, "figure", "format", "size", "dpi", "units"))
    look = dict(keywords)
    if (limits := look.pop("range", look.get("limits"))) is not None:
        look["limits"] = _pair("range", limits, ":")
    if isinstance(times := look.get("deformed"), str):
        with located("deformed"):
            look["deformed"] = 0.0 if times.lower() == "auto" else quantity(times, "")
    return look


def _pair(name: str, value: str | Sequence[float], mark: str) -> list[float]:
    parts = re.split(mark, value) if isinstance(value, str) else value
    with located(name):
        if not isinstance(parts, list | tuple) or len(parts) != 2:
            raise InputError(f"is {value!r}: give two numbers")
        return [quantity(part, "") for part in parts]
