"""Where the limits of a case hold, over a sweep."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from stressproof.sweeps.plan import Axis
from stressproof.sweeps.points import Point


def sentences(axis: Axis | None, points: Sequence[Point]) -> list[str]:
    """One for each limited quantity. A stretch of the `axis` counts only if all its designs hold."""
    found = []
    for name in dict.fromkeys(name for point in points for name in point.limits):
        own = [point for point in points if name in point.limits]
        count = sum(point.limits[name] for point in own)
        sentence = f"The limit on {name} holds in {count} of {len(own)} solved designs"
        if axis and 0 < count < len(own):
            failing = {point.values[axis.key] for point in own if not point.limits[name]}
            values = sorted({point.values[axis.key] for point in own})
            runs = [list(run) for fails, run in groupby(values, failing.__contains__) if not fails]
            spans = [
                f"from {run[0]:.4g} to {run[-1]:.4g}" if run[1:] else f"at {run[0]:.4g}"
                for run in runs
            ]
            if spans:
                sentence += f": in all with {axis.key} {' and '.join(spans)} {axis.unit}".rstrip()
        found.append(f"{sentence}.")
    return found
