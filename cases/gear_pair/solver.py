"""Two gears through a mesh cycle: the FE side."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from cases.figures import Chart, series
from cases.gear_pair import model
from cases.gear_pair.helical import Helical
from cases.gear_pair.position import Position
from cases.gear_pair.spur import Spur
from cases.materials import Materials
from cases.sample import Sample
from fe.types import SolveError
from geometry.gear_plane import gear_outline
from geometry.outlines import Lofted, Plate, Shape

_PEAKS = {
    "peak_pressure": "pressure",
    "pinion_root_stress": "pinion_root_stress",
    "wheel_root_stress": "wheel_root_stress",
}


class Solver:
    """Solves the whole cycle on the first mesh, and on finer ones the positions that decide a value."""

    def __init__(self, p: model.GearPair, materials: Materials) -> None:
        self.p, self.materials = p, materials
        self.gears = (Spur if p.dimensions == 2 else Helical)(p, materials)
        self.cycle: list[Position] = []
        # Of two like gears, the wheel has at one position what the pinion has at the mirrored one.
        self.twins = (
            self.gears.pair.pinion == self.gears.pair.wheel
            and materials["pinion"] == materials["wheel"]
        )

    def sample(self, n: int) -> Sample:
        """Solve at mesh density `n`."""
        wanted = self._deciding() if self.cycle else self.gears.cycle()
        if not wanted:
            raise SolveError("the patch is too wide for the path of contact: lower the torque")
        solved: list[Position] = []
        for rolls in wanted:
            solved.append(self.gears.solve(rolls, n))
            shown = max(solved, key=lambda position: position.highest("pinion_root_stress"))
            solution = shown.solution
            for position in solved:
                position.solution = solution if position is shown else None  # Frees its factors.
        assert solution
        shown.solution, self.cycle = None, self.cycle or solved
        values = {
            name: max(position.highest(field) for position in solved)
            for name, field in _PEAKS.items()
        }
        if self.twins:
            values["wheel_root_stress"] = values["pinion_root_stress"]
        for name in {name: None for position in solved for name in position.measured}:
            values[name] = max(
                position.measured[name] for position in solved if name in position.measured
            )
        if self.p.dimensions == 2:
            values["transmission_error"] = float(np.ptp([position.lag for position in solved]))
        warnings = [
            "The contact lines end on the sharp tips, where the pressure is singular. Real teeth need tip relief."
        ]
        return Sample(
            values,
            {"fields": solution},
            shown.views,
            self._charts(),
            warnings * ("edge_pressure" in values),
            ["edge_pressure"],
        )

    def shapes(self) -> Mapping[str, Shape]:
        """Both gears whole, touching at the pitch point."""
        pair, width, shapes = self.gears.pair, self.p.face_width, dict[str, Shape]()
        for name, gear, roll, sign in (
            ("pinion", pair.pinion, pair.pitch_roll, 1),
            ("wheel", pair.wheel, pair.line - pair.pitch_roll, -1),
        ):
            sections = []
            for z in np.linspace(-width / 2, width / 2, 7) if pair.slope else [0.0]:
                loops = gear_outline(
                    gear,
                    gear.facing(roll, pair.working_angle)
                    + sign * z * pair.slope / gear.base_radius,
                )
                outline, bore = (
                    [curve if sign > 0 else pair.as_wheel(curve) for curve in loop]
                    for loop in loops
                )
                sections.append(
                    [
                        [np.pad(curve, ((0, 0), (0, 1)), constant_values=z) for curve in loop]
                        for loop in (outline, bore)
                    ]
                )
            outer, inner = zip(*sections, strict=True)
            shapes[name] = (
                Lofted(outer, Lofted([inner[0], inner[-1]]))
                if pair.slope
                else Plate(outline, width, [bore])
            )
        return shapes

    def _deciding(self) -> list[Sequence[float]]:
        chosen = [
            max(self.cycle, key=lambda position: position.highest(field))
            for field in _PEAKS.values()
        ]
        chosen += [position for position in self.cycle if "pitch_pressure" in position.measured]
        if self.twins:
            del chosen[2]
        if self.p.dimensions == 2:
            chosen += [pick(self.cycle, key=lambda position: position.lag) for pick in (min, max)]
        return [position.rolls for position in self.cycle if position in chosen]

    def _charts(self) -> list[Chart]:
        pair = self.gears.pair
        # At a hand-over two positions share a roll; the one on the side of mid-path has fewer pairs.
        middle = np.mean(pair.path)
        engaged = sorted(
            (
                (e.roll + 1e-9 * len(position.pairs) * np.sign(e.roll - middle), e, position.lag)
                for position in self.cycle
                for e in position.pairs
            ),
            key=lambda entry: entry[0],
        )
        x, label = (
            [roll - pair.pitch_roll for roll, _, _ in engaged],
            "From the pitch point along the path, mm",
        )
        pressed = [k for k, (_, e, _) in enumerate(engaged) if e.pressure]
        pressure = [
            series(
                "FE", [x[k] for k in pressed], [engaged[k][1].pressure for k in pressed], "marked"
            )
        ]
        if not pair.slope:
            rolls = np.linspace(engaged[0][0], engaged[-1][0], 60)
            pressure.append(
                series(
                    "Hertz, one pair under all the load",
                    rolls - pair.pitch_roll,
                    [
                        model.strip(self.p, pair, self.materials, roll).peak_pressure
                        for roll in rolls
                    ],
                    "dashed",
                )
            )
        roots = [
            series(
                name.title(),
                x,
                [getattr(e, f"{name}_root_stress") for _, e, _ in engaged],
                "marked",
            )
            for name in ("pinion", "wheel")
        ]
        return [
            Chart(
                "pressure",
                "Pressure on one pair of teeth (coarsest mesh)",
                label,
                "Pressure, MPa",
                pressure,
            ),
            Chart(
                "root-stress",
                "Root stress of one pair of teeth (coarsest mesh)",
                label,
                "Stress, MPa",
                roots,
            ),
            Chart(
                "sharing",
                "Load on one pair of teeth",
                label,
                "Share of the load, %",
                [series("FE", x, [100 * e.share for _, e, _ in engaged], "marked")],
            ),
            Chart(
                "transmission-error",
                "Transmission error",
                label,
                "Lag on the line of action, µm",
                [series("FE", x, [1000 * lag for _, _, lag in engaged], "marked")],
            ),
        ]
