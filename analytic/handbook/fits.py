"""Interference fits: Lamé's rings in plane stress, DIN 7190, and the limits of ISO 286."""

from __future__ import annotations

from bisect import bisect_left

SMOOTHING = 0.4
"""DIN 7190-1:2017 takes this share of the two surfaces' Rz off the interference."""
# In µm, for diameters up to each of _STEPS in mm. Only H7/s6 at 50 mm is confirmed.
_STEPS = (3, 6, 10, 14, 18, 24, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250)
_GRADES = {
    5: (4, 5, 6, 8, 8, 9, 9, 11, 11, 13, 13, 15, 15, 18, 18, 18, 20, 20, 20),
    6: (6, 8, 9, 11, 11, 13, 13, 16, 16, 19, 19, 22, 22, 25, 25, 25, 29, 29, 29),
    7: (10, 12, 15, 18, 18, 21, 21, 25, 25, 30, 30, 35, 35, 40, 40, 40, 46, 46, 46),
    8: (14, 18, 22, 27, 27, 33, 33, 39, 39, 46, 46, 54, 54, 63, 63, 63, 72, 72, 72),
}
_SHAFTS = {
    "p": (6, 12, 15, 18, 18, 22, 22, 26, 26, 32, 32, 37, 37, 43, 43, 43, 50, 50, 50),
    "r": (10, 15, 19, 23, 23, 28, 28, 34, 34, 41, 43, 51, 54, 63, 65, 68, 77, 80, 84),
    "s": (14, 19, 23, 28, 28, 35, 35, 43, 43, 53, 59, 71, 79, 92, 100, 108, 122, 130, 140),
    "u": (18, 23, 28, 33, 33, 41, 48, 60, 70, 87, 102, 124, 144, 170, 190, 210, 236, 258, 284),
    "x": (20, 28, 34, 40, 45, 54, 64, 80, 97, 122, 146, 178, 210, 248, 280, 310, 350, 385, 425),
}
LARGEST_FIT = _STEPS[-1]
FITS = tuple(
    f"h{hole}/{letter}{shaft}"
    for hole in (6, 7, 8)
    for letter in _SHAFTS
    for shaft in (hole - 1, hole)
)
"""In lower case, as keys are."""


def iso_fit(name: str, diameter: float) -> tuple[float, float]:
    """The least and the most interference of one of FITS, in mm."""
    step = bisect_left(_STEPS, diameter)
    lower = _SHAFTS[name[3]][step]
    return (lower - _GRADES[int(name[1])][step]) / 1000, (
        lower + _GRADES[int(name[4])][step]
    ) / 1000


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
