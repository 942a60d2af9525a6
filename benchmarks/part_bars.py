"""How often the bars of `part` hold the truth, on seeded parts in all four analyses.

    python benchmarks/part_bars.py [COUNT]

The truth is exact (Lamé's rings and spheres), or a plane or axisymmetric solution of the same
problem to a bar of 0.06 %. Every seventh part has a sharp corner, a clamp or a point load at its
peak, and must be called singular.
"""

import math
import sys
import tempfile

import gmsh
import numpy as np

import stressproof


def case(analysis, regions, supports, loads, peak, **geometry):
    """The tables of a case file, with one load and one quantity."""
    return {
        "model": "part",
        "large_deflection": False,  # The exact answers are those of linear theory.
        "analysis": analysis,
        "regions": regions,
        "supports": [{"on": name, "hold": hold} for name, hold in supports.items()],
        "loads": [loads],
        "quantities": {"peak": peak},
        **geometry,
    }


def shaft(rng, solid=False, sharp=False):
    """A shoulder in tension, and the same as a body of revolution."""
    large, radius = rng.uniform(12, 25), 0 if sharp else rng.uniform(0.4, 1.9)
    outline = [[0, -40], [large, -40], [large, 0], [10, 0, radius], [10, 40], [0, 40]]
    regions = {
        "foot": {"y": "min"},
        "end": {"y": "max"},
        "notch": {"radius": radius} if radius else {"y": 0},
    }
    load, peak = (
        {"on": "end", "pressure": -100},
        {"of": str(rng.choice(["max_principal", "von_mises"])), "on": "notch"},
    )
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
    force, peak = (
        [rng.uniform(0, 3000), rng.uniform(-500, 500), 0],
        {"of": "max_principal", "on": "hole"},
    )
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
    peak = {"of": "max_principal", "on": "bore"}
    return case(
        analysis,
        regions,
        {axis: axis for axis in axes},
        {"on": "bore", "pressure": 1},
        peak,
        geometry=build,
    ), hoop


def singular(rng, k):
    """A sharp shoulder, a clamp or a point load, with no value to be had."""
    if k % 4 < 2:
        return shaft(rng, solid=bool(k % 4), sharp=True)[0], None
    part = plate(rng, "solid" if k % 8 == 2 else "plane-stress")[0]
    part["quantities"] = {"peak": {"of": "von_mises", "on": "wall"}}
    if k % 4 == 3:
        part["regions"]["end"] = {"x": 60, "y": 12}
        part["quantities"] = {"peak": {"of": "von_mises"}}
    return part, None


def parts(count):
    """Each case with its truth: a number, a case to solve finely, or None."""
    rng = np.random.default_rng(1)
    analyses = ("plane-stress", "solid", "plane-strain", "axisymmetric")
    for k in range(count):
        analysis = analyses[k % 4]
        if k % 7 == 6:
            yield singular(rng, k // 7)
        elif k % 3 == 0:
            yield lame(rng, analysis)
        elif analysis == "axisymmetric" or (analysis == "solid" and k % 3 == 1):
            yield shaft(rng, analysis == "solid")
        else:
            yield plate(rng, analysis)


def peaks(cases, quality):
    """The results of some cases."""
    with tempfile.TemporaryDirectory() as out:
        return stressproof.run(cases, out=out, quality=quality, figures=False).cases


def main(count):
    """Print a line for each part, and the tally."""
    cases, truths = zip(*parts(count), strict=True)
    finer = iter(peaks([truth for truth in truths if isinstance(truth, dict)], "fine"))
    held, bars, wrong = [], [], 0
    for case, result, truth in zip(cases, peaks(cases, "standard"), truths, strict=True):
        truth = next(finer).quantities["peak"].value if isinstance(truth, dict) else truth
        found, seconds = result.quantities["peak"], sum(mesh.seconds for mesh in result.meshes)
        wrong += (found.value is None) != (truth is None)
        words = (
            "singular" if found.value is None else f"{found.value:.5g}, which should be singular"
        )
        if found.value and truth:
            held.append(abs(found.value - truth) <= found.uncertainty)
            bars.append(found.uncertainty / found.value)
            words = f"error {found.value / truth - 1:+.3%}, bar {bars[-1]:.3%}{'' if held[-1] else ' MISSED'}"
        print(
            f"{case['analysis']:13}{result.meshes[-1].unknowns:8} unknowns {seconds:5.1f} s  {words}"
        )
    print(f"{sum(held)} of {len(held)} bars hold. The median is {np.median(bars):.2%}.")
    print(f"{wrong} of {count} peaks are wrongly called singular or smooth.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 56)
