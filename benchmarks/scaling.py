"""Time and memory from about 50,000 to about 500,000 unknowns, on two threads.

Run: python benchmarks/scaling.py
"""

import math
import os
from contextlib import closing
from pathlib import Path

from stressproof.execution.worker import Worker

# A case, the density that finds its patch, and the two that are timed.
FAMILIES = (
    ("tooth-k1", 4, 23, 75),
    ("compensator-roller-plain", 3, 5, 12),
    ("compensator-ball", 7, 8, 20),
)

if __name__ == "__main__":
    os.environ["PYTHONPATH"] = str(Path(__file__).parent)
    for name, first, *densities in FAMILIES:
        rows = []
        for density in densities:
            with closing(Worker()) as worker:
                rows.append(
                    worker.call("timing:one_mesh", name, first, density, time_limit=3600, threads=2)
                )
        cells = " | ".join(
            f"{unknowns:,}: {seconds:.1f} s, {gigabytes:.1f} GB"
            for unknowns, seconds, gigabytes in rows
        )
        (few, quick, _), (many, slow, _) = rows
        tenfold = (slow / quick) ** (1 / math.log10(many / few))
        print(f"| {name} | {cells} | {tenfold:.0f} times for ten times the unknowns |", flush=True)
