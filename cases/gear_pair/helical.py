"""A spur or helical pair in 3D, meshed anew along the contact lines of each position."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from cases.figures import View
from cases.gear_pair.position import Engaged, Position, contact_ratios
from cases.gear_pair.spur import Spur
from cases.readings import Profile
from cases.sample import elastic
from fe.body import Body, Contact, Turn
from fe.contact import solve
from fe.curves import peak
from fe.patch import Patch
from fe.probe import surface_stress
from fe.solid import Solid
from fe.solution import BodyState
from fe.types import Floats, Mask
from geometry.gear_solid import Line, gear_solid
from geometry.grading import spaced
from geometry.part import Part

_INNER = 0.8


class Helical(Spur):
    """A pair of teeth is named by its roll at mid-face, which may lie off the path."""

    def cycle(self) -> list[list[float]]:
        """Five even positions, one with a line through the pitch point, and the ends of each phase."""
        if not self.pair.slope:
            return super().cycle()
        start, end = self._span()
        margin = 0.01 * self.spacing
        leads = [self.pair.pitch_roll + k * self.spacing / 5 for k in range(5)]
        ends = [start - margin, end + margin]
        leads = ends + [
            lead
            for k, lead in enumerate(leads)
            if not k
            or all(
                abs(math.remainder(lead - other, self.spacing)) > 0.1 * self.spacing
                for other in ends
            )
        ]
        positions = [
            [
                float(roll)
                for roll in lead + self.spacing * np.arange(-8, 9)
                if start + margin < roll < end - margin
            ]
            for lead in leads
        ]
        # A line that has barely entered cannot carry the whole torque.
        return sorted(
            rolls
            for rolls in positions
            if sum(np.ptp(self._extent(roll)) for roll in rolls)
            > 0.1 * min(self.p.face_width, np.ptp(self.pair.path) / self.pair.slope)
        )

    def solve(self, rolls: Sequence[float], n: int) -> Position:
        """Solve one position."""
        slices, meshes = self._solids(rolls, n)
        supports = {"bore": "xyz", **({"faces": "z"} if self.p.faces == "held" else {})}
        pinion = Body(
            "pinion",
            Solid(meshes[0], elastic(self.materials["pinion"]), supports),
            {"turn": Turn((0, 0, 0), (0, 0, -1))},
        )
        wheel = Body("wheel", Solid(meshes[1], elastic(self.materials["wheel"]), supports))
        solution = solve(
            [pinion, wheel],
            [Contact(pinion, f"contact{k}", wheel, f"flank{k}") for k in range(len(rolls))],
            {"turn": 1000 * self.p.torque},
        )
        for body in (pinion, wheel):
            body.solid.release()
        pairs, measured = (
            [],
            dict(contact_ratios(self.pair, meshes, self.centres, self.p.face_width)),
        )
        for k, (roll, patch) in enumerate(zip(rolls, solution.patches, strict=True)):
            z, ridge = _ridge(patch, slices)
            low, high = self._extent(roll, _INNER)
            inner = (
                np.interp([low, high, *z[(z > low) & (z < high)]], z, ridge).max()
                if low < high
                else 0.0
            )
            roots = [
                _root_stress(state, f"fillet{k}", centre)
                for state, centre in zip(solution.bodies.values(), self.centres, strict=True)
            ]
            pairs.append(
                Engaged(
                    roll,
                    patch.load / sum(other.load for other in solution.patches),
                    float(inner),
                    *roots,
                )
            )
            if math.isclose(roll, self.pair.pitch_roll):
                measured["pitch_pressure"] = float(np.interp(0.0, z, ridge))
        if self.pair.slope:
            measured["edge_pressure"] = max(float(patch.nodal.max()) for patch in solution.patches)
        position = Position(
            rolls, pairs, solution.travel["turn"] * self.pair.pinion.base_radius, measured, solution
        )
        position.views = self._views(position, solution.bodies["pinion"])
        return position

    def _views(self, position: Position, pinion: BodyState) -> list[View]:
        worst = max(range(len(position.pairs)), key=lambda k: position.pairs[k].pinion_root_stress)
        points, stress = surface_stress(pinion, f"fillet{worst}")
        spot = pinion.body.points[
            np.linalg.norm(pinion.body.points - points[stress.argmax()], axis=1).argmin()
        ].tolist()
        module = self.p.module
        eye, top = (1, 1.1, math.copysign(0.55, spot[2])), position.highest("pressure")
        return [
            View(
                "whole",
                "The pair, where the pinion's root stress is highest",
                eye=(1, 0.25, 0.8),
                log=True,
                edges=True,
            ),
            View(
                "lines",
                "Contact lines on the pinion's flanks",
                "contact_pressure",
                bodies=["pinion"],
                eye=(1, 1.2, 0.25),
                limits=(0, top) if top else None,
                focus=(0, self.pair.pinion.radius, 0),
                radius=0.55 * self.p.face_width + module,
            ),
            View(
                "root",
                "The pinion's root",
                "max_principal",
                bodies=["pinion"],
                eye=eye,
                limits=(0, float(stress.max())),
                focus=spot,
                radius=4 * module,
                hot_spot=(*spot, 0.05 * module),
            ),
        ]

    def _span(self) -> tuple[float, float]:
        """The rolls at mid-face between which some of a line is on the path."""
        reach = self.pair.slope * self.p.face_width / 2
        return self.pair.path[0] - reach, self.pair.path[1] + reach

    def _extent(self, roll: float, share: float = 1.0) -> Floats:
        """The range of z over which a line is in the middle `share` of the path and of the face."""
        half = share * self.p.face_width / 2
        if not self.pair.slope:
            return np.array([-half, half])
        path = np.mean(self.pair.path) + share * np.ptp(self.pair.path) * np.array([-0.5, 0.5])
        return np.asarray(np.clip((path - roll) / self.pair.slope, -half, half))

    def _solids(self, rolls: Sequence[float], n: int) -> tuple[Floats, list[Part]]:
        pair, width, module = self.pair, self.p.face_width, self.p.module
        extents = [self._extent(roll) for roll in rolls]
        # The load spreads over the lines' length, which sizes the band.
        crowding = math.sqrt(width / sum(np.ptp(extent) for extent in extents))
        ends = [-width / 2, width / 2]
        for place in (place for extent in extents for place in extent):
            if min(abs(place - other) for other in ends) > 0.1 * module:
                ends.append(float(place))
        reach = max(module, width / 10)

        def loaded(z: Floats) -> Mask:
            return np.asarray(
                np.any(
                    [(z > low - reach / 2) & (z < high + reach / 2) for low, high in extents],
                    axis=0,
                )
            )

        slices = spaced(
            sorted(ends),
            lambda z: (
                np.minimum(
                    np.where(loaded(z), 0.5, 2.5) * reach
                    + 4.0 * np.abs(z[:, None] - ends).min(axis=1),
                    7 * reach,
                )
                / n
            ),
        )
        on_path = [np.clip(roll + pair.slope * slices, *self.usable_path()) for roll in rolls]
        widths = [
            crowding
            * math.hypot(1, pair.slope)
            * np.array([self.half_width(roll) for roll in line])
            for line in on_path
        ]
        meshes = []
        for gear, sign, origin in ((pair.pinion, 1, 0.0), (pair.wheel, -1, pair.line)):
            lines = []
            for roll, half_width in zip(rolls, widths, strict=True):
                own = origin + sign * roll
                axis = (
                    gear.facing(gear.tip_roll, pair.working_angle)
                    + (own - gear.tip_roll) / gear.base_radius
                )
                lines.append(
                    Line(
                        axis,
                        origin + sign * np.clip(roll + pair.slope * slices, *pair.path),
                        half_width,
                    )
                )
            meshes.append(gear_solid(gear, lines, slices, sign * pair.slope / gear.base_radius, n))
        z, masks = meshes[0].points[:, 2], {}
        for k, (low, high) in enumerate(extents):
            low, high = (slices[np.abs(slices - place).argmin()] for place in (low, high))
            high, low = (
                max(high, slices[min(np.searchsorted(slices, low) + 1, len(slices) - 1)]),
                min(low, slices[-2]),
            )
            masks[f"contact{k}"] = (
                np.isin(np.arange(len(z)), meshes[0].regions[f"band{k}"])
                & (z > low - 1e-9)
                & (z < high + 1e-9)
            )
        return slices, [meshes[0].named(**masks), meshes[1].moved(pair.as_wheel)]


def _ridge(patch: Patch, slices: Floats) -> tuple[Floats, Floats]:
    """The peak pressure in each slice that the patch has."""
    rows = {
        z: chosen
        for z in slices
        if (chosen := np.isclose(patch.points[:, 2], z, atol=1e-9)).sum() > 2
    }
    return np.array(list(rows) or [0.0]), np.array(
        [Profile.of(patch, chosen).peak for chosen in rows.values()] or [0.0]
    )


def _root_stress(state: BodyState, region: str, centre: Floats) -> float:
    """The peak in each section of the fillet, then the peak of those along the face."""
    points, stress = surface_stress(state, region)
    levels, level = np.unique(points[:, 2].round(6), return_inverse=True)
    peaks = []
    for k in range(len(levels)):
        section = points[level == k, :2]
        order = np.argsort(np.linalg.norm(section - centre, axis=1))
        arc = np.concatenate(
            [[0.0], np.cumsum(np.linalg.norm(np.diff(section[order], axis=0), axis=1))]
        )
        peaks.append(peak(arc, stress[level == k][order], reach=2, degree=2)[1])
    return peak(levels, np.array(peaks))[1]
