"""A sketch's rounded outline, checked, and built in gmsh."""

from __future__ import annotations

import math
from itertools import combinations, pairwise

import numpy as np

from geometry.errors import Impossible
from geometry.freeform.sources import Sketch
from geometry.mesh import Floats

_SAME = 1e-9  # Of the sketch's size. Points as near as this are one.
_ARC_POINTS = 17  # Enough to tell whether an arc crosses another curve. An odd number has a middle.


def curves(sketch: Sketch) -> list[Floats]:
    """Lines as two points and arcs as many, end to end."""
    rows = np.array(sketch.outline, float).reshape(-1, 3)
    same = _SAME * float(np.ptp(rows[:, :2], axis=0).max()) if len(rows) else 0.0
    rows = _without_repeats(rows, same)
    if len(rows) < 3:
        raise Impossible("[shape] outline", "needs at least three different corners")
    corners = [
        _corner(rows[k - 1, :2], row, rows[(k + 1) % len(rows), :2]) for k, row in enumerate(rows)
    ]
    found = []
    for k, corner in enumerate(corners):
        after = (k + 1) % len(rows)
        side = rows[after, :2] - rows[k, :2]
        left = corners[after][0] - corner[-1]
        if len(corner) > 1:
            found.append(corner)
        if np.linalg.norm(left) <= same:
            continue
        if left @ side < 0:
            length = float(np.linalg.norm(side))
            raise Impossible(
                "[shape] outline",
                f"the rounding needs {length + np.linalg.norm(left):.4g} mm of the side from "
                f"{_place(rows[k])} to {_place(rows[after])}, which is {length:.4g} mm long: "
                "make the radius smaller",
            )
        found.append(np.array([corner[-1], corners[after][0]]))
    radii = rows[:, "yx".index(sketch.axis)] if sketch.axis else np.zeros(1)
    if radii.min() < -same and radii.max() > same:
        raise Impossible(
            "[shape] outline", f"crosses the axis {sketch.axis}: draw the half on one side of it"
        )
    _check_clear(np.vstack([curve[:-1] for curve in found]), sketch)
    return found


def _without_repeats(rows: Floats, same: float) -> Floats:
    """A corner that is listed twice in a row, as to close the outline, counts once and keeps its radius."""
    is_new = np.linalg.norm(rows[:, :2] - np.roll(rows[:, :2], 1, axis=0), axis=1) > same
    kept = rows[is_new]
    for row, k in zip(rows, np.cumsum(is_new) - 1, strict=True):
        if row[2] and len(kept):
            if kept[k, 2] not in (0, row[2]):
                raise Impossible(
                    "[shape] outline", f"the corner {_place(row)} has two radii: list it once"
                )
            kept[k, 2] = row[2]
    return kept


def _place(row: Floats) -> str:
    return f"({row[0]:.6g}, {row[1]:.6g})"


def _cross(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def _corner(before: Floats, row: Floats, after: Floats) -> Floats:
    """The corner itself, or points along its rounding."""
    point = row[:2]
    radius = row[2]
    if radius < 0:
        raise Impossible("[shape] outline", f"the radius at {_place(row)} must be 0 or more")
    into, out = (side / np.linalg.norm(side) for side in (point - before, after - point))
    turn = math.atan2(_cross(into, out), into @ out)
    if not radius or abs(turn) < _SAME:
        return point[None]
    start = point - into * radius * math.tan(abs(turn) / 2)
    inward = np.array([-into[1], into[0]]) * math.copysign(radius, turn)
    angles = np.linspace(0, abs(turn), _ARC_POINTS)[:, None]
    return np.asarray(start + radius * into * np.sin(angles) + inward * (1 - np.cos(angles)))


def _check_clear(ring: Floats, sketch: Sketch) -> None:
    """The outline must not cross itself, and each hole must lie clear inside it."""
    sides = np.roll(ring, -1, axis=0) - ring
    left = _cross(sides[:, None], ring - ring[:, None])
    straddles = left * np.roll(left, -1, axis=1) < -((_SAME * np.ptp(ring) ** 2) ** 2)
    if (crossed := np.argwhere(straddles & straddles.T)).size:
        raise Impossible(
            "[shape] outline",
            f"crosses itself after {_place(ring[crossed[0, 0]])}: list the corners in order round the part",
        )
    if abs(_cross(ring, sides).sum()) <= _SAME * np.ptp(ring) ** 2:
        raise Impossible("[shape] outline", "encloses no area: its corners lie on one line")
    _require_no_touching(ring, sides)
    for hole in np.array(sketch.holes, float).reshape(-1, 3):
        arms = ring - hole[:2]
        along = np.clip(-(arms * sides).sum(axis=1) / (sides**2).sum(axis=1), 0, 1)
        room = np.linalg.norm(arms + along[:, None] * sides, axis=1).min()
        winding = np.arctan2(_cross(arms, sides), (arms * (arms + sides)).sum(axis=1)).sum()
        if abs(winding) < math.pi or not 0 < hole[2] < room:
            raise Impossible(
                "[shape] holes",
                f"the hole at {_place(hole)} must lie inside the outline, with a radius over 0 and "
                f"under {room:.4g} mm. Draw a notch as rounded corners of the outline",
            )
    for first, second in combinations(sketch.holes, 2):
        if math.dist(first[:2], second[:2]) <= first[2] + second[2]:
            raise Impossible(
                "[shape] holes", f"the hole at {_place(np.array(first))} meets another: part them"
            )


def _require_no_touching(ring: Floats, sides: Floats) -> None:
    """No point of the outline may lie on a side that it does not end."""
    for k, point in enumerate(ring):
        arms = ring - point
        along = np.clip(-(arms * sides).sum(axis=1) / (sides**2).sum(axis=1), 0, 1)
        apart = np.linalg.norm(arms + along[:, None] * sides, axis=1)
        apart[[k - 1, k]] = np.inf
        if apart.min() <= _SAME * np.ptp(ring, axis=0).max():
            raise Impossible(
                "[shape] outline",
                f"touches itself at {_place(point)}, where the part would have no width: move that corner",
            )


def build(sketch: Sketch) -> None:
    """Add it to gmsh's current model."""
    import gmsh

    occ = gmsh.model.occ
    pieces = curves(sketch)
    starts = [occ.addPoint(*curve[0], 0) for curve in pieces]
    edges = []
    for curve, (start, end) in zip(pieces, pairwise([*starts, starts[0]]), strict=True):
        if len(curve) == 2:
            edges.append(occ.addLine(start, end))
        else:
            middle = occ.addPoint(*curve[len(curve) // 2], 0)
            edges.append(occ.addCircleArc(start, middle, end, center=False))
    face = [(2, occ.addPlaneSurface([occ.addCurveLoop(edges)]))]
    if sketch.holes:
        face, _ = occ.cut(face, [(2, occ.addDisk(x, y, 0, r, r)) for x, y, r in sketch.holes])
    if sketch.depth:
        occ.extrude(face, 0, 0, sketch.depth)
    elif sketch.axis:
        occ.revolve(face, 0, 0, 0, *np.eye(3)["xy".index(sketch.axis)], 2 * math.pi)
