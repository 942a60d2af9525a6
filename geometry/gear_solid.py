"""A spur or helical gear in 3D, in blocks whose rows follow the lines of contact.

An involute helicoid touches its mate along a straight line, so elements can be long along that line
and short across it. z runs across the face from its middle.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from geometry.blocks import doubled, gridded
from geometry.edges import polar
from geometry.gear import Gear
from geometry.gear_plane import with_neighbours
from geometry.grading import growing, grown, steps_needed
from geometry.part import Floats, Part, joined

_CORNER = math.radians(
    58
)  # The tooth's block meets the rim's where the fillet's tangent is at this angle.
BAND = 1.25
"""The evenly meshed band reaches this many half-widths to each side of the line."""


@dataclass(frozen=True, eq=False)
class Line:
    """A line of contact: its tooth's `axis` at mid-face, and its `roll` and `half_width` at each slice."""

    axis: float
    roll: Floats
    half_width: Floats


def gear_solid(gear: Gear, lines: Sequence[Line], slices: Floats, twist: float, n: int) -> Part:
    """Regions: `bore`, `faces`, and `flank0`, `band0`, `fillet0` and so on for the `lines`.

    Sections turn clockwise by `twist` for each mm of z.
    """
    z, module = doubled(slices), gear.rack.module
    axes, loaded = with_neighbours(gear, [line.axis for line in lines])
    corner = min(max(gear.fillet_at(_CORNER), 0.12), 0.6)

    def placed(section: Floats, axis: float = 0.0) -> Floats:
        """Sections (a, b, slice, xy), turned and stacked."""
        points = polar(
            np.linalg.norm(section, axis=-1),
            np.arctan2(section[..., 0], section[..., 1]) + axis + twist * z,
        )
        return np.concatenate(
            [points, np.broadcast_to(z[:, None], (*points.shape[:-1], 1))], axis=-1
        )

    parts: list[Part] = []
    top: list[tuple[Floats, int, tuple[slice, int]]] = []
    for k, axis in enumerate(axes):
        fine = k in loaded
        section, rows = _tooth(gear, lines[loaded[k]] if fine else None, corner, n)
        parts.append(
            gridded(
                placed(section, axis),
                **{f"{name}{loaded[k]}": where for name, where in rows.items() if fine},
            )
        )
        following = axes[k + 1] if k + 1 < len(axes) else axes[0] + 2 * math.pi
        gap, fillet = _gap(gear, corner, following - axis, n // 2 + 1 if fine else 1)
        edge = np.vstack([section[0, :0:-1, 0], gap[:-1]])
        start = sum(len(piece) for piece, _, _ in top) + section.shape[1] - 1
        top.append(
            (
                polar(np.linalg.norm(edge, axis=1), np.arctan2(*edge.T) + axis),
                k,
                np.s_[start : start + fillet, 0],
            )
        )
    ring = np.vstack([*[piece for piece, _, _ in top], top[0][0][:1]])
    rim = gear.root_radius - gear.bore_radius
    depth = doubled(grown(min(1.7 * module / n, rim / 2), rim, 1.8 + 6 / n) / rim)[:, None]
    inner = ring * gear.bore_radius / np.linalg.norm(ring, axis=1, keepdims=True)
    fillets = {f"fillet{loaded[k]}": where for _, k, where in top if k in loaded}
    parts.append(
        gridded(
            placed((ring[:, None] + depth * (inner - ring)[:, None])[:, :, None]),
            bore=np.s_[:, -1],
            **fillets,
        )
    )
    whole = joined(parts, 1e-7 * module)
    return whole.named(faces=np.isclose(np.abs(whole.points[:, 2]), z[-1]))


def _tooth(
    gear: Gear, line: Line | None, corner: float, n: int
) -> tuple[Floats, dict[str, tuple[slice | int, ...]]]:
    """Points (row from the root, column from the loaded side, slice, xy), and the loaded side's regions."""
    up = _evenly(lambda t: polar(*gear.fillet(t)), corner, 1.0, n + 1 if line else 1)
    if line is None:
        rolls, first, side = np.array([[gear.form_roll], [gear.tip_roll]]), math.inf, 0
    else:
        rolls, side = _rolls(gear, line, n)
        first = 1.3 * float(line.half_width.min()) / (n + 1)
    # Mid-side nodes halve the roll along a line, which keeps it straight, and the arc up the flank.
    flank = polar(*gear.flank(np.sqrt(doubled(doubled(rolls.T).T ** 2))))
    loaded = np.concatenate(
        [np.broadcast_to(up[:-1, None], (len(up) - 1, *flank.shape[1:])), flank]
    )
    thickness = 2 * float(flank[..., 0].mean())
    columns = 2 if line is None else max(4, steps_needed(first, thickness, 1.7 + 5.5 / n))
    on_flank = doubled(growing(first, thickness, columns) / thickness)
    at_root = doubled(
        growing(0.45 * gear.rack.module / n if line else math.inf, thickness, columns) / thickness
    )
    low = np.clip(1 - np.arange(len(loaded)) / (len(up) - 1), 0, 1)[:, None]
    across = (on_flank + low * (at_root - on_flank))[:, :, None]
    x, y = loaded[:, None, :, 0], loaded[:, None, :, 1]
    # The lowest rows sag into the rim, so that they leave the fillet nearer its normal.
    sag = min(0.2 * up[0, 0], 0.4 * (up[0, 1] - gear.bore_radius)) * low[:, :, None]
    crown = np.zeros(len(loaded))
    crown[len(up) - 1 :] = 1.0
    rise = (
        (np.hypot(x, y) - y)
        * (np.hypot(x, y) - np.hypot(*up[-1]))
        / (gear.tip_radius - np.hypot(*up[-1]))
        * crown[:, None, None]
    )
    section = np.stack(
        [x * (1 - 2 * across), y + (rise - sag) * 4 * across * (1 - across)], axis=-1
    )
    form = len(up) - 1
    band = np.s_[form + 2 * side - 2 : len(loaded) - 2 * side + 2, 0]
    return section, {"fillet": np.s_[: form + 1, 0], "flank": np.s_[form:, 0], "band": band}


def _rolls(gear: Gear, line: Line, n: int) -> tuple[Floats, int]:
    """Rows (row, slice) up the flank: growing steps, the band of even ones, and growing steps again."""
    low, high = (
        roll**2 / (2 * gear.base_radius) for roll in (gear.form_roll, gear.tip_roll)
    )  # Arc lengths.
    band = np.minimum(BAND * line.half_width, 0.3 * (high - low))
    step = band / (n + 1)
    side = max(2, steps_needed(3 * float(step.min()), 0.7 * (high - low), 2.2 + 6 / n))
    spare = band + 0.15 * side * step
    middle = np.clip(
        np.maximum(line.roll, 0) ** 2 / (2 * gear.base_radius), low + spare, high - spare
    )
    columns = [
        np.concatenate(
            [
                at - half - growing(3 * h, at - half - low, side)[:0:-1],
                np.linspace(at - half, at + half, 2 * n + 3),
                at + half + growing(3 * h, high - at - half, side)[1:],
            ]
        )
        for at, half, h in zip(middle, band, step, strict=True)
    ]
    return np.sqrt(2 * gear.base_radius * np.maximum(np.array(columns).T, 0)), side


def _gap(gear: Gear, corner: float, span: float, count: int) -> tuple[Floats, int]:
    """The rim's top from one tooth's block to the next, `span` away, and how many points are on the first fillet."""

    def fillet(t: Floats) -> Floats:
        return polar(*gear.fillet(t))

    foot = float(gear.fillet(np.array(0.0))[1])
    down, rising = _evenly(fillet, 0.0, corner, count)[::-1], _evenly(fillet, 0.0, corner, 1)
    half, first = span / 2 - foot, gear.rack.module / gear.root_radius
    if half < 1e-3 * first:
        angles = np.array([foot])
    elif half < 1.5 * first:
        angles = np.linspace(foot, span - foot, 3)
    else:
        steps = np.concatenate(
            [[0.0], np.cumsum(np.minimum(1.5 * first * 3.5 ** np.arange(20), 1.0))]
        )
        steps = steps[: np.searchsorted(steps, half) + 1]
        angles = (
            foot
            + doubled(np.concatenate([steps, 2 * steps[-1] - steps[-2::-1]])) * half / steps[-1]
        )
    rising = polar(np.linalg.norm(rising, axis=1), span - np.arctan2(*rising.T))
    return np.vstack([down[:-1], polar(gear.root_radius, angles), rising[1:]]), len(down)


def _evenly(curve: Callable[[Floats], Floats], start: float, stop: float, count: int) -> Floats:
    """The nodes of `count` equally long elements on a curve."""
    t = np.linspace(start, stop, 200)
    arc = np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(curve(t), axis=0), axis=1))])
    return curve(np.interp(np.linspace(0, arc[-1], 2 * count + 1), arc, t))
