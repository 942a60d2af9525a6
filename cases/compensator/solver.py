"""Pipa and Kovalev's comparison of a ball and a roller: the FE side."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from cases.ball_groove import solver as ball_groove
from cases.compensator import model
from cases.materials import Materials
from cases.roller_line import solver as roller_line
from cases.sample import Sample
from geometry.cad_shapes.outlines import Shape


class Solver:
    """Solves both designs under the drive's axial force."""

    def __init__(self, p: model.Compensator, materials: Materials) -> None:
        ball, roller = model.parts(p, materials)
        self.ball = ball_groove.Solver(*ball)
        self.roller = roller_line.Solver(*roller)

    def sample(self, n: int) -> Sample:
        """Solve at mesh density `n`. The plane roller is cheap, so it gets twice that."""
        samples = {"ball": self.ball.sample(n), "roller": self.roller.sample(2 * n)}
        ball, roller = (sample.values for sample in samples.values())
        values = {
            "ball_semi_minor": ball["semi_minor"],
            "roller_pressure": roller["peak_pressure"],
            "roller_half_width": roller["half_width"],
        }
        withheld = {}
        if cause := samples["ball"].withheld.get("peak_pressure"):
            withheld = dict.fromkeys(("ball_pressure", "pressure_ratio"), cause)
        else:
            values["ball_pressure"] = ball["peak_pressure"]
            values["pressure_ratio"] = ball["peak_pressure"] / roller["peak_pressure"]
        return Sample(
            values,
            {name: sample.solutions["fields"] for name, sample in samples.items()},
            [
                replace(
                    view,
                    name=f"{name}-{view.name}",
                    title=f"{name.title()}: {view.title.lower()}",
                    solution=name,
                    reports="",
                )
                for name, sample in samples.items()
                for view in sample.views[:2]
            ],
            [
                replace(sample.charts[0], name=f"{name}-pressure")
                for name, sample in samples.items()
            ],
            samples["ball"].warnings,
            withheld=withheld,
        )

    def shapes(self) -> Mapping[str, Shape]:
        """The ball and its groove."""
        return self.ball.shapes()
