"""Whole commands for plane and round handbook cases, from blunt to the sharp ends of the fits' ranges.

Run: python benchmarks/handbook_speed.py [TURNS]
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

from timing import command

LOADINGS = {
    "plate-notches": ("tension", "bending"),
    "plate-shoulder": ("tension", "bending"),
    "shaft-shoulder": ("tension", "bending", "torsion"),
    "shaft-groove": ("tension", "bending", "torsion"),
}


def cases():
    """A built-in case, and what is changed in it."""
    for radius in (0.3, 10):
        yield (
            "shaft-shoulder",
            f"shape=plate-hole loading=tension large=30 small=30 radius={radius}",
        )
    for shape, loadings in LOADINGS.items():
        for loading in loadings:
            for radius in (0.1, 2):
                yield (
                    "shaft-shoulder",
                    f"shape={shape} loading={loading} large=30 small=20 radius={radius}",
                )
    for changes in ("", "shaft_length=20", "shaft_bore=30", "length=60 shaft_length=150"):
        yield "hub-fit", changes
    for radius in (0.5, 2, 5):
        yield "hub-fit", f"edge_radius={radius}"
    for clearance in (0, 0.02, 0.5):
        yield "lug", f"clearance={clearance}"


if __name__ == "__main__":
    turns = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    print("| Case | Changes | Command, s | Of that, solving | Unknowns |")
    for name, changes in cases():
        settings = [word for change in changes.split() for word in ("--set", change)]
        with tempfile.TemporaryDirectory() as out:
            line = "run", name, *settings, "--no-figures", "--out", out
            seconds = statistics.median(command(*line)[0] for _ in range(turns))
            meshes = json.loads(Path(out, "results.json").read_text())["cases"][0]["meshes"]
        solving, sizes = (
            sum(mesh["seconds"] for mesh in meshes),
            [mesh["unknowns"] for mesh in meshes],
        )
        print(f"| {name} | {changes} | {seconds:.1f} | {solving:.1f} | {sizes} |", flush=True)
