"""How often the error bars of linearised stresses hold, on sections whose resultants statics gives.

The sections lie at re-entrant corners, clamps, holes and bonds, in plane, axisymmetric and solid
parts. A solid has no Poisson effect, so that each line across it carries the same resultant.

Run: python benchmarks/sections.py [count] [seed]
"""

import math
import sys
import tempfile
from pathlib import Path

import gmsh
import numpy as np

import stressproof
from geometry import session

KINDS = ("corner", "clamp", "hole", "bond", "slanted")


def case(outline, line, analysis, load, **more) -> dict:
    """A part that is held at its left end, with the membrane and bending stress across a line."""
    is_solid = analysis == "solid"
    ends = [[*end, 1.0] if is_solid else list(end) for end in line]
    return {
        "model": "part",
        "large_deflection": False,  # The statics is that of the shape at rest.
        "analysis": analysis,
        "shape": {"outline": outline, "thickness": 2},
        "regions": {"wall": {"x": "min"}, "end": {"x": "max"}},
        "supports": [{"on": "wall", "hold": "all"}],
        "loads": [{"on": "end", "force": [*load, 0]}],
        "materials": {"part": {"youngs_modulus": 2e5, "poisson_ratio": 0.0 if is_solid else 0.3}},
        "quantities": {
            take: {"of": "stress_xx", "along": ends, "take": take}
            for take in ("membrane", "bending")
        },
        **more,
    }


def section(kind: str, rng: np.random.Generator, analysis: str, folder: Path) -> tuple[dict, dict]:
    """A case, and the values that statics gives."""
    height, length, flange = rng.uniform(6, 14), rng.uniform(20, 50), rng.uniform(5, 15)
    pull, push = rng.uniform(200, 900), rng.uniform(50, 200)
    top = height / 2
    beam = [[0, -top], [length, -top], [length, top], [0, top]]
    line = [(0, -top), (0, top)]
    exact = {"membrane": pull / (2 * height), "bending": 3 * push * length / height**2}
    if kind == "corner":
        below, above = top + rng.uniform(2, 12), top + rng.uniform(2, 12)
        tee = [*beam, [0, above], [-flange, above], [-flange, -below], [0, -below]]
        return case(tee, line, analysis, (pull, push)), exact
    if kind == "clamp":
        return case(beam, line, analysis, (pull, push)), exact
    if kind == "slanted":  # A tapered bar under its own weight, cut where no mesh line runs.
        at, taper = rng.uniform(0.2, 0.7) * length, rng.uniform(0.3, 0.8)
        wedge = [[0, -top], [length, -top * taper], [length, top * taper], [0, top]]
        half = top * (1 - (1 - taper) * at / length)
        weight = 2 * (length - at) * (half + top * taper) * 8e-9 * 1e8
        found = case(wedge, [(at, -half), (at, half)], analysis, (pull, push), gravity=[1e5, 0, 0])
        found["materials"]["part"]["density"] = 8000
        bending = 3 * push * (length - at) / (2 * half) ** 2
        return found, {"membrane": (pull + weight) / (4 * half), "bending": bending}
    if kind == "hole":
        return _hole(rng, analysis)
    with session.model():
        occ = gmsh.model.occ
        for x, width in ((-flange, flange), (0, length)):
            if analysis == "solid":
                occ.addBox(x, -top, 0, width, height, 2)
            else:
                occ.addRectangle(x, -top, 0, width, height)
        occ.synchronize()
        gmsh.write(str(path := folder / f"bond-{rng.integers(10**9)}.brep"))
    found = case(beam, line, analysis, (pull, push), geometry=path, thickness=2)
    del found["shape"]
    found["bodies"] = {"soft": {"near": [length / 2, 0, 1 if analysis == "solid" else 0]}}
    found["materials"]["soft"] = found["materials"]["part"] | {"youngs_modulus": 2e4}
    return found, exact


def _hole(rng: np.random.Generator, analysis: str) -> tuple[dict, dict]:
    """A quarter of a plate, with a pressure in a small hole."""
    radius, width, pressure = 10 ** rng.uniform(-1, 0.5), rng.uniform(10, 30), rng.uniform(10, 100)
    outline = [[0, radius], [radius, radius, radius], [radius, 0], [width, 0], [width, width], [0, width]]  # fmt: skip
    found = case(outline, [(0, radius), (0, width)], analysis, (0, 0))
    found["regions"] = {"x": {"x": 0}, "y": {"y": 0}, "hole": {"radius": radius}}
    if analysis == "solid":
        found["regions"]["z"] = {"z": 0}
    found["supports"] = [{"on": name, "hold": name} for name in found["regions"] if name != "hole"]
    found["loads"] = [{"on": "hole", "pressure": pressure}]
    del found["quantities"]["bending"]
    return found, {"membrane": pressure * radius / (width - radius)}


def main(count: int = 40, seed: int = 2) -> None:
    """Print a line for each section, and the tally."""
    rng = np.random.default_rng(seed)
    analyses = ("plane-stress", "plane-strain", "plane-stress", "solid")
    held, bars = [], []
    with tempfile.TemporaryDirectory() as folder:
        drawn = [section(KINDS[k % 5], rng, analyses[k % 4], Path(folder)) for k in range(count)]
        results = stressproof.run([one for one, _ in drawn], out=folder, figures=False)
    for k, ((one, exact), result) in enumerate(zip(drawn, results.cases, strict=True)):
        for take, right in exact.items():
            found = result.quantities[take]
            error = math.inf if found.value is None else found.value / right - 1
            bars.append((found.uncertainty or 0.0) / right)
            held.append(abs(error) <= bars[-1])
            print(f"{KINDS[k % 5]:8}{one['analysis']:13}{take:9} error {error:+.3%}, bar {bars[-1]:.3%}", "" if held[-1] else "MISSED")  # fmt: skip
    print(f"{sum(held)} of {len(held)} bars hold. The median is {np.median(bars):.2%}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
