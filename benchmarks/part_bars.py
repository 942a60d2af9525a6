"""How often the bars of `part` hold the truth, on seeded parts in all four analyses.

    python benchmarks/part_bars.py [COUNT] [SEED]

The truth is exact (Lamé's rings, spheres and fits), or a solution at `fine`: of the same part, or of the
section that a solid stands for. Every seventh part has a sharp corner, a clamp or a point load at its
peak, and must be called singular. Five of the ordinary solids are added to the count.
"""

import math
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import gmsh
import numpy as np
import ordinary_parts

import stressproof

_ORDINARY = "angle-bracket", "bolted-bracket", "lever", "pillow-block", "gear-case"


def case(analysis, regions, supports, loads, quantities, **geometry):
    """The tables of a case file, with one load."""
    if analysis != "solid":
        quantities = {name: flat(quantity) for name, quantity in quantities.items()}
    return {
        "model": "part",
        "large_deflection": False,  # The exact answers are those of linear theory.
        "analysis": analysis,
        "regions": regions,
        "supports": [{"on": name, "hold": hold} for name, hold in supports.items()],
        "loads": [loads] if loads else [],
        "quantities": quantities,
        **geometry,
    }


def flat(quantity):
    """The same quantity, with its places in the plane."""
    places = {
        key: np.array(quantity[key])[..., :2].tolist() for key in ("at", "along") if key in quantity
    }
    return quantity | places


def shaft(rng, solid=False, sharp=False):
    """A shoulder in tension, and the same as a body of revolution."""
    large, radius = rng.uniform(12, 25), 0 if sharp else rng.uniform(0.4, 1.9)
    outline = [[0, -40], [large, -40], [large, 0], [10, 0, radius], [10, 40], [0, 40]]
    regions = {
        "foot": {"y": "min"},
        "end": {"y": "max"},
        "notch": {"radius": radius} if radius else {"y": 0},
    }
    load = {"on": "end", "pressure": -100}
    peak = {"peak": {"of": str(rng.choice(["max_principal", "von_mises"])), "on": "notch"}}
    if not sharp:
        peak |= {
            "displacement": {"of": "displacement_y", "on": "end", "take": "mean"},
            "point": {"of": "stress_yy", "at": [rng.uniform(3, 9), 3, 0]},
            "line": {"of": "von_mises", "along": [[0, 3, 0], [10, 3, 0]]},
        }
    round_part = case(
        "axisymmetric", regions, {"foot": "y"}, load, peak, shape={"outline": outline}
    )

    def quarter():
        occ = gmsh.model.occ
        sector = (
            occ.addCylinder(0, -40, 0, 0, 40, 0, large),
            occ.addCylinder(0, 0, 0, 0, 40, 0, 10 + radius),
        )
        body, _ = occ.fuse([(3, sector[0])], [(3, sector[1])])
        if radius:
            torus = [(3, occ.addTorus(0, 0, 0, 10 + radius, radius))]
            occ.rotate(torus, 0, 0, 0, 1, 0, 0, math.pi / 2)
            occ.translate(torus, 0, radius, 0)
            tube, _ = occ.cut(
                [(3, occ.addCylinder(0, radius, 0, 0, 50, 0, 30))],
                [(3, occ.addCylinder(0, 0, 0, 0, 60, 0, 10))],
            )
            body, _ = occ.cut(body, torus + tube)
        occ.intersect(body, [(3, occ.addBox(0, -50, 0, 50, 100, 50))])

    if not solid:
        return round_part, round_part
    cuts = {"a": {"x": 0}, "b": {"z": 0}}
    return case(
        "solid", regions | cuts, {"foot": "y", "a": "x", "b": "z"}, load, peak, geometry=quarter
    ), round_part


def plate(rng, analysis):
    """A cantilever with a hole. The solid is held on both flat faces, which makes it plane strain."""
    radius = rng.uniform(1, 5)
    shape = {
        "outline": [[0, -12], [60, -12], [60, 12], [0, 12]],
        "holes": [[rng.uniform(15, 40), rng.uniform(-5, 5), radius]],
        "thickness": 3,
    }
    regions = {"wall": {"x": 0}, "end": {"x": 60}, "hole": {"radius": radius}}
    force = [rng.uniform(0, 3000), rng.uniform(-500, 500), 0]
    peak = {
        "peak": {"of": "max_principal", "on": "hole"},
        "displacement": {"of": "displacement", "on": "end"},
        "point": {"of": "von_mises", "at": [rng.uniform(15, 45), 12, 1.5]},
        "line": {"of": "stress_xx", "along": [[8, -12, 1.5], [8, 12, 1.5]]},
    }
    plane = case(
        "plane-strain" if analysis == "solid" else analysis,
        regions,
        {"wall": "xy"},
        {"on": "end", "force": force},
        peak,
        shape=shape,
    )
    if analysis != "solid":
        return plane, plane
    flats = {"flats": [{"z": 0}, {"z": 3}]}
    return case(
        "solid",
        regions | flats,
        {"wall": "xyz", "flats": "z"},
        plane["loads"][0],
        peak,
        shape=shape,
    ), plane


def lame(rng, analysis):
    """A quarter of a thick ring, or of a hollow sphere, under a pressure of 1."""
    outer, sphere = rng.uniform(12, 50), analysis in ("solid", "axisymmetric")

    def build():
        occ = gmsh.model.occ
        if analysis == "solid":
            octants = [occ.addSphere(0, 0, 0, r, angle1=0, angle3=math.pi / 2) for r in (outer, 10)]
            occ.cut([(3, octants[0])], [(3, octants[1])])
            return
        ring, _ = occ.cut(
            [(2, occ.addDisk(0, 0, 0, outer, outer))], [(2, occ.addDisk(0, 0, 0, 10, 10))]
        )
        occ.intersect(ring, [(2, occ.addRectangle(0, 0, 0, 60, 60))])

    axes, ratio = "xyz" if analysis == "solid" else "xy", outer / 10
    regions = {"bore": {"radius": 10}} | {axis: {axis: 0} for axis in axes}
    hoop = (ratio**3 + 2) / (2 * (ratio**3 - 1)) if sphere else (ratio**2 + 1) / (ratio**2 - 1)
    power = 3 if sphere else 2
    middle = rng.uniform(10, outer)
    nu = 0.3 / 0.7 if analysis == "plane-strain" else 0.3
    modulus = 210_000 / (1 - 0.09) if analysis == "plane-strain" else 210_000
    truths = {
        "peak": hoop,
        "displacement": 10 * (hoop * (1 - nu * sphere) + nu) / modulus,
        "point": (1 + (outer / middle) ** power / (power - 1)) / (ratio**power - 1),
    }
    peak = {
        "peak": {"of": "max_principal", "on": "bore"},
        "displacement": {"of": "displacement", "on": "bore", "take": "mean"},
        "point": {"of": "stress_yy", "at": [middle, 0, 0]},
    }
    return case(
        analysis,
        regions,
        {axis: axis for axis in axes},
        {"on": "bore", "pressure": 1},
        peak,
        geometry=build,
    ), truths


def pressed(rng, analysis):
    """A round nose on a block. In a solid, a quarter of two rings with an interference."""
    if analysis == "solid":
        return fit(rng)
    radius = rng.uniform(5, 20)
    nose = [[0, 0], [radius, 0, radius], [radius, 2 * radius], [0, 2 * radius]]
    regions = {"axis": {"x": 0}, "foot": {"y": "min"}, "top": {"y": "max"}}
    regions |= {"nose": {"radius": radius}, "flat": {"y": 0, "body": "block"}}
    quantities = {
        "contact": {"of": "contact_pressure", "on": "nose"},
        "displacement": {"of": "displacement_y", "on": "top", "take": "mean"},
    }
    part = case(
        analysis,
        regions,
        {"axis": "x", "foot": "y"},
        {"on": "top", "pressure": rng.uniform(2, 10)},
        quantities,
        shape=[{"outline": nose}, {"outline": [[0, -30], [40, -30], [40, 0], [0, 0]]}],
        bodies={"block": {"near": [5, -5]}},
        contacts=[{"between": ["nose", "flat"]}],
    )
    return part, part


def fit(rng):
    """Lamé's pressure between two rings of one material, in plane strain."""
    bore, outer, overlap = rng.uniform(5, 15), rng.uniform(25, 40), 0.01

    def build():
        occ = gmsh.model.occ
        for radii in ((20, bore), (outer, 20)):
            solids = [occ.addCylinder(0, 0, 0, 0, 0, 6, r, angle=math.pi / 2) for r in radii]
            occ.cut([(3, solids[0])], [(3, solids[1])])

    regions = {"x": {"x": 0}, "y": {"y": 0}, "z": [{"z": 0}, {"z": 6}], "seat": {"radius": 20}}
    quantities = {"contact": {"of": "contact_pressure", "on": "seat"}}
    contacts = [{"between": ["seat", "seat"], "interference": overlap}]
    supports = {axis: axis for axis in "xyz"}
    part = case("solid", regions, supports, None, quantities, geometry=build, contacts=contacts)
    give = (outer**2 + 400) / (outer**2 - 400) + (400 + bore**2) / (400 - bore**2)
    return part, {"contact": 210_000 / (1 - 0.09) * overlap / 20 / give}


def turned(rng):
    """A whole shaft under a bearing load, which is solved on its section."""
    radius = rng.uniform(0.5, 3)
    outline = [[0, 0], [80, 0], [80, 10], [40, 10, radius], [40, 15], [0, 15]]
    regions = {"foot": {"x": 0}, "seat": {"radius": 10, "x": [60, 80]}, "notch": {"radius": radius}}
    quantities = {
        "peak": {"of": "von_mises", "on": "notch"},
        "displacement": {"of": "displacement", "on": "seat"},
        "point": {"of": "stress_xx", "at": [rng.uniform(45, 58), 6, 8]},
    }
    load = {"on": "seat", "bearing": [0, rng.uniform(500, 2000), 500]}
    shape = {"outline": outline, "revolve": "x"}
    part = case("solid", regions, {"foot": "xyz"}, load, quantities, shape=shape)
    return part, part


def singular(rng, k):
    """A sharp shoulder, a clamp or a point load, with no value to be had."""
    if k % 4 < 2:
        return shaft(rng, solid=bool(k % 4), sharp=True)[0], {"peak": None}
    part = plate(rng, "solid" if k % 8 == 2 else "plane-stress")[0]
    part["quantities"] = {"peak": {"of": "von_mises", "on": "wall"}}
    if k % 4 == 3:
        part["regions"]["end"] = {"x": 60, "y": 12}
        part["quantities"] = {"peak": {"of": "von_mises"}}
    return part, {"peak": None}


def parts(count, seed, folder):
    """Each case with its truth: numbers by name, or a case to solve finely."""
    rng = np.random.default_rng(seed)
    analyses = ("plane-stress", "solid", "plane-strain", "solid", "axisymmetric", "solid")
    for k in range(count):
        analysis = analyses[k % len(analyses)]
        if k % 7 == 6:
            yield singular(rng, k // 7)
        elif k % 5 == 0:
            yield lame(rng, analysis)
        elif k % 5 == 1:
            yield pressed(rng, analysis)
        elif analysis == "axisymmetric" or (analysis == "solid" and k % 5 == 2):
            yield shaft(rng, analysis == "solid")
        elif analysis == "solid" and k % 10 == 3:
            yield turned(rng)
        else:
            yield plate(rng, analysis)
    yield from (
        (path, path) for path in ordinary_parts.write(folder, seed) if path.stem in _ORDINARY
    )


def solved(cases, quality):
    """The results of some cases."""
    with tempfile.TemporaryDirectory() as out:
        return stressproof.run(cases, out=out, quality=quality, figures=False).cases


def is_a_case(truth):
    """Whether a truth is yet to be solved."""
    return isinstance(truth, Path) or "model" in truth


def main(count=63, seed=1):
    """Print a line for each value, and the tally."""
    with tempfile.TemporaryDirectory() as folder:
        cases, truths = zip(*parts(count, seed, Path(folder)), strict=True)
        finer = iter(solved(list(filter(is_a_case, truths)), "fine"))
        results = solved(cases, "standard")
    held = defaultdict(list)
    wrong = solids = 0
    for case, result, truth in zip(cases, results, truths, strict=True):
        analysis = "solid" if isinstance(case, Path) else case["analysis"]
        if is_a_case(truth):
            truth = {name: one.value for name, one in next(finer).quantities.items()}
        print(f"{result.name}, {analysis}:", *result.problems)
        solids += analysis == "solid" and None not in truth.values()
        for name, right in truth.items():
            found = result.quantities.get(name, stressproof.Estimate(value=None, uncertainty=None))
            wrong += (found.value is None) != (right is None)
            if found.value is None or right is None:
                print(f"  {name}: {found.value}, and the truth is {right}")
                continue
            holds = abs(found.value - right) <= found.uncertainty
            kind = "displacement" if name == "sag" else name
            for group in ("all", kind, "in solids" if analysis == "solid" else "in the plane"):
                held[group].append(holds)
            error, bar = found.value / right - 1, found.uncertainty / abs(right)
            print(f"  {name}: error {error:+.3%}, bar {bar:.3%}{'' if holds else ' MISSED'}")
    for group, outcomes in held.items():
        print(f"{group}: {sum(outcomes)} of {len(outcomes)} bars hold")
    print(f"{solids} parts with values are solids. {wrong} values are wrongly there or missing.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
