"""Whole commands, now and at the last release, in alternate runs.

Run: python benchmarks/release.py [TURNS] [CASE...]
     python benchmarks/release.py TURNS parts [SEED]

The second times all the ordinary solid parts.
"""

import compileall
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ordinary_parts

RELEASE = "90c48c9"
ROOT = Path(__file__).parents[1]
CASES = "compensator-roller", "compensator-ball", "tooth-k1", "srp-roller", "helical", "srp-drive"
HELICAL = """# ISO/TR 6336-30, example 1.
model = "gear-pair"
[parameters]
module = 8
teeth = [17, 103]
helix_angle = 15.8
profile_shift = [0.1178, -0.0275]
face_width = 100
centre_distance = 500
tip_diameter = [159.66, 872.35]
dedendum = 1.4
rack_tip_radius = 0.39
torque = 9000
"""


def seconds(code: Path, case: str, folder: Path) -> float:
    """One run of the code in a checkout, with no figures."""
    command = [sys.executable, "-m", "stressproof", "run", case, "--no-figures", "--out", folder]
    start = time.perf_counter()
    done = subprocess.run(
        command, cwd=code, env={**os.environ, "PYTHONPATH": str(code)}, capture_output=True
    )
    if done.returncode > 1:
        raise SystemExit(done.stderr.decode())
    return time.perf_counter() - start


if __name__ == "__main__":
    turns = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        old, helical = folder / "release", folder / "helical.toml"
        subprocess.run(["git", "clone", "-q", "-n", ROOT, old], check=True)
        subprocess.run(["git", "-C", old, "checkout", "-q", RELEASE], check=True)
        for code in (old, ROOT):  # As an installation would be.
            compileall.compile_dir(code, rx=re.compile(r"[/\\]\."), quiet=1)
        helical.write_text(HELICAL)
        cases = sys.argv[2:] or CASES
        if cases[0] == "parts":
            seed = int(cases[1]) if cases[1:] else 3
            cases = [str(path) for path in ordinary_parts.write(folder / "parts", seed)]
        print("| Case | Release, s | Now, s | Ratio |")
        ratios = []
        for case in cases:
            given = str(helical) if case == "helical" else case
            times = [
                [seconds(code, given, folder / "out") for code in (old, ROOT)] for _ in range(turns)
            ]
            before, now = map(statistics.median, zip(*times, strict=True))
            ratios.append(before / now)
            print(
                f"| {Path(case).stem} | {before:.1f} | {now:.1f} | {ratios[-1]:.2f} |", flush=True
            )
        print(f"The median ratio is {statistics.median(ratios):.2f}.")
