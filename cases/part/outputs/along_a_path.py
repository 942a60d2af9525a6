"""The extreme of a value along a path with finite sliding.

It often lies at a kink or at a snap, between two increments. Each interval has a ceiling, from the slopes beside it. The
interval with the highest is halved, until no ceiling is much over the highest value. What is left goes into the error bar.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from cases.error_bars import remeshing
from cases.sampled_value import SampledValue

if TYPE_CHECKING:
    from cases.part.solve.sliding_path import SlidingPath
    from cases.part.solve.solved import Solved
    from fe.analysis.step import Checkpoint

_MOST_HALVINGS = 14
_LOOK_BACK = 2  # Points. As a contact passes from node to node, the last slope alone may be level.
_DOUBT = (
    10.0  # Times what a line misses the far point by. Past a snap, it says nothing of the interval.
)


@dataclass(frozen=True, eq=False)
class _Point:
    """The `height` of a `sample` at a `share` of the step. Where no equilibrium was found, it has none."""

    share: float
    checkpoint: Checkpoint
    sample: SampledValue | None = None
    height: float = -math.inf


def height_of(sample: SampledValue, kind: str) -> float:
    """What is highest at an extreme of this kind."""
    return {"max": sample.value, "min": -sample.value, "size": abs(sample.value)}[kind]


def extreme_along(
    path: SlidingPath[Solved],
    samples: Sequence[SampledValue],
    measure: Callable[[Solved], SampledValue],
    kind: str,
) -> SampledValue:
    """From the `samples` at the path's checkpoints, and more that it takes the `measure` of."""
    points = [
        _Point(one.unknowns.share, one, sample, height_of(sample, kind))
        for one, sample in zip(path.checkpoints, samples, strict=True)
    ]
    scale = max(one.scale for one in samples)
    for halvings in range(_MOST_HALVINGS + 1):
        top = max(points, key=lambda point: point.height)
        assert top.sample
        best = replace(top.sample, scale=scale)
        ceiling, k = max((_ceiling(points, k), k) for k in range(len(points) - 1))
        excess = max(ceiling - top.height, 0.0)
        if excess <= path.resolution * remeshing.size(best) or halvings == _MOST_HALVINGS:
            break
        first, second = points[k : k + 2]
        share = (first.share + second.share) / 2
        point = _Point(share, first.checkpoint)
        if middle := path.onward(first.checkpoint, share):
            sample = measure(path.at(middle))
            point = _Point(share, middle, sample, height_of(sample, kind))
        points.insert(k + 1, point)
    return replace(best, least_error=max(best.least_error, excess))


def _ceiling(points: Sequence[_Point], k: int) -> float:
    """The most that a value may reach between two points: the lower of the lines that lead in from each side."""

    def steepest(near: int, way: int) -> float:
        """The largest gain toward a point, for each unit of the share, from the few before it or after it."""
        each = (
            points[max(near - _LOOK_BACK, 0) : near] if way > 0 else points[near + 1 :][:_LOOK_BACK]
        )
        gains = (
            (points[near].height - one.height) / abs(points[near].share - one.share)
            for one in each
            if one.sample and points[near].sample
        )
        return max(0.0, max(gains, default=0.0))

    left, right = points[k : k + 2]
    width = right.share - left.share
    rise, fall = steepest(k, 1) * width, steepest(k + 1, -1) * width
    if not left.sample:
        return right.height + fall
    if not right.sample or k + 2 == len(points):
        return left.height + rise
    end = right.height + _DOUBT * max(left.height - right.height - fall, 0.0)
    if not k:
        return right.height + fall
    start = left.height + _DOUBT * max(right.height - left.height - rise, 0.0)
    crossing = min(max((end + fall - start) / (rise + fall), 0.0), 1.0) if rise + fall else 0.0
    return min(start + rise * crossing, end + fall * (1 - crossing))
