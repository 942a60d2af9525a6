"""What `find` costs beside one solve, and whether its error bar holds the input that gave the goal.

Run: python benchmarks/find.py [SEED]
"""

import statistics
import sys
import tempfile
import time

import numpy as np

import stressproof

PROBLEMS = [
    ("compensator-roller", "load", 50, 5000, "peak_pressure"),
    ("compensator-ball", "load", 20, 200, "peak_pressure"),
    ("shaft-shoulder", "radius", 0.4, 4, "stress_concentration"),
    ("tooth-k1", "module", 4, 12, "root_stress"),
    ("hub-fit", "interference", 0.02, 0.1, "mean_pressure"),
    ("lug", "width", 35, 70, "peak_stress"),
    ("wheel-rail", "load", 20_000, 150_000, "peak_pressure"),
    ("chain-real", "load", 2000, 12_000, "flank_pressure"),
    ("pair-k1", "torque", 400, 3000, "pitch_pressure"),
    ("clamped-plate", "t", 4, 16, "sag"),
]


def timed(function, *arguments, **options):
    """Seconds and results, in one process with an empty cache."""
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        results = function(*arguments, out=out, jobs=1, figures=False, **options)
        return time.perf_counter() - start, results


if __name__ == "__main__":
    random = np.random.default_rng(int(sys.argv[1]) if sys.argv[1:] else 0)
    ratios = []
    print("| Case | Input | Found | One solve, s | find, s | Ratio |")
    for case, key, low, high, name in PROBLEMS:
        hidden = low * (high / low) ** random.uniform(0.1, 0.9)
        once, run = timed(stressproof.run, case, overrides={key: hidden})
        goal = {name: run.cases[0].quantities[name].value}
        search, results = timed(stressproof.find, case, vary={key: [low, high]}, until=goal)
        found = results.found
        ratios.append(search / once)
        print(
            f"| {case} | {key} = {hidden:.5g} | {found.value:.5g} ± {found.uncertainty:.2g} "
            f"| {once:.1f} | {search:.1f} | {ratios[-1]:.1f} |",
            flush=True,
        )
    print(f"Median ratio: {statistics.median(ratios):.1f}")
