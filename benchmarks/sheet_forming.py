"""NAFEMS R0094, benchmark 3: a sheet is bent into a die by a round punch, and springs back.

Run: python benchmarks/sheet_forming.py [QUALITY]

The benchmark's tools are rigid, and these are of steel. Its geometry and its flow curve were not checked against the report.
"""

import sys
import time

from cases.part.solver import answer
from stressproof.inputs.sources import load_cases

MEASURED = {"formed": (19.6, 21.0), "released": (53.4, 55.8)}  # Degrees, between the legs.
YIELD, STRENGTH, EXPONENT, FRICTION = 194.0, 550.4, 0.223, 0.1342
AT_YIELD = (YIELD / STRENGTH) ** (1 / EXPONENT)
STRAINS = 0, 0.003, 0.008, 0.015, 0.03, 0.06, 0.12, 0.25, 0.5
SHEET = [[0, 0], [60, 0], [60, 1], [0, 1]]
DIE = [[0, -29], [25, -29, 25], [25, 0, 4], [62, 0], [62, -32], [0, -32]]
PUNCH = [[0, 1], [23.5, 1, 23.5], [23.5, 40], [0, 40]]
CASE = {
    "model": "part",
    "analysis": "plane-strain",
    "thickness": 30,
    "steps": ["formed", "released"],
    "plastic": True,
    "shape": [{"outline": one} for one in (SHEET, DIE, PUNCH)],
    "bodies": {"sheet": {"near": [10, 0.5]}, "punch": {"near": [5, 30]}},
    "materials": {
        "sheet": {
            "youngs_modulus": 70_500,
            "poisson_ratio": 0.342,
            "hardening": [[one, STRENGTH * (one + AT_YIELD) ** EXPONENT] for one in STRAINS],
            "hardening_rule": "isotropic",
        },
        "part": "steel",
        "punch": "steel",
    },
    "regions": {
        "middle": {"x": 0, "body": "sheet"},
        "top": {"y": 1, "body": "sheet"},
        "bottom": {"y": 0, "body": "sheet"},
        "tip": {"x": 60, "body": "sheet"},
        "bed": [{"y": -32}, {"x": 62}],
        "seat": [{"radius": 25}, {"radius": 4}, {"y": 0, "body": "part"}],
        "ram": [{"y": 40}, {"x": 0, "body": "punch"}],
        "nose": [{"radius": 23.5}, {"x": 23.5, "body": "punch"}],
    },
    "contacts": [
        {"between": ["top", "nose"], "friction": FRICTION},
        {"between": ["bottom", "seat"], "friction": FRICTION},
    ],
    "supports": [
        {"on": "middle", "hold": "normal", "symmetry": True},
        {"on": "bed", "hold": "xy"},
        {"on": "ram", "displacement": [0, -28.5], "case": "formed"},
        {"on": "ram", "displacement": [0, -3], "case": "released"},
    ],
    "quantities": {name: {"of": "rotation_z", "on": "tip", "case": name} for name in MEASURED},
}

if __name__ == "__main__":
    start = time.process_time()
    found = answer(load_cases([CASE])[0].description, *sys.argv[1:2] or ["draft"])
    for name, (least, most) in MEASURED.items():
        turn = found.estimates[name]
        if turn.value is None:
            raise SystemExit(f"{name}: {turn.reason}")
        print(
            f"{name}: {180 - 2 * turn.value:.1f} ± {2 * turn.error_bar:.1f}°, measured {least} to {most}°"
        )
    print(f"{time.process_time() - start:.0f} s")
