"""The figures of any two curved bodies."""

from __future__ import annotations

from cases.figures import View, held, pushed
from geometry.rollers.two_bodies import TwoBodies


def views(geometry: TwoBodies, load: float, sizes: list[float]) -> list[View]:
    """The pieces, a cut through the contact, and the patch, whose semi-axes are the `sizes`."""
    skew = geometry.is_skew
    up = (0, 0, 1)
    depth = geometry.size[2]
    mirror = "" if skew else "x"
    return [
        View(
            "whole",
            "The solved pieces of the two bodies, cut through the contact",
            mirror=mirror,
            eye=(-0.75, -1, 0.35),
            up=up,
            log=True,
            marks=[
                pushed((0, 0, depth), (0, 0, -1), load),
                held((0, 0, -depth)),
            ],
            around="bodies",
            ghost=True,
        ),
        View(
            "contact",
            "A cut through the contact",
            "max_shear",
            mirror=mirror,
            eye=(0, -1, 0),
            up=up,
            radius=1.3 * max(sizes[0], 2 * min(sizes)),
            reports="max_shear",
        ),
        View(
            "patch",
            "The patch on the second body",
            "contact_pressure",
            bodies=["second"],
            mirror="" if skew else "xy",
            half_turn=skew,
            radius=1.3 * max(sizes),
            reports="peak_pressure",
        ),
    ]
