"""The options of `stressproof plot`, as Python keywords."""

from __future__ import annotations

import math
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
    journal: bool = False,
    colours: str | None = None,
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
        journal=canvas.journal or journal,
        colours=canvas.colours if colours is None else colours.lower().replace("gray", "grey"),
    )


def look_from(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The options of a contour figure. Each may be a text, as on the command line."""
    if wrong := [key for key in keywords if key not in _LOOK]:
        raise unknown(
            "option",
            wrong[0],
            (
                *_LOOK,
                "figure",
                "format",
                "size",
                "dpi",
                "units",
                "journal",
                "colours",
                "section",
                "along",
                "returns",
            ),
        )
    look = dict(keywords)
    if (limits := look.pop("range", look.get("limits"))) is not None:
        look["limits"] = _pair("range", limits, ":")
    if isinstance(times := look.get("deformed"), str):
        with located("deformed"):
            look["deformed"] = 0.0 if times.lower() == "auto" else quantity(times, "")
    return look


def line_from(line: str | Sequence[Sequence[float]]) -> list[list[float]]:
    """The two ends of a line, in space."""
    ends = (
        [end.strip("()[] ").split(",") for end in line.split(":")]
        if isinstance(line, str)
        else line
    )
    with located("--along"):
        if len(ends) != 2 or any(len(end) not in (2, 3) for end in ends):
            raise InputError("give two points, as in 0,0:0,10 or 0,0,5:0,10,5")
        points = [[*(quantity(part, "mm") for part in end), 0.0][:3] for end in ends]
        if not 0 < math.dist(*points) < math.inf:
            raise InputError("has no length: give two different, finite points")
    return points


def _pair(name: str, value: str | Sequence[float], mark: str) -> list[float]:
    parts = re.split(mark, value) if isinstance(value, str) else value
    with located(name):
        if not isinstance(parts, list | tuple) or len(parts) != 2:
            raise InputError(f"is {value!r}: give two numbers")
        return [quantity(part, "") for part in parts]
