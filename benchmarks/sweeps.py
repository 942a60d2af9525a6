"""A sweep's throughput with a second process, and its memory with ten times the points.

Run: python benchmarks/sweeps.py
"""

import tempfile

from timing import command


def sweep(points: int, jobs: int) -> tuple[float, float]:
    """Seconds and GB, with an empty cache."""
    with tempfile.TemporaryDirectory() as out:
        return command(
            "sweep",
            "compensator-roller",
            "--vary",
            f"load=50:5000:{points}:log",
            "--jobs",
            str(jobs),
            "--no-figures",
            "--out",
            out,
        )


if __name__ == "__main__":
    one, two, many = sweep(60, 1), sweep(60, 2), sweep(600, 2)
    print(
        f"60 points: {one[0]:.1f} s in one process, {two[0]:.1f} s in two: {one[0] / two[0]:.2f} times the throughput"
    )
    print(
        f"600 points: {many[1]:.3f} GB against {two[1]:.3f} GB for 60: {many[1] / two[1]:.2f} times the memory"
    )
