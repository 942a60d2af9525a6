"""Ordinary solid parts, each a STEP file and a case file. A seed varies their sizes.

Run: python benchmarks/ordinary_parts.py FOLDER [SEED]
"""

import math
import sys
from pathlib import Path

import gmsh
import numpy as np

from geometry import session

occ = gmsh.model.occ


def box(*sizes):
    """From a corner, and three lengths."""
    return [(3, occ.addBox(*sizes))]


def cylinder(*sizes):
    """From a centre, an axis and a radius."""
    return [(3, occ.addCylinder(*sizes))]


def rounded(body, radius, *boxes):
    """A body with a fillet on each edge that lies in one of the boxes."""
    margin = np.repeat([-1e-3, 1e-3], 3)
    edges = [tag for one in boxes for _, tag in occ.getEntitiesInBoundingBox(*(one + margin), 1)]
    return occ.fillet([body[0][1]], edges, [radius])


def angle_bracket(k):
    """An L on a wall."""
    body = occ.fuse(box(0, 0, 0, 8, 60, 40), box(0, 0, 0, 70, 8, 40))[0]
    rounded(body, 5 * k, (8, 8, 0, 8, 8, 40))
    return f"""regions = {{ wall = {{ y = "max" }}, tip = {{ x = "max" }}, notch = {{ radius = {5 * k} }} }}
supports = [{{ on = "wall", hold = "xyz" }}]
loads = [{{ on = "tip", force = [0, -300, 100] }}]"""


def bolted_bracket(k):
    """A gusseted bracket that is held by two bolts, with a window in its web."""
    body = occ.fuse(box(0, 0, -30, 10, 70, 60), box(0, 0, -4, 90, 50, 8))[0]
    holes = [*cylinder(-1, 55, -18, 12, 0, 0, 4.5), *cylinder(-1, 55, 18, 12, 0, 0, 4.5)]
    occ.cut(body, [*holes, *cylinder(42, 25, -5, 0, 0, 10, 14 * k)])
    return f"""regions = {{ bolts = {{ radius = 4.5 }}, tip = {{ x = "max" }}, notch = {{ radius = {14 * k} }} }}
supports = [{{ on = "bolts", hold = "xyz" }}]
loads = [{{ on = "tip", force = [0, -1000, 0] }}]"""


def lever(k):
    """Two bosses and a web with a hole."""
    bosses = [*cylinder(0, 0, -10, 0, 0, 20, 20), *cylinder(120, 0, -8, 0, 0, 16, 14)]
    body = occ.fuse(box(0, -12, -4, 120, 24, 8), bosses)[0]
    bores = [*cylinder(0, 0, -11, 0, 0, 22, 10), *cylinder(120, 0, -11, 0, 0, 22, 7)]
    occ.cut(body, [*bores, *cylinder(45, 2, -5, 0, 0, 10, 5 * k)])
    return f"""regions = {{ hub = {{ radius = 10 }}, tip = {{ radius = 7 }}, notch = {{ radius = {5 * k} }} }}
supports = [{{ on = "hub", hold = "xyz" }}]
loads = [{{ on = "tip", bearing = [0, -800, 0] }}]"""


def crank(k):
    """An arm whose pin twists it."""
    body = occ.fuse(box(0, -16, 0, 90, 32, 14), cylinder(72, 0, 14, 0, 0, 35, 9))[0]
    rounded(body, 2 * k, (63, -9, 14, 81, 9, 14))
    return """regions = { wall = { x = "min" }, tip = { z = "max" }, notch = { near = [72, 9.6, 14.6] } }
supports = [{ on = "wall", hold = "xyz" }]
loads = [{ on = "tip", force = [200, 1000, 0] }]"""


def pillow_block(k):
    """A bearing's housing under a side load."""
    body = occ.fuse(box(-60, 0, 0, 120, 12, 30), box(-28, 0, 0, 56, 75, 30))[0]
    body = rounded(body, 6 * k, (-28, 12, 0, -28, 12, 30), (28, 12, 0, 28, 12, 30))
    bolts = [*cylinder(-48, -1, 15, 0, 14, 0, 5.5), *cylinder(48, -1, 15, 0, 14, 0, 5.5)]
    occ.cut(body, [*bolts, *cylinder(0, 46, -1, 0, 0, 32, 20)])
    return """regions = { base = { y = "min" }, tip = { radius = 20 }, notch = { radius = 20 } }
supports = [{ on = "base", hold = "xyz" }]
loads = [{ on = "tip", bearing = [5000, 8000, 0] }]"""


def gear_case(k):
    """A quarter of a case with rounded corners and a port, under pressure."""
    inside = rounded(box(-1, -1, 8, 43, 33, 60), 8 * k, (42, 32, 8, 42, 32, 68))
    body = occ.cut(box(0, 0, 0, 50, 40, 60), inside)[0]
    occ.cut(body, cylinder(40, 0, 38, 12, 0, 0, 9))
    return f"""supports = [{{ on = "a", hold = "x" }}, {{ on = "b", hold = "y" }}, {{ on = "lid", hold = "z" }}]
loads = [{{ on = "tip", pressure = 2 }}, {{ on = "wet", pressure = 2 }}]
[regions]
a = {{ x = 0 }}
b = {{ y = 0 }}
lid = {{ z = 60 }}
tip = {{ y = 32 }}
wet = [{{ x = 42 }}, {{ z = 8 }}, {{ radius = {8 * k} }}]
notch = {{ radius = 9 }}"""


def _stepped(k):
    body = occ.fuse(cylinder(-60, 0, 0, 60, 0, 0, 20), cylinder(0, 0, 0, 70, 0, 0, 15))[0]
    return rounded(body, 1.2 * k, (0, -15, -15, 0, 15, 15))


def stepped_shaft(k):
    """A shoulder in bending and torsion."""
    _stepped(k)
    return f"""regions = {{ wall = {{ x = "min" }}, tip = {{ x = "max" }}, notch = {{ radius = {1.2 * k} }} }}
supports = [{{ on = "wall", hold = "xyz" }}]
loads = [{{ on = "tip", force = [0, -2000, 0], moment = [150, 0, 0] }}]"""


def grooved_axle(k):
    """A hollow axle with a groove, which a wheel's bearing loads."""
    body = occ.fuse(cylinder(0, 0, 0, 0, 0, 90, 16), cylinder(0, 0, 90, 0, 0, 24, 13))[0]
    groove = [(3, occ.addTorus(0, 0, 40, 16, 1.5 * k))]
    occ.cut(body, [*groove, *cylinder(0, 0, -1, 0, 0, 120, 6)])
    return f"""regions = {{ wall = {{ z = "min" }}, tip = {{ radius = 13 }}, notch = {{ radius = {1.5 * k} }} }}
supports = [{{ on = "wall", hold = "xyz" }}]
loads = [{{ on = "tip", bearing = [3000, 0, 0] }}]"""


def keyed_shaft(k):
    """A keyseat's rounded floor in torsion."""
    ends = [*cylinder(35, 11, 0, 0, 8, 0, 4), *cylinder(65, 11, 0, 0, 8, 0, 4)]
    slot = rounded(occ.fuse(box(35, 11, -4, 30, 8, 8), ends)[0], 0.8 * k, (30, 11, -5, 70, 11, 5))
    occ.cut(cylinder(0, 0, 0, 100, 0, 0, 15), slot)
    return f"""regions = {{ wall = {{ x = "min" }}, tip = {{ x = "max" }}, notch = {{ radius = {0.8 * k} }} }}
supports = [{{ on = "wall", hold = "xyz" }}]
loads = [{{ on = "tip", moment = [200, 0, 0] }}]"""


def cross_drilled_shaft(k):
    """An oil hole in bending."""
    tilt = math.radians(10)
    hole = cylinder(50, -20, 0, 40 * math.sin(tilt), 40, 0, 2.5 * k)
    occ.cut(cylinder(0, 0, 0, 100, 0, 0, 15), hole)
    return f"""regions = {{ wall = {{ x = "min" }}, tip = {{ x = "max" }}, notch = {{ radius = {2.5 * k} }} }}
supports = [{{ on = "wall", hold = "xyz" }}]
loads = [{{ on = "tip", force = [0, -2000, 0] }}]"""


def clamped_flange(k):
    """A block that is pressed onto a slotted bed, with contact between them."""
    occ.cut(box(0, 0, 0, 60, 20, 16), cylinder(24, 10, -1, 0, 0, 18, 5 * k))
    box(0, 20, 0, 60, 10, 16)
    return f"""contacts = [{{ between = ["joint", "joint"] }}]
supports = [{{ on = "bed", hold = "y" }}, {{ on = "a", hold = "x" }}, {{ on = "b", hold = "z" }}]
loads = [{{ on = "tip", pressure = 20 }}]
[regions]
bed = {{ y = 0 }}
a = {{ x = 0 }}
b = {{ z = 0 }}
joint = {{ y = 20 }}
tip = {{ y = 30 }}
notch = {{ radius = {5 * k} }}"""


PARTS = (
    angle_bracket,
    bolted_bracket,
    lever,
    crank,
    pillow_block,
    gear_case,
    stepped_shaft,
    grooved_axle,
    keyed_shaft,
    cross_drilled_shaft,
    clamped_flange,
)
_QUANTITIES = """
[quantities]
peak = { of = "von_mises", on = "notch" }
sag = { of = "displacement", on = "tip" }
"""


def write(folder: Path, seed: int = 0) -> list[Path]:
    """The case files. With seed 0, each notch has its drawn radius."""
    random = np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for part in PARTS:
        path = folder / f"{part.__name__.replace('_', '-')}.toml"
        with session.model():
            text = part(round(random.uniform(0.75, 1.2), 2) if seed else 1)
            occ.synchronize()
            gmsh.write(str(path.with_suffix(".step")))
        path.write_text(f'model = "part"\ngeometry = "{path.stem}.step"\n{text}{_QUANTITIES}')
        paths.append(path)
    return paths


if __name__ == "__main__":
    write(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0)
