"""The gain of a transformed pitch as it is meant to be used, beside its rival: a larger module on the same centres.

Each pair is solved new, worn, with the largest fillet that fits, and with both. With a helix, it is
eq. (12)'s for that k, and the standard pair gets the same one.

Run: python benchmarks/pitch_in_service.py [spur] [helical]
"""

import math
import sys
import tempfile

import stressproof
from analytic import transformed_pitch as paper

MODULE, TEETH, WIDTH = 8, 18, 80
FEWER = 18, 16, 14, 12
"""The teeth that are left, z/k."""
WEAR = 1.6
FILL = 0.98  # Of the largest rounding that the rack's tip can have.
STANDARD_RATIO, REQUIRED_RATIO = 1.53, 1.5
ANGLE = math.radians(20)
CARE = {"tip_relief": 0.01, "relief_shape": "parabolic", "crowning": 0.002}


def full_fillet(k):
    """A rack whose straight flank ends at the working depth."""
    radius = FILL * (k * math.pi / 4 - math.tan(ANGLE)) / math.cos(ANGLE)
    return {"rack_tip_radius": radius, "dedendum": 1 + radius * (1 - math.sin(ANGLE))}


def stress(**parameters):
    """The pinion's root stress with its bar, or the cause for which the pair has none."""
    base = {"module": MODULE, "teeth": [TEETH] * 2, "face_width": WIDTH, "torque": 1440}
    with tempfile.TemporaryDirectory() as folder:
        case = {"model": "gear-pair", "parameters": base | parameters}
        try:
            (result,) = stressproof.run(case, out=folder, quality="draft", figures=False).cases
        except stressproof.InputError as error:
            return str(error)
    found = result.quantities.get("pinion_root_stress")
    return (
        f"{found.value:.1f} ± {found.uncertainty:.1f}" if found and found.value else result.problems
    )


def spur():
    """New, worn, filleted, and both."""
    for teeth in FEWER:
        k = TEETH / teeth
        designs = {"transformed": ({"pitch_factor": k}, full_fillet(k))}
        if k > 1:
            designs["rival"] = {"module": k * MODULE, "teeth": [teeth] * 2}, full_fillet(1)
        for name, (own, fillet) in designs.items():
            changes = {}, {"wear": WEAR}, fillet, fillet | {"wear": WEAR}
            print(
                f"{k:.3f}", name, *(stress(**own, **one) for one in changes), sep=" | ", flush=True
            )


def helical():
    """The transformed pair, and the standard one."""
    for teeth in FEWER[1:]:
        k = TEETH / teeth
        helix = math.degrees(
            paper.helix_angle_needed(WIDTH / MODULE, k, REQUIRED_RATIO, STANDARD_RATIO)
        )
        found = [stress(pitch_factor=own, helix_angle=helix, **CARE) for own in (k, 1)]
        print(f"{k:.3f}", f"{helix:.1f}°", *found, sep=" | ", flush=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or ("spur", "helical"):
        {"spur": spur, "helical": helical}[name]()
