"""The fast path against `--solver scikit-fem`, on one case of each model at the quality draft.

Run: python benchmarks/twin.py [CASE...]
"""

import sys
import time

from fe.linalg import choice
from stressproof.inputs.sources import load_cases

CASES = (
    "compensator-roller",
    "compensator-ball",
    "compensator",
    "vm63",
    "wheel-rail",
    "tooth-k1",
    "pitch-gain",
    "pair-k1",
    "chain-real",
    "chain-head-3d",
    "worm-two-pairs",
    "srp-roller",
    "srp-drive",
)


def solve(name: str, solver: str) -> tuple[list[dict[str, float]], float]:
    """Each mesh's values, and the seconds for all."""
    (case,), start = load_cases([name]), time.perf_counter()
    with choice.using(solver):
        model = case.model.solver(case.parameters, case.materials)
        found = [model.sample(n).values for n in case.model.levels(case.parameters)["draft"]]
    return found, time.perf_counter() - start


if __name__ == "__main__":
    print("| Case | Largest difference | In | Time, twin over fast |")
    for name in sys.argv[1:] or CASES:
        (fast, seconds), (plain, slower) = solve(name, "fast"), solve(name, "scikit-fem")
        worst, key = max(
            (abs(other[key] - value) / (abs(value) or 1), key)
            for own, other in zip(fast, plain, strict=True)
            for key, value in own.items()
        )
        print(f"| {name} | {worst:.1e} | {key} | {slower / seconds:.1f} |", flush=True)
