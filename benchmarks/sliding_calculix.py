"""Finite sliding beside CalculiX, on the same mesh: a snap hook in plane strain, and a clip in 3D.

python benchmarks/sliding_calculix.py [hook] [clip]
"""

import re
import resource
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import numpy as np
from sliding_parts import clip, plain

from cases import BUILT_IN
from cases.part.adapt.contact_path import along_the_path
from cases.part.adapt.load_cases import solve_cases
from cases.part.adapt.meshes import Mesher
from cases.part.adapt.sizes import present
from cases.part.for_export import for_export
from cases.part.meshed_part import MeshedPart
from cases.part.theory.choice import Theory
from stressproof.exports.deck import deck
from stressproof.inputs.sources import load_cases


def hook():
    """The built-in one. CalculiX would give a sheet in plane stress its real width."""
    case = tomllib.loads((BUILT_IN / "snap-hook.toml").read_text()) | {"analysis": "plane-strain"}
    return case, "root", 0, 0, 50


def solid_clip():
    """The rod is pushed half way, where it still spreads the arm."""
    case = plain({"model": "part", **clip(np.random.default_rng(3), "solid")})
    case["supports"][1]["displacement"][1] *= 0.5
    case["quantities"] = {"force": {"of": "reaction_y", "on": "middle", "case": "push"}}
    return case, "middle", 1, 2, 240


def by_calculix(text, region, axis, increments):
    """The last reaction on a region, and the seconds of CPU."""
    printing = f"*NODE PRINT, NSET=N_PART_{region.upper()}, TOTALS=ONLY\nRF\n*END STEP"
    text = re.sub(r"(?<=\*STATIC\n).*", f"{1 / increments}, 1, 1e-5, {1 / increments}", text)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.inp").write_text(text.replace("*END STEP", printing))
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        subprocess.run(["ccx", "case"], cwd=folder, capture_output=True, timeout=1800, check=False)
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        share, forces = re.findall(r"time\s+(\S+)\s+(.+)", Path(folder, "case.dat").read_text())[-1]
    assert float(share) == 1, f"CalculiX stopped at {share} of the step"
    return float(forces.split()[axis]), seconds


def compare(case, region, axis, refinements, increments):
    """On a mesh that has been refined so many times along the path.

    CalculiX keeps the normals from the start of each increment, so its error goes as their length. With these `increments` it is about 2 % or less.
    """
    part = load_cases([case])[0].description
    meshes, theories = Mesher(part, 30_000), {one: Theory(0.01, True) for one in part.cases or [""]}
    mesh = meshes.for_sliding()
    for left in range(refinements, -1, -1):
        meshed, start = MeshedPart(part, mesh), time.process_time()
        (fields,) = solve_cases(meshed, theories, 0).values()
        mesh = meshes.finer(mesh, along_the_path(fields, present(mesh))) if left else mesh
    own, seconds = fields.reactions[region][axis], time.process_time() - start
    print(f"{meshed.mesh.points.size} unknowns: {own:.5g} N in {seconds:.2f} s", flush=True)
    other, theirs = by_calculix(
        deck(for_export(fields.solved, True), "sliding"), region, axis, increments
    )
    print(
        f"CalculiX: {other:.5g} N ({100 * (other / own - 1):+.1f} %) in {theirs / seconds:.1f} times as long"
    )


if __name__ == "__main__":
    for name in sys.argv[1:] or ["hook", "clip"]:
        compare(*{"hook": hook, "clip": solid_clip}[name]())
