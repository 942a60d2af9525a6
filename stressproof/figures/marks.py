"""Loads, supports and peaks, drawn over a contour figure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from cases.figures import Mark
from geometry.part import Floats
from stressproof.figures.canvas import Canvas
from stressproof.us_units import text_in

_STYLES = {
    "load": ("#d55e00", "o", 3),
    "support": ("#222222", "^", 6),
    "peak": ("#e4002b", "P", 8),
    "singular": ("#e4002b", "X", 8),
}
_ARROW = 0.16  # Of half the picture's height.


def add_marks(
    axes: Any, marks: Sequence[Mark], frame: Floats, centre: Floats, canvas: Canvas
) -> None:
    """`frame` has the directions right and up. Marks show through the part."""
    half, labels = axes.get_ylim()[1], 0
    for mark in marks:
        (colour, symbol, size), at = _STYLES[mark.kind], frame[:2] @ (np.array(mark.at) - centre)
        if length := np.linalg.norm(mark.direction):
            tail = at - _ARROW * half * frame[:2] @ mark.direction / length
            style = {"arrowstyle": "-|>", "color": colour, "lw": 1.3, "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", at, tail, arrowprops=style, annotation_clip=False)
        axes.plot(
            *at,
            symbol,
            color=colour,
            markersize=size,
            markeredgecolor="white",
            markeredgewidth=0.6,
            scalex=False,
            scaley=False,
        )
        if mark.label:
            labels += 1
            axes.annotate(
                text_in(canvas.units, mark.label),
                at,
                (-10 if at[0] > 0 else 10, 22 if labels % 2 else -22),
                textcoords="offset points",
                ha="right" if at[0] > 0 else "left",
                va="center",
                color=colour,
                fontsize=8,
                bbox={"boxstyle": "round,pad=0.2", "fc": "white", "ec": "none", "alpha": 0.9},
                arrowprops={"arrowstyle": "-", "color": colour, "lw": 0.6},
            )
