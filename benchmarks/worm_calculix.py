"""One position of the paper's worm gear, against CalculiX's own contact on the exported deck.

CalculiX has only the mesh to resolve the lines with, so the load is six times the paper's.

python benchmarks/worm_calculix.py [density] [power in kW]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from ccx import run_ccx, travel

from cases.worm_gear.model import CLEAR
from stressproof.exports.deck import Settings, deck
from stressproof.inputs.sources import load_cases


def main(density="6", power="21"):
    """Both root stresses are read at the same nodes."""
    (case,) = load_cases(["worm-gear"], {"power": float(power)})
    pair = case.parameters.pair
    solution = case.model.solver(case.parameters, case.materials).sample(int(density)).welded
    worm, wheel = solution.bodies.values()
    mesh = wheel.body.solid.mesh
    nodes = np.concatenate([mesh.nodes(name) for name in mesh.regions if name.startswith("root")])
    nodes = nodes[np.abs(mesh.points[nodes, 2]) <= pair.width / 2 - CLEAR * pair.module]
    with tempfile.TemporaryDirectory() as folder:
        run = run_ccx(deck(solution, "worm", Settings()), Path(folder), threads=1, time_limit=1500)
        if run is None:
            sys.exit(Path(folder, "job.log").read_text()[-1500:])
    theirs = np.array([run.stress[len(worm.body.points) + node] for node in nodes])
    for name, stress, lag in (
        ("stressproof", wheel.stress[nodes], solution.travel["lag"]),
        ("CalculiX", theirs, travel(run, solution)["lag"]),
    ):
        print(
            f"{name}: {np.linalg.eigvalsh(stress).max():.2f} MPa, {1000 * lag * pair.wheel_radius:.3f} µm"
        )
    print(f"{solution.unknowns:,} unknowns, {run.seconds:.0f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
