"""Thin parts of a size of 200 mm, each with a displacement, a peak and a frequency. Their loads leave them linear.

Run: python benchmarks/thin_parts.py FOLDER
"""

import math
import sys
from pathlib import Path

import gmsh
import numpy as np
import tomlkit
from ordinary_parts import box, cylinder, occ

from geometry import session

SIZE = 200.0


def folded(path, radius, wall, length):
    """A sheet along z, whose middle follows a `path` in x and y. Its bends have this inner radius."""
    path = np.array(path, float)
    along = np.diff(path, axis=0) / np.linalg.norm(np.diff(path, axis=0), axis=1)[:, None]
    left = along[:, ::-1] * (-1, 1)

    def side(offset):
        places = [path[0] + offset * left[0]]
        for k, corner in enumerate(path[1:-1]):
            turn = math.atan2(left[k] @ along[k + 1], along[k] @ along[k + 1])
            middle = math.copysign(radius + wall / 2, turn)
            centre = corner - middle * math.tan(turn / 2) * along[k] + middle * left[k]
            places += [centre + (offset - middle) * left[k], centre, centre + (offset - middle) * left[k + 1]]  # fmt: skip
        tags = [occ.addPoint(*place, 0) for place in [*places, path[-1] + offset * left[-1]]]
        curves = [occ.addLine(*tags[:2])]
        for k in range(1, len(tags) - 1, 3):
            curves += [occ.addCircleArc(*tags[k : k + 3]), occ.addLine(*tags[k + 2 : k + 4])]
        return tags, curves

    (one, curves), (other, more) = side(wall / 2), side(-wall / 2)
    ends = [occ.addLine(one[k], other[k]) for k in (0, -1)]
    face = occ.addPlaneSurface([occ.addCurveLoop([*curves, ends[1], *more[::-1], ends[0]])])
    return [one for one in occ.extrude([(2, face)], 0, 0, length) if one[0] == 3]


def _tables(held, loaded, peak, load):
    regions = {"held": held, "loaded": loaded, "notch": peak}
    return {"regions": regions, "loads": [{"on": "loaded", **load}]}


def bracket(wall):
    """A bent sheet, whose peak is in its bend."""
    folded([(0, 120), (0, 0), (SIZE, 0)], 2 * wall, wall, 80)
    return _tables({"y": "max"}, {"x": "max"}, {"radius": 2 * wall}, {"force": [0, -0.02 * wall**4, 0]})  # fmt: skip


def channel(wall):
    """A folded channel with a hole in its web, as a cantilever."""
    body = folded([(30, 30), (0, 30), (0, -30), (30, -30)], 1.5 * wall, wall, SIZE)
    occ.cut(body, cylinder(-5, 8, 60, 10, 0, 0, 9))
    return _tables({"z": 0}, {"z": "max"}, {"radius": 9}, {"force": [0, 5 * wall**3, 0]})


def zed(wall):
    """A Z section with a hole in its web, bent askew."""
    body = folded([(-35, 30), (0, 30), (0, -30), (35, -30)], wall, wall, SIZE)
    occ.cut(body, cylinder(-5, 0, 80, 10, 0, 0, 12))
    return _tables({"z": 0}, {"z": "max"}, {"radius": 12}, {"force": [0, 5 * wall**3, 0]})


def panel(wall):
    """A flat plate with a hole, as a cantilever."""
    occ.cut(box(0, 0, 0, SIZE, 100, wall), cylinder(60, 50, -1, 0, 0, wall + 2, 15))
    return _tables({"x": 0}, {"x": "max"}, {"radius": 15}, {"force": [0, 0, 0.02 * wall**4]})


def frame(wall):
    """Two tubes in a T, with a hole across the post."""
    outer = [*cylinder(0, 0, 0, 0, SIZE, 0, 15), *cylinder(0, 160, 0, 120, 0, 0, 11)]
    inner = [*cylinder(0, -1, 0, 0, SIZE + 2, 0, 15 - wall), *cylinder(0, 160, 0, 121, 0, 0, 11 - wall)]  # fmt: skip
    occ.cut(occ.fuse(outer[:1], outer[1:])[0], [*inner, *cylinder(0, 60, 0, -20, 0, 0, 4)])
    return _tables({"y": 0}, {"x": "max"}, {"radius": 4}, {"force": [0, -5 * wall**3, 0]})


def cover(wall):
    """A tray with two ribs and an opening. It is held by its rim, and pressed on its lid."""
    body = occ.cut(box(0, 0, 0, SIZE, 120, 20), box(wall, wall, 0, SIZE - 2 * wall, 120 - 2 * wall, 20 - wall))[0]  # fmt: skip
    ribs = [one for x in (60, 140) for one in box(x, 0, 8, wall, 120, 12)]
    occ.cut(occ.fuse(body, ribs)[0], cylinder(100, 60, 0, 0, 0, 21, 12))
    return _tables({"z": 0}, {"z": "max"}, {"radius": 12}, {"pressure": 2e-4 * wall**4})


def vessel(wall):
    """A shell with a nozzle, whose end is pulled, and with an opening beside it."""
    outer = [*cylinder(0, 0, 0, 0, 0, SIZE, 60), *cylinder(0, 0, 120, 0, 100, 0, 20)]
    inner = [*cylinder(0, 0, -1, 0, 0, SIZE + 2, 60 - wall), *cylinder(0, 0, 120, 0, 101, 0, 20 - wall)]  # fmt: skip
    occ.cut(occ.fuse(outer[:1], outer[1:])[0], [*inner, *cylinder(0, 0, 60, 0, 70, 0, 10)])
    return _tables([{"z": 0}, {"z": "max"}], {"y": "max"}, {"radius": 10}, {"force": [0, 20 * wall**3, 0]})  # fmt: skip


def roof(wall):
    """A quarter of a tube with a hole, as a cantilever."""
    outer, inner = (occ.addCylinder(0, 0, 0, 0, 0, SIZE, radius, angle=math.pi / 2) for radius in (80, 80 - wall))  # fmt: skip
    occ.cut([(3, outer)], [(3, inner), *cylinder(0, 0, 70, 70, 70, 0, 12)])
    return _tables({"z": 0}, {"z": "max"}, {"radius": 12}, {"force": [wall**3, wall**3, 0]})


SLENDERNESS = {zed: 50, bracket: 100, cover: 125, channel: 200, frame: 200, vessel: 250, roof: 400, panel: 500}  # fmt: skip
"""The size of each part, over its wall."""


def case_of(name, folder, slenderness=None):
    """The case of a part, whose STEP file is written into a folder."""
    build = next(one for one in SLENDERNESS if one.__name__ == name)
    slenderness = slenderness or SLENDERNESS[build]
    path = folder / f"{name}-{slenderness:g}.step"
    with session.model():
        tables = build(SIZE / slenderness)
        occ.synchronize()
        gmsh.write(str(path))
    quantities = {
        "travel": {"of": "displacement", "on": "loaded", "take": "mean"},
        "peak": {"of": "von_mises", "on": "notch"},
        "frequency": {"of": "frequency"},
    }
    held = [{"on": "held", "hold": "xyz"}]
    return {"model": "part", "geometry": str(path), "supports": held, "quantities": quantities} | tables  # fmt: skip


def write(folder, *names):
    """The paths of the case files. A name such as `panel:50` has a slenderness of its own."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for given in names or [one.__name__ for one in SLENDERNESS]:
        name, *slenderness = given.split(":")
        case = case_of(name, folder, *map(float, slenderness))
        paths.append(Path(case["geometry"]).with_suffix(".toml"))
        paths[-1].write_text(tomlkit.dumps(case))
    return paths


if __name__ == "__main__":
    print(*write(Path(sys.argv[1]).resolve()), sep="\n")
