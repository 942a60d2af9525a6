"""Interference fits: Lamé's rings in plane stress, DIN 7190, and the limits of ISO 286."""

from __future__ import annotations

from bisect import bisect_left

SMOOTHING = 0.4
"""DIN 7190-1:2017 takes this share of the two surfaces' Rz off the interference."""
# In µm, for diameters up to each of _STEPS in mm. They are not confirmed from the standard's text.
_STEPS = (3, 6, 10, 14, 18, 24, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250)
_GRADES = {
    5: (4, 5, 6, 8, 8, 9, 9, 11, 11, 13, 13, 15, 15, 18, 18, 18, 20, 20, 20),
    6: (6, 8, 9, 11, 11, 13, 13, 16, 16, 19, 19, 22, 22, 25, 25, 25, 29, 29, 29),
    7: (10, 12, 15, 18, 18, 21, 21, 25, 25, 30, 30, 35, 35, 40, 40, 40, 46, 46, 46),
    8: (14, 18, 22, 27, 27, 33, 33, 39, 39, 46, 46, 54, 54, 63, 63, 63, 72, 72, 72),
}
# The lower deviation of each shaft. The standard has no t, v or y in the smallest sizes.
_SHAFTS = {
    "j": (-2, -2, -2, -3, -3, -4, -4, -5, -5, -7, -7, -9, -9, -11, -11, -11, -13, -13, -13),
    "k": (0, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4),
    "m": (2, 4, 6, 7, 7, 8, 8, 9, 9, 11, 11, 13, 13, 15, 15, 15, 17, 17, 17),
    "n": (4, 8, 10, 12, 12, 15, 15, 17, 17, 20, 20, 23, 23, 27, 27, 27, 31, 31, 31),
    "p": (6, 12, 15, 18, 18, 22, 22, 26, 26, 32, 32, 37, 37, 43, 43, 43, 50, 50, 50),
    "r": (10, 15, 19, 23, 23, 28, 28, 34, 34, 41, 43, 51, 54, 63, 65, 68, 77, 80, 84),
    "s": (14, 19, 23, 28, 28, 35, 35, 43, 43, 53, 59, 71, 79, 92, 100, 108, 122, 130, 140),
    "t": (41, 48, 54, 66, 75, 91, 104, 122, 134, 146, 166, 180, 196),
    "u": (18, 23, 28, 33, 33, 41, 48, 60, 70, 87, 102, 124, 144, 170, 190, 210, 236, 258, 284),
    "v": (39, 47, 55, 68, 81, 102, 120, 146, 172, 202, 228, 252, 284, 310, 340),
    "x": (20, 28, 34, 40, 45, 54, 64, 80, 97, 122, 146, 178, 210, 248, 280, 310, 350, 385, 425),
    "y": (63, 75, 94, 114, 144, 174, 214, 254, 300, 340, 380, 425, 470, 520),
    "z": (26, 35, 42, 50, 60, 73, 88, 112, 136, 172, 210, 258, 310, 365, 415, 465, 520, 575, 640),
}
LARGEST_FIT = _STEPS[-1]
_CLEARANCE = "defgh"
_ON_A_HOLE_BASIS = [
    f"h{hole}/{letter}{shaft}"
    for letter in (*_SHAFTS, "js", *_CLEARANCE)
    for hole in (6, 7, 8)
    for shaft in (hole - 1, hole)
    if letter != "j" or shaft <= 6
]
_ON_A_SHAFT_BASIS = [f"{letter}{hole}/h{hole - 1}" for letter in "kmnprstuvxyz" for hole in (6, 7)]
FITS = (*_ON_A_HOLE_BASIS, *_ON_A_SHAFT_BASIS)
"""In lower case, as keys are."""


def iso_fit(name: str, diameter: float) -> tuple[float, float]:
    """The least and the most interference of one of FITS, in mm. A negative one is a clearance.

    Raises ValueError for a fit that never grips, or that the standard lacks in this size.
    """
    step = bisect_left(_STEPS, diameter)
    hole, shaft = name.split("/")
    hole_width, shaft_width = (_GRADES[int(side[-1])][step] for side in (hole, shaft))
    letter = shaft[:-1] if hole[0] == "h" else hole[0]
    if letter in _CLEARANCE:
        raise ValueError("is a clearance fit, which never grips: give a fit such as H7/p6")
    if letter == "js":
        lower = -shaft_width / 2
    elif letter == "k" and shaft[-1] == "8":
        lower = 0
    elif len(_STEPS) - step > len(_SHAFTS[letter]):
        raise ValueError(f"is not a fit of ISO 286 at {diameter:g} mm: choose another")
    else:
        lower = _SHAFTS[letter][step - len(_STEPS)]
    # On a shaft basis the standard moves the hole so that the fit is the same, except up to 3 mm.
    if hole[0] != "h" and step == 0:
        lower += hole_width - shaft_width
    return (lower - hole_width) / 1000, (lower + shaft_width) / 1000


def wall_factor(inner: float, outer: float) -> float:
    """(1 + Q²)/(1 − Q²): a ring's hoop stress at its loaded face, over the pressure."""
    return (outer**2 + inner**2) / (outer**2 - inner**2)


def pressure(
    interference: float,
    diameters: tuple[float, float, float],
    shaft: tuple[float, float],
    hub: tuple[float, float],
) -> float:
    """Lamé's, for equal lengths. `diameters` go from the bore outward, and each material is (E, ν)."""
    bore, seat, outside = diameters
    give = (wall_factor(seat, outside) + hub[1]) / hub[0] + (
        wall_factor(bore, seat) - shaft[1]
    ) / shaft[0]
    return interference / seat / give
