"""stressproof against CalculiX: the same mesh, two threads each, from the mesh to the stresses.

Install the peer: sudo apt-get install calculix-ccx
Run: python benchmarks/calculix.py [CASE...]
"""

import os
import pickle
import shutil
import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import ccx

from stressproof.execution.worker import Worker
from stressproof.exports.deck import Settings, deck
from stressproof.inputs.sources import load_cases

# Each case's mesh densities. The last is timed; a finer one gives the converged answer.
CASES = {
    "compensator-ball": ((4, 7), 11),
    "srp-roller": ((2, 3), 6),
    "compensator-roller": ((8, 18), 32),
    "tooth-k1": ((9,), 24),
}
# CalculiX gets the quickest of these that comes within 1 %. One that falls behind the best is stopped.
CANDIDATES = (
    Settings(0.5, reduced_integration=True),
    Settings(2, reduced_integration=True),
    Settings(20, reduced_integration=True, contact_type="MORTAR"),
    Settings(0.1, reduced_integration=True),
    Settings(10, reduced_integration=True),
    Settings(2),
)


def compare(name: str) -> None:
    """Print one row of the table."""
    (case,), (densities, finest) = load_cases([name]), CASES[name]
    solver = case.model.solver(case.parameters, case.materials)
    sample = [solver.sample(n) for n in densities][-1]
    solution = next(iter(sample.solutions.values()))
    quantity = "peak_pressure" if solution.patches else "root_stress"
    converged = solver.sample(finest).values[quantity]
    bodies = {
        key: replace(state.body, solid=replace(state.body.solid), loads=state.loads)
        for key, state in solution.bodies.items()
    }
    contacts = [
        replace(p.contact, slave=bodies[p.contact.slave.name], master=bodies[p.contact.master.name])
        for p in solution.patches
    ]
    with closing(Worker()) as worker:
        problem = pickle.dumps((list(bodies.values()), contacts, solution.forces))
        seconds, gigabytes = worker.call(
            "timing:mesh_to_stresses", problem, time_limit=3600, threads=2
        )
    best = None
    for settings in CANDIDATES if solution.patches else (Settings(),):
        with tempfile.TemporaryDirectory() as folder:
            run = ccx.run_ccx(
                deck(solution, name, settings),
                Path(folder),
                time_limit=best[0].seconds if best else 900,
            )
        value = run and getattr(ccx, quantity)(run, solution)
        print(
            f"  {settings}: "
            + (f"{run.seconds:.1f} s, {value:.5g}" if run else "failed, or slower"),
            file=sys.stderr,
        )
        if (
            run
            and abs(value / converged - 1) <= 0.01
            and (not best or run.seconds < best[0].seconds)
        ):
            best = run, value, settings
    if not best:
        print(f"| {name} | no setting of CalculiX came within 1 % of {converged:.5g} |")
        return
    run, value, settings = best
    linear = "SPOOLES" if "spooles" in run.log else "not SPOOLES"
    print(
        f"| {name} | {solution.unknowns:,} | {seconds:.2f} s, {gigabytes:.2f} GB | {run.seconds:.1f} s, {run.gigabytes:.2f} GB | {run.seconds / seconds:.0f} "
        f"| {sample.values[quantity]:.5g} | {value:.5g} | {converged:.5g} | {settings if solution.patches else 'linear'}, {linear} |",
        flush=True,
    )


if __name__ == "__main__":
    if not shutil.which("ccx"):
        sys.exit("CalculiX is missing: sudo apt-get install calculix-ccx")
    os.environ["PYTHONPATH"] = str(Path(__file__).parent)
    print(
        "| Case | Unknowns | stressproof | CalculiX | Ratio | stressproof, MPa | CalculiX, MPa | Converged | CalculiX's settings |"
    )
    for name in sys.argv[1:] or CASES:
        compare(name)
