"""A chain's roller rolling along a sprocket's tooth: the FE side."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from cases import readings
from cases.chain_roller import figures, model
from cases.figures import Chart, series
from cases.focus import Focus, rim
from cases.materials import Materials
from cases.readings import Profile
from cases.sample import Sample, elastic
from fe.analysis.contact_problem import ContactProblem
from fe.body import Body, Contact, Slide
from fe.contact.patch import Patch
from fe.solid import Solid
from fe.solution import Solution
from fe.types import Floats
from geometry.cad_shapes.edges import Edge, outline_of
from geometry.cad_shapes.outlines import Plate, Shape, circle
from geometry.chains import meshes as chain
from geometry.meshing.planar import Spot

_DOWN = {"approach": Slide((0, -1))}
_OVER_TIP = (
    "the patch runs over the tooth's sharp tip, where the pressure is singular: lower the load"
)


class Solver:
    """Solves a slice of unit width at Gauss points of each stretch, and integrates the work."""

    def __init__(self, p: model.ChainRoller, materials: Materials) -> None:
        self.p = p
        self.materials = materials
        self.sprocket = p.sprocket()
        self.full = p.full_width(self.sprocket)
        self.stations: list[tuple[str, float, float, Focus]] = []
        for name, stretch in list(self.sprocket.profile.items())[1:]:
            for node, weight in zip(
                *np.polynomial.legendre.leggauss(1 if name == "straight" else 3), strict=True
            ):
                guess = model.strip(
                    p, materials, stretch.curvature, p.width(self.sprocket, name, (node + 1) / 2)
                ).half_width
                self.stations.append(
                    (
                        name,
                        (node + 1) / 2,
                        weight / 2 * stretch.length,
                        Focus([guess], [0.2 * p.roller_diameter], 0.12),
                    )
                )

    def sample(self, n: int) -> Sample:
        """Solve at mesh density `n`."""
        values = dict[str, float]()
        solutions = {}
        curves = []
        arms = []
        withheld = dict[str, str]()
        for name, t, _, focus in self.stations:
            assembly, local = focus.settle(partial(self._solve, name, t, n))
            arms.append(_arm(Profile.of(local.patches[0])))
            if _over_tip(local.patches[0]):
                withheld |= dict.fromkeys(("rolling_efficiency", "rolling_loss"), _OVER_TIP)
            if t == 0.5 and name != "straight":
                solutions[name] = assembly.solve({"approach": self.p.load / self.full})
                profile = Profile.of(solutions[name].patches[0])
                values |= {
                    f"{name}_pressure": profile.peak,
                    f"{name}_half_width": profile.half_width,
                    f"{name}_arm": _arm(profile),
                }
                if _over_tip(solutions[name].patches[0]):
                    keys = (f"{name}_{key}" for key in ("pressure", "half_width", "arm"))
                    withheld |= dict.fromkeys(keys, _OVER_TIP)
                hertz = model.strip(
                    self.p, self.materials, self.sprocket.profile[name].curvature, self.full
                )
                near = np.abs(profile.position) < 1.3 * profile.half_width
                curves += [
                    readings.semi_ellipse(f"Hertz, {name}", hertz.half_width, hertz.peak_pressure),
                    series(f"FE, {name}", profile.position[near], profile.pressure[near], "points"),
                ]
        length = model.travel(self.sprocket, "head", 1.0)
        lost = sum(
            arm * weight for arm, (_, _, weight, _) in zip(arms, self.stations, strict=True)
        ) / (self.p.roller_diameter / 2)
        useful = self.sprocket.pitch_diameter / 2 * math.atan(length / self.p.pitch)
        values |= {
            "rolling_efficiency": useful / (useful + lost),
            "rolling_loss": 100 * lost / (useful + lost),
        }
        views = figures.views(self.p, {name: values[f"{name}_half_width"] for name in solutions})
        travels = [model.travel(self.sprocket, name, t) for name, t, _, _ in self.stations]
        charts = [
            Chart(
                "pressure",
                "Pressure at the middle of each arc",
                "Position, mm",
                "Pressure, MPa",
                curves,
            ),
            *figures.path_charts(self.p, self.materials, travels, arms),
        ]
        return Sample(
            values,
            solutions,
            views,
            charts,
            withheld=withheld,
            scenery=partial(figures.scenery, self.p),
        )

    def shapes(self) -> Mapping[str, Shape]:
        """The whole sprocket at its full width, and the roller on the flank."""
        outline, bore = map(outline_of, chain.sprocket_loops(self.sprocket, self.p.teeth))
        flank = Edge(self.sprocket.profile["flank"].at)
        radius = self.p.roller_diameter / 2
        centre = tuple(flank.point(0.5) + radius * flank.normal(0.5))
        return {
            "sprocket": Plate(outline, self.full, [bore]),
            "roller": Plate(
                circle(centre, radius),
                self.full,
                [circle(centre, self.p.bore / 2)] if self.p.bore else [],
            ),
        }

    def _solve(
        self, name: str, t: float, n: int, sizes: Floats
    ) -> tuple[tuple[ContactProblem, Solution], list[float], bool]:
        width = float(sizes[0])
        radius = self.p.roller_diameter / 2
        steel = elastic(self.materials["roller"])
        tooth = Body(
            "sprocket",
            Solid(
                chain.sprocket_section(self.sprocket, name, t, width, n),
                elastic(self.materials["sprocket"]),
                {"bore": "xy"},
            ),
        )
        spots = [Spot(np.zeros(2), width / n, 1.15 * width)]
        far = max(3, 2 * n // 3)
        if self.p.bore:
            bush_radius = (self.p.bore - self.p.bush_clearance) / 2
            seat = radius - self.p.bore / 2
            ring = chain.ring(radius, self.p.bore / 2, spots, far)
            pins = [
                (ring.nearest(0, 2 * radius), "xy"),
                (ring.nearest(0, radius + self.p.bore / 2), "x"),
            ]
            roller = Body(
                "roller",
                Solid(ring, steel, pins=pins),
                {"drop": Slide((0, -1)), "sway": Slide((1, 0))},
            )
            disc = chain.half_disc(
                bush_radius,
                seat + bush_radius,
                [Spot(np.array([0, seat]), 0.5 * bush_radius / n, bush_radius)],
                far,
            )
            bush = Body(
                "bush",
                Solid(disc, steel, {"equator": "y"}, [(disc.nearest(0, seat + bush_radius), "x")]),
                _DOWN,
            )
            assembly = ContactProblem(
                [tooth, roller, bush],
                [Contact(tooth, "contact", roller, "face"), Contact(bush, "face", roller, "seat")],
            )
        else:
            disc = chain.half_disc(radius, radius, spots, far)
            roller = Body(
                "roller",
                Solid(disc, steel, {"equator": "y"}, [(disc.nearest(0, radius), "x")]),
                _DOWN,
            )
            assembly = ContactProblem([tooth, roller], [Contact(tooth, "contact", roller, "face")])
        solution = assembly.solve({"approach": self.p.load / self.p.width(self.sprocket, name, t)})
        patch = solution.patches[0]
        return (
            (assembly, solution),
            [Profile.of(patch).half_width],
            patch.touches(rim(patch, "face0")),
        )


def _over_tip(patch: Patch) -> bool:
    return patch.touches(readings.ends(patch, "face0"))


def _arm(profile: Profile) -> float:
    """About the centroid, the two halves have equal moments."""
    return profile.integral(lambda x, p: np.abs(x) * p / 2) / profile.integral(lambda _, p: p)
