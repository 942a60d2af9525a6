"""The whole spherical roller transmission, for CAD."""

from __future__ import annotations

import math

import numpy as np

from geometry.cad_shapes.outlines import Lofted, Revolved, Shape, arc, closed, in_plane
from geometry.spherical_roller.drive_mesh import cam_points
from geometry.spherical_roller.roller_mesh import roller_outline
from geometry.spherical_roller.track import Groove, Roller, Track, about


def drive_shapes(track: Track, groove: Groove, roller: Roller) -> dict[str, Shape]:
    """Each cam as one solid for each period, the generator with its bores, and the rollers."""
    shapes: dict[str, Shape] = {}
    angle = np.linspace(0, groove.lip, 17)
    for name, side in (("upper", 1), ("lower", -1)):
        for period in range(track.periods):
            places = 2 * math.pi / track.periods * (period + np.linspace(0, 1, 25))
            sections = [
                closed(
                    *[
                        cam_points(track, groove, side, way, np.full(17, t), np.full(17, share))
                        for way, share in ((angle, 0), (angle[::-1], 1))
                    ]
                )
                for t in places
            ]
            shapes[f"{name} cam {period + 1}"] = Lofted(sections)
    frame = track.generator(0.0)
    bore = roller.stem_radius + roller.bore_clearance / 2
    bores = []
    for k in range(track.rollers):
        radial, across, _ = (frame @ about(2, 2 * math.pi * k / track.rollers)).T
        outline = in_plane(
            [curve[:, ::2] + (0, track.radius) for curve in roller_outline(roller)], across, radial
        )
        shapes[f"roller {k + 1}"] = Revolved(outline, tuple(radial))
        hole = closed(
            *[[corner] for corner in ((0, 0), (bore, 0), (bore, track.radius), (0, track.radius))]
        )
        bores.append(
            Revolved(
                in_plane(
                    [curve + np.array([0, 0.5 * (track.radius - roller.length)]) for curve in hole],
                    across,
                    radial,
                ),
                tuple(radial),
            )
        )
    outer, inner = (
        math.hypot(track.radius - depth, bore) for depth in (roller.mouth, roller.length)
    )
    rims = [
        arc(
            (0, 0),
            radius,
            -way * math.asin(1.7 * bore / radius),
            way * math.asin(1.7 * bore / radius),
        )
        for radius, way in ((outer, 1), (inner, -1))
    ]
    shapes["generator"] = Revolved(
        in_plane(closed(*rims), frame[:, 0], frame[:, 2]), tuple(frame[:, 2]), cuts=bores
    )
    return shapes
