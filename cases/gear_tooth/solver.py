"""The root stress of one spur tooth: the FE side."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cases.figures import Chart, View, series
from cases.gear_tooth import model
from cases.materials import Materials
from cases.sample import Sample, elastic
from fe.body import Body
from fe.contact import solve
from fe.curves import peak
from fe.probe import stress_at, surface_stress
from fe.solid import Solid
from fe.solution import BodyState
from fe.surface import traction_forces
from fe.types import Floats
from geometry.edges import polar
from geometry.gear_plane import gear_outline, gear_section, on_flank
from geometry.outlines import Plate, Shape
from geometry.part import Part
from geometry.planar import Spot


@dataclass(frozen=True, eq=False)
class Fillet:
    """The stress along a plane fillet, from the flank down."""

    points: Floats
    stress: Floats

    @classmethod
    def of(cls, state: BodyState, region: str, centre: Floats | float = 0.0) -> Fillet:
        """Read it on a gear whose axis is at `centre`."""
        points, stress = surface_stress(state, region)
        order = np.argsort(-np.linalg.norm(points - centre, axis=1))
        return cls(points[order], stress[order])

    @property
    def arc(self) -> Floats:
        """The distance of each point along the fillet."""
        return np.concatenate(
            [[0.0], np.cumsum(np.linalg.norm(np.diff(self.points, axis=0), axis=1))]
        )

    def peak(self) -> tuple[float, float]:
        """The place along the arc, and the stress. The fit spans the top tenth, to even out mesh noise."""
        return peak(
            self.arc,
            self.stress,
            reach=max(3, int((self.stress > 0.9 * self.stress.max()).sum()) // 2),
            degree=4,
        )


class Solver:
    """One body under a given load."""

    def __init__(self, p: model.GearTooth, materials: Materials) -> None:
        self.p, self.material, self.gear = p, elastic(materials["gear"]), p.cut()
        roll = self.gear.roll_at(p.load_diameter(self.gear) / 2)
        self.load_point = on_flank(self.gear, roll)
        angle = math.atan(roll / self.gear.base_radius) - math.atan2(*self.load_point)
        self.force = (
            -p.tangential_force
            * self.gear.radius
            / self.gear.base_radius
            * np.array([math.cos(angle), math.sin(angle)])
        )
        self.section = polar(*self.gear.fillet(np.array(self.gear.fillet_at(math.pi / 6))))

    def sample(self, n: int) -> Sample:
        """Solve at mesh density `n`."""
        solution = solve([self.body(n)])
        state, module = solution.bodies["gear"], self.p.module
        fillet = Fillet.of(state, "fillet0")
        place, highest = fillet.peak()
        tangent = np.degrees(
            np.arctan2(*(np.gradient(fillet.points, fillet.arc, axis=0) * (1, -1)).T)
        )
        bending = self._linearised(state)
        values = {
            "root_stress": highest,
            "peak_angle": float(np.interp(place, fillet.arc, tangent)),
            "peak_diameter": 2
            * float(np.interp(place, fillet.arc, np.linalg.norm(fillet.points, axis=1))),
            "bending_stress": bending,
            "notch_factor": highest / bending,
            "root_thickness": 2 * float(self.section[0]),
        }
        middle = (0, self.gear.radius - 0.5 * module, 0)
        views = [
            View(
                "whole", "The tooth, its neighbours and the body", limits=(0, highest), edges=True
            ),
            View(
                "tooth",
                "The loaded tooth",
                "max_principal",
                focus=middle,
                radius=(1.4 + self.p.pitch_factor) * module,
                hot_spot=(*self.section, 0, 0.7 * module),
                limits=(0, highest),
            ),
            View(
                "root",
                "The loaded fillet",
                "max_principal",
                focus=(*self.section, 0),
                radius=0.7 * module,
                edges=True,
            ),
        ]
        curves = [
            series("FE, on the surface", fillet.arc, fillet.stress, "marked"),
            series(
                "FE, linearised over the 30° section", fillet.arc[[0, -1]], [bending] * 2, "dashed"
            ),
        ]
        return Sample(
            values,
            {"fields": solution},
            views,
            [
                Chart(
                    "fillet",
                    "Stress along the loaded fillet",
                    "From the flank down, mm",
                    "Stress, MPa",
                    curves,
                )
            ],
        )

    def shapes(self) -> Mapping[str, Shape]:
        """The whole gear."""
        outline, bore = gear_outline(self.gear)
        return {"gear": Plate(outline, self.p.face_width, [bore])}

    def body(self, n: int, name: str = "gear", offset: float = 0.0) -> Body:
        """The loaded gear, moved by `offset` along x."""
        module = self.p.module
        spots = [
            Spot(self.load_point, 0.6 * module / n, 0.2 * module),
            Spot(self.section * (0, 1), 0.9 * module / n, self.section[0]),
        ]
        mesh = gear_section(self.gear, [0.0], spots, n)
        solid = Solid(
            mesh.moved(lambda points: points + np.array([offset, 0])),
            self.material,
            {"bore": "xy"},
            thickness=self.p.face_width,
        )
        return Body(name, solid, loads=self._loads(mesh))

    def _loads(self, mesh: Part) -> Floats:
        """A smooth bump of traction, tilted so that its resultant passes through the load point."""

        def bump(points: Floats, _: Floats) -> Floats:
            return np.asarray(
                np.maximum(
                    1
                    - ((points - self.load_point) ** 2).sum(axis=-1, keepdims=True)
                    / (0.2 * self.p.module) ** 2,
                    0,
                )
                ** 2
            )

        weights = sum(
            traction_forces(mesh, region, bump) for region in ("tip0", "flank0", "fillet0")
        )
        aside = (mesh.points - self.load_point) @ np.array([[-self.force[1]], [self.force[0]]])
        weights = weights * (1 - aside * (weights * aside).sum() / (weights * aside**2).sum())
        return np.asarray(weights / weights.sum() * self.force)

    def _linearised(self, state: BodyState) -> float:
        """6M/(b·s²), with M integrated from the FE stress across the section."""
        nodes, weights = np.polynomial.legendre.leggauss(48)
        across = np.column_stack([nodes * self.section[0], np.full(len(nodes), self.section[1])])
        return float(1.5 * (weights * nodes) @ stress_at(state, across)[:, 1, 1])
