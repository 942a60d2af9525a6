"""A spur pair in the plane, meshed anew for each position."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from cases.figures import View
from cases.gear_pair import model
from cases.gear_pair.position import Engaged, Position, contact_ratios
from cases.gear_tooth.solver import Fillet
from cases.materials import Materials
from cases.readings import Profile, require_inside
from cases.sample import elastic
from fe.body import Body, Contact, Turn
from fe.contact import solve
from fe.solid import Solid
from geometry.gear_plane import gear_section, on_flank
from geometry.part import Part
from geometry.planar import Spot


class Spur:
    """Pairs of teeth follow one another at `spacing`. With offset halves they belong to each in turn."""

    def __init__(self, p: model.GearPair, materials: Materials) -> None:
        self.p, self.materials, self.pair = p, materials, p.cut()
        self.spacing = self.pair.base_pitch / p.halves
        self.centres = np.zeros(2), np.array([0, self.pair.distance])

    def cycle(self) -> list[list[float]]:
        """The rolls of the engaged pairs at each position: the pitch point, and each phase from end to end."""
        start, end = self.pair.path
        first, last = self.usable_path()
        fewest, rest = divmod(end - start, self.spacing)
        through_pitch = [
            roll
            for k in range(-8, 9)
            if first <= (roll := self.pair.pitch_roll + k * self.spacing) <= last
        ]
        positions = [through_pitch] if first <= self.pair.pitch_roll <= last else []
        for count, low, high in (
            (int(fewest) + 1, start, start + rest),
            (int(fewest), start + rest, start + self.spacing),
        ):
            offsets = self.spacing * np.arange(count)
            if count and (low := max(low, first)) <= (high := min(high, last - offsets[-1])):
                places = np.linspace(
                    low, high, 1 + min(4, math.ceil(4 * (high - low) / self.spacing))
                )
                positions += [(place + offsets).tolist() for place in places]
        return sorted(positions)

    def usable_path(self) -> tuple[float, float]:
        """The path, less the ends at which the patch would run over a sharp edge."""
        pair, (start, end) = self.pair, self.pair.path
        rolls = np.linspace(start, end, 2001)[1:-1]
        room = [
            np.minimum(gear.tip_roll**2 - own**2, own**2 - gear.form_roll**2)
            / (2 * gear.base_radius)
            for gear, own in ((pair.pinion, rolls), (pair.wheel, pair.line - rolls))
        ]
        widths = np.interp(rolls, rolls[::100], [self.half_width(roll) for roll in rolls[::100]])
        clear = rolls[np.minimum(*room) >= 1.5 * widths]
        return (float(clear[0]), float(clear[-1])) if len(clear) else ((start + end) / 2,) * 2

    def half_width(self, roll: float) -> float:
        """The widest that the patch can be, to size the mesh."""
        return model.strip(self.p, self.pair, self.materials, roll).half_width * math.sqrt(
            self.p.halves if self.pair.path[1] - self.pair.path[0] < self.pair.base_pitch else 1
        )

    def solve(self, rolls: Sequence[float], n: int) -> Position:
        """Solve one position."""
        halves, bodies, contacts, order = self.p.halves, [], [], []
        for half in range(min(halves, len(rolls))):
            meshes = self._meshes(rolls[half::halves], n)
            suffix = f" {half + 1}" * (halves > 1)
            pinion, wheel = (
                Body(
                    name + suffix,
                    Solid(
                        mesh,
                        elastic(self.materials[name]),
                        {"bore": "xy"},
                        thickness=self.p.face_width / halves,
                    ),
                    motions,
                )
                for name, mesh, motions in zip(
                    ("pinion", "wheel"),
                    meshes,
                    ({"turn": Turn((0, 0), (0, 0, -1))}, {}),
                    strict=True,
                )
            )
            bodies += [pinion, wheel]
            for k, roll in enumerate(rolls[half::halves]):
                contacts.append(Contact(pinion, f"contact{k}", wheel, f"flank{k}"))
                order.append((roll, k))
        solution = solve(bodies, contacts, {"turn": 1000 * self.p.torque})
        pairs, measured = [], dict(contact_ratios(self.pair, meshes, self.centres, 0.0))
        measured["total_contact_ratio"] *= halves
        for patch, (roll, k) in zip(solution.patches, order, strict=True):
            require_inside(patch, f"flank{k}")
            roots = [
                Fillet.of(solution.bodies[body.name], f"fillet{k}", centre).peak()[1]
                for body, centre in zip(
                    (patch.contact.slave, patch.contact.master), self.centres, strict=True
                )
            ]
            pairs.append(
                Engaged(
                    roll,
                    patch.load / sum(other.load for other in solution.patches),
                    Profile.of(patch).peak,
                    *roots,
                )
            )
            if math.isclose(roll, self.pair.pitch_roll):
                measured["pitch_pressure"] = pairs[-1].pressure
        shown = [body.name for body in bodies[:2]]
        spot = (
            *on_flank(
                self.pair.pinion,
                rolls[0],
                self.pair.pinion.facing(rolls[0], self.pair.working_angle),
            ),
            0,
        )
        views = [
            View(
                "whole",
                "The pair, where the pinion's root stress is highest",
                bodies=shown,
                log=True,
                edges=True,
            ),
            View(
                "teeth",
                "The engaged teeth",
                "max_principal",
                bodies=shown,
                focus=spot,
                radius=3 * self.p.module,
            ),
            View(
                "contact",
                "The contact",
                "max_shear",
                bodies=shown,
                focus=spot,
                radius=3 * self.half_width(rolls[0]),
            ),
        ]
        return Position(
            rolls,
            pairs,
            solution.travel["turn"] * self.pair.pinion.base_radius,
            measured,
            solution,
            views,
        )

    def _meshes(self, rolls: Sequence[float], n: int) -> tuple[Part, Part]:
        pair, meshes = self.pair, []
        widths = [self.half_width(roll) for roll in rolls]
        for gear, own in (
            (pair.pinion, list(rolls)),
            (pair.wheel, [pair.line - roll for roll in rolls]),
        ):
            axes = [gear.facing(roll, pair.working_angle) for roll in own]
            spots = [
                Spot(on_flank(gear, roll, axis), width / n, 1.1 * width)
                for roll, axis, width in zip(own, axes, widths, strict=True)
            ]
            mesh = gear_section(gear, axes, spots, n)
            for k, spot in enumerate(spots):
                mesh = mesh.near(f"contact{k}", f"flank{k}", spot.centres, 2.5 * spot.radius)
            meshes.append(mesh)
        return meshes[0], meshes[1].moved(pair.as_wheel)
