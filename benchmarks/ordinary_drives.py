"""Seeded worm gears and chain drives: none may fail, or be refused for a default.

python benchmarks/ordinary_drives.py chains|worms [seed] [quality] [count]
"""

import sys
import tempfile

import numpy as np

import stressproof
from cases.chains import CHAINS


def chain(random):
    """A standard chain, at a share of about its breaking load."""
    number = str(random.choice(list(CHAINS)))
    pitch = CHAINS[number][0]
    return {
        "chain": number,
        "teeth": int(np.exp(random.uniform(np.log(9), np.log(80)))),
        "tension": round(90 * pitch**2 / random.uniform(8, 60), 1),
        "tooth_form": str(random.choice(["gost", "ansi", "iso"])),
    }


def worm(random):
    """Of one to four starts, under a torque that gives an ordinary pressure."""
    starts = int(random.integers(1, 5))
    teeth = int(random.integers(28, 70))
    module = float(random.choice([1, 2, 2.5, 4, 5, 6.3, 8, 10]))
    factor = float(random.choice([8, 9, 10, 12.5, 16]))
    return {
        "module": module,
        "starts": starts,
        "ratio": teeth / starts,
        "diameter_factor": factor,
        "torque": round(module**3 * teeth**2 * factor * random.uniform(1e-4, 6e-4), 2),
        "speed": 1450,
        "allowed_wear": module / 10,
        "hob_oversize": float(random.choice([0, 0, 0.03])),
    }


def main(kind, seed="1", quality="standard", count="20"):
    """Print a line for each design."""
    model, design = {"chains": ("chain-drive", chain), "worms": ("worm-gear", worm)}[kind]
    random = np.random.default_rng(int(seed))
    for _ in range(int(count)):
        parameters = design(random)
        with tempfile.TemporaryDirectory() as folder:
            case = {"model": model, "parameters": parameters}
            try:
                (result,) = stressproof.run(
                    case, out=folder, quality=quality, figures=False, jobs=1
                ).cases
            except stressproof.InputError as error:
                print(*parameters.values(), "REFUSED", error, flush=True)
                continue
        bars = {
            name: f"{found.uncertainty / abs(found.value):.1%}" if found.value else "none"
            for name, found in result.quantities.items()
            if name
            in (
                "mean_pressure",
                "peak_pressure",
                "root_stress",
                "largest_roller_force",
                "rolling_loss",
            )
        }
        checks = {
            check.id: f"{check.deviation:+.1%}"
            for check in result.checks
            if check.deviation is not None and check.id in ("statics", "iso-14521", "hertz")
        }
        seconds = sum(mesh.seconds for mesh in result.meshes)
        failure = result.problems if result.status == "error" else []
        print(
            *parameters.values(), f"{seconds:.0f} s", *bars.values(), checks, *failure, flush=True
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
