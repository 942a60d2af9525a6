"""stressproof against CalculiX: the same mesh, two cores each, from the mesh to the stresses.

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

from fe.solution import Solution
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
REPEATS = 7


def run_deck(solution: Solution, settings: Settings, time_limit: float = 900) -> ccx.Run | None:
    """CalculiX on the solution's mesh."""
    with tempfile.TemporaryDirectory() as folder:
        return ccx.run_ccx(deck(solution, "peer", settings), Path(folder), time_limit=time_limit)


def run_ours(solution: Solution) -> tuple[float, float]:
    """Seconds and GB for the same mesh, in a fresh process that is given no part of the solution."""
    bodies = {
        key: replace(state.body, solid=replace(state.body.solid), loads=state.loads)
        for key, state in solution.bodies.items()
    }
    contacts = [
        replace(p.contact, slave=bodies[p.contact.slave.name], master=bodies[p.contact.master.name])
        for p in solution.patches
    ]
    problem = pickle.dumps((list(bodies.values()), contacts, solution.forces))
    with closing(Worker()) as worker:
        return worker.call("timing:mesh_to_stresses", problem, time_limit=3600, threads=2)


def quickest(solution: Solution, quantity: str, converged: float) -> Settings | None:
    """CalculiX's quickest settings that come within 1 % of the converged answer."""
    best, seconds = None, 900.0
    for settings in CANDIDATES if solution.patches else (Settings(),):
        run = run_deck(solution, settings, seconds)
        value = run and getattr(ccx, quantity)(run, solution)
        outcome = f"{run.seconds:.1f} s, {value:.5g}" if run else "failed, or slower"
        print(f"  {settings}: {outcome}", file=sys.stderr)
        if run and abs(value / converged - 1) <= 0.01 and run.seconds < seconds:
            best, seconds = settings, run.seconds
    return best


def compare(name: str) -> None:
    """Print one row of the table. The programs take turns, and each is given its median time."""
    (case,), (densities, finest) = load_cases([name]), CASES[name]
    solver = case.model.solver(case.parameters, case.materials)
    sample = [solver.sample(n) for n in densities][-1]
    solution = next(iter(sample.solutions.values()))
    quantity = "peak_pressure" if solution.patches else "root_stress"
    converged = solver.sample(finest).values[quantity]
    settings = quickest(solution, quantity, converged)
    if not settings:
        print(f"| {name} | no setting of CalculiX came within 1 % of {converged:.5g} |")
        return
    ours, runs = zip(
        *[(run_ours(solution), run_deck(solution, settings)) for _ in range(REPEATS)], strict=True
    )
    seconds, gigabytes = sorted(ours)[REPEATS // 2]
    run = sorted(runs, key=lambda run: run.seconds)[REPEATS // 2]
    ratios = " ".join(f"{run.seconds / own:.1f}" for (own, _), run in zip(ours, runs, strict=True))
    linear = "SPOOLES" if "spooles" in run.log else "not SPOOLES"
    print(
        f"| {name} | {solution.unknowns:,} | {seconds:.2f} s, {gigabytes:.2f} GB | {run.seconds:.2f} s, {run.gigabytes:.2f} GB | {run.seconds / seconds:.1f} ({ratios}) "
        f"| {sample.values[quantity]:.5g} | {getattr(ccx, quantity)(run, solution):.5g} | {converged:.5g} | {settings if solution.patches else 'linear'}, {linear} |",
        flush=True,
    )


if __name__ == "__main__":
    if not shutil.which("ccx"):
        sys.exit("CalculiX is missing: sudo apt-get install calculix-ccx")
    # Both programs get the same two cores. Children inherit this.
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    os.environ["PYTHONPATH"] = str(Path(__file__).parent)
    print(
        "| Case | Unknowns | stressproof | CalculiX | Ratio | stressproof, MPa | CalculiX, MPa | Converged | CalculiX's settings |"
    )
    for name in sys.argv[1:] or CASES:
        compare(name)
