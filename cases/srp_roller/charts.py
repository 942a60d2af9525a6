"""The figures of Sazonov et al., drawn from their formulas."""

from __future__ import annotations

import math

from analytic import spherical_roller as paper
from cases.figures import Chart, Series, series
from cases.srp import Transmission


def paper_charts(p: Transmission, stresses: list[Series], radii: list[Series]) -> list[Chart]:
    """The paper's figures 3 and 4, with FE's points."""
    drive = p.drive
    allowable = paper.allowable_contact_stress(p.yield_strength)
    torques = [p.torque * (step / 60) ** 2 for step in range(1, 61)]
    third = [
        series(
            "σ_H, eq. (6)",
            torques,
            [paper.steel_contact_stress(drive, torque) for torque in torques],
        ),
        series("[σ_H]", (0, p.torque), [allowable] * 2, "dashed"),
        series(
            "τ_s, eq. (10)",
            torques,
            [
                paper.neck_shear(
                    paper.normal_force(drive, torque), p.roller_radius, p.neck_reduction
                )
                for torque in torques
            ],
        ),
        series("[τ_s]", (0, p.torque), [paper.allowable_shear(p.yield_strength)] * 2, "dashed"),
    ]
    iterated = [
        (torque, radius)
        for torque in torques
        if math.isfinite(radius := paper.iterated_roller_radius(drive, torque, allowable))
    ]
    fourth = [
        series(
            "Eq. (14) corrected",
            torques,
            [paper.least_roller_radius(drive, torque, allowable) for torque in torques],
        ),
        series(
            "Iterated with K_p",
            [torque for torque, _ in iterated],
            [radius for _, radius in iterated],
            "dashed",
        ),
    ]
    return [
        Chart(
            "figure-3",
            "Stress against torque",
            "Torque, N·m",
            "Stress, MPa",
            third + stresses,
        ),
        Chart(
            "figure-4",
            "The least roller radius",
            "Torque, N·m",
            "r_s, mm",
            fourth + radii,
        ),
    ]
