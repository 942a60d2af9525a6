"""A gear in the plane: the loaded teeth and a neighbour on each side, on the whole body."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from geometry.edges import Edge, circular, outline_of, polar
from geometry.gear import Gear
from geometry.outlines import Outline, circle, rotation
from geometry.part import Floats, Part
from geometry.planar import Spot, triangulate

MIRROR = np.diag([-1.0, 1.0])


def flank_edge(gear: Gear) -> Edge:
    """The loaded flank, from the tip down, evenly in its length."""
    top, bottom = gear.tip_roll**2, gear.form_roll**2
    return Edge(
        lambda t: polar(*gear.flank(np.sqrt(np.maximum(top + t * (bottom - top), 0)))), "flank"
    )


def fillet_edge(gear: Gear) -> Edge:
    """The loaded fillet, from the flank down."""
    return Edge(lambda t: polar(*gear.fillet(1 - t)), "fillet")


def tooth_edges(gear: Gear, back: Gear | None = None) -> list[Edge]:
    """One tooth, clockwise. Its `back` is that of a like gear, which may be worn less."""
    back = back or gear
    tip = [float(side.flank(np.array(side.tip_roll))[1]) for side in (back, gear)]
    behind = [edge.backwards().mapped(MIRROR) for edge in (fillet_edge(back), flank_edge(back))]
    return [
        *behind,
        circular(gear.tip_radius, -tip[0], tip[1], "tip"),
        flank_edge(gear),
        fillet_edge(gear),
    ]


def toothed(tooth: Sequence[Edge], axes: Sequence[float], labels: Mapping[int, int]) -> list[Edge]:
    """A clockwise loop with a `tooth` at each of the `axes`, and the root circle between them.

    A tooth whose index is in `labels` keeps its edges' names, each followed by its label.
    """
    (x0, y0), (x1, y1) = tooth[0].point(0), tooth[-1].point(1)
    loop = []
    for k, (axis, following) in enumerate(
        zip(axes, [*axes[1:], axes[0] + 2 * math.pi], strict=True)
    ):
        loop += [
            edge.mapped(
                rotation(-axis), f"{edge.name}{labels[k]}" if edge.name and k in labels else ""
            )
            for edge in tooth
        ]
        loop.append(
            circular(math.hypot(x1, y1), axis + math.atan2(x1, y1), following + math.atan2(x0, y0))
        )
    return loop


def with_neighbours(gear: Gear, axes: Sequence[float]) -> tuple[list[float], dict[int, int]]:
    """Ascending axes with one more on each side, and each loaded tooth's index in `axes` by its place."""
    count = min(len(axes) + 2, gear.count)
    first = min(axes) - gear.pitch_angle * (count > len(axes))
    return [first + k * gear.pitch_angle for k in range(count)], {
        round((axis - first) / gear.pitch_angle): k for k, axis in enumerate(axes)
    }


def gear_section(
    gear: Gear,
    axes: Sequence[float],
    spots: Sequence[Spot],
    n: int,
    *,
    back: Gear | None = None,
    fine_fillets: bool = True,
) -> Part:
    """Regions: `bore`, and `tip0`, `flank0`, `fillet0` and so on, for the teeth at `axes`."""
    loops = [
        toothed(tooth_edges(gear, back), *with_neighbours(gear, axes)),
        [circular(gear.bore_radius, 0, 2 * math.pi, "bore")],
    ]
    module, spots = gear.rack.module, list(spots)
    if fine_fillets:
        fillet = polar(*gear.fillet(np.linspace(gear.fillet_at(1.15), gear.fillet_at(0.2), 9)))
        turn = np.ptp(np.arctan2(*np.diff(fillet, axis=0).T)) * 8 / 7
        length = float(np.linalg.norm(np.diff(fillet, axis=0), axis=1).sum())
        size = min(length / max(turn, 0.1), module) * 0.7 / n
        spots.append(
            Spot(np.vstack([fillet @ rotation(-axis).T for axis in axes]), size, length / 12)
        )
    if (
        rim := gear.root_radius - gear.bore_radius
    ) < 0.1 * gear.root_radius:  # Keeps a thin ring's elements from crossing it.
        spots.append(Spot(np.zeros(2), math.sqrt(rim * gear.root_radius / n), gear.root_radius))
    return triangulate(loops, spots, n)


def gear_outline(gear: Gear, axis: float = 0.0) -> tuple[Outline, Outline]:
    """The whole gear, and its bore."""
    axes = [axis + k * gear.pitch_angle for k in range(gear.count)]
    return outline_of(toothed(tooth_edges(gear), axes, {})), circle((0, 0), gear.bore_radius)


def on_flank(gear: Gear, roll: float, axis: float = 0.0) -> Floats:
    """A point of the loaded flank of the tooth at `axis`."""
    radius, angle = gear.flank(np.array(roll))
    return polar(radius, angle + axis)
