"""Time and memory of whole commands.

Run: python benchmarks/commands.py [--suite]
"""

import sys
import tempfile

from timing import command

QUICK = ("--help", "calc compensator", "calc srp-drive", "calc pair-k1")
CASES = "compensator-ball compensator-roller compensator-roller-crowned srp-roller srp-roller-plastic srp-drive srp-drive-rounded tooth-k1 pair-k1 pair-k2-helical chain-real chain-head-3d worm-two-pairs"

if __name__ == "__main__":
    lines = (
        ["run", "run --quality draft"]
        if "--suite" in sys.argv
        else [*QUICK, *(f"run {name} --no-figures" for name in CASES.split())]
    )
    for line in lines:
        with tempfile.TemporaryDirectory() as out:
            seconds, gigabytes = command(*line.split(), *["--out", out] * line.startswith("run"))
        print(f"| `{line}` | {seconds:.2f} s | {gigabytes:.2f} GB |", flush=True)
