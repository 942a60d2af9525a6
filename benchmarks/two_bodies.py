"""`two-bodies` against exact Hertz theory, on seeded pairs: convex and concave, at any angle.

python benchmarks/two_bodies.py [COUNT]
"""

import sys
import tempfile

import numpy as np

import stressproof


def pair(seed):
    """Two bodies whose patch is 1 to 3 % of the smallest radius. Every other pair is skew."""
    rng = np.random.default_rng(seed)
    first = rng.uniform(5, 15, 2)
    second = [rng.choice([1, -1]) * rng.uniform(1.3, 5) * first.max() for _ in range(2)]
    angle = rng.uniform(0, 90) if seed % 2 else 0
    case = {
        "model": "two-bodies",
        "parameters": {
            "first_radii": list(first),
            "second_radii": second,
            "angle": angle,
            "load": 1,
        },
    }
    major = stressproof.calc(case).formulas[1].value
    case["parameters"]["load"] = (rng.uniform(0.01, 0.03) * first.min() / major) ** 3
    return case


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as out:
        cases = stressproof.run(
            map(pair, range(int(sys.argv[1]) if sys.argv[1:] else 40)), out=out, figures=False
        ).cases
    for name in ("hertz-pressure", "hertz-major", "hertz-minor"):
        errors, bars = np.array(
            [(abs(case.check(name).deviation), case.check(name).error_bar) for case in cases]
        ).T
        print(
            f"{name}: worst {errors.max():.2%}; bars {np.median(bars):.2%} median, {bars.max():.2%} largest; {(errors <= bars).sum()} of {len(cases)} hold"
        )
    seconds = [sum(mesh.seconds for mesh in case.meshes) for case in cases]
    print(
        f"Median time: {np.median(seconds[::2]):.1f} s aligned, {np.median(seconds[1::2]):.1f} s skew"
    )
