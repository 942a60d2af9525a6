"""The global model of the transmission, which finds the force on each roller."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cases.materials import Materials
from cases.sample import elastic
from cases.srp_drive import model
from fe.body import Body, Contact, Slide, Turn
from fe.contact import solve
from fe.patch import Patch
from fe.solid import Solid
from fe.solution import Solution
from fe.types import Floats, SolveError
from geometry.part import mirrored
from geometry.srp import about
from geometry.srp_drive import cam_mesh, generator_mesh, seat_mesh
from geometry.srp_roller import Zone, roller_mesh

CAMS = {"upper cam": 1, "lower cam": -1}


@dataclass(frozen=True)
class RollerLoad:
    """The force of the cam that presses a roller harder, at `angle` from the roller's axis.

    `phase` is the roller's place in a period of the track, and `bend` the centre curve's curvature
    towards that cam: positive on a convex flank. `pressure` is a coarse peak, good for ranking.
    """

    phase: float
    force: float
    angle: float
    bend: float
    pressure: float


@dataclass(frozen=True, eq=False)
class Position:
    """One position of the cycle. `torque` is that of the cams' forces on the rollers, in N·m."""

    loads: list[RollerLoad]
    torque: float


class Whole:
    """The generator and one roller are meshed and factored once, and serve every position."""

    def __init__(
        self, p: model.SrpDrive, materials: Materials, patch: Sequence[float], n: float
    ) -> None:
        self.p, self.track, self.n, self.cam = p, p.track, n, elastic(materials["cam"])
        half_angle, half_width = patch
        roller, first_touch = p.roller, math.radians(p.contact_angle)
        self.height = p.sphere_radius + p.groove_clearance * math.cos(first_touch)
        self.zone = Zone(first_touch + 0.2 * half_angle, 1.2 * half_angle, half_width)
        half = roller_mesh(roller, Zone(0.0, math.pi, half_width), n, fine_neck=False)
        mesh = mirrored(half, 1, 1e-8 * roller.radius)
        end = -roller.length
        pins = [
            (mesh.nearest(0, 0, end), "xyz"),
            (mesh.nearest(0, 0, 0), "xy"),
            (mesh.nearest(roller.radius, 0, 0), "y"),
        ]
        self.roller = Solid(
            mesh.moved(lambda points: points + np.array([0, 0, self.height])),
            elastic(materials["roller"]),
            pins=pins,
        )
        self.seat = Solid(seat_mesh(roller, self.height), self.cam, {"base": "xyz"})
        self.generator = Solid(generator_mesh(self.track, roller, n), self.cam, {"hub": "xyz"})

    def solve(self, t: float) -> tuple[Position, Solution]:
        """Solve with the first roller at the track's parameter `t`."""
        frame, places = self._first_touch(t)
        axis = frame[:, 2]
        turning = {"turn": Turn((0, 0, 0), tuple(axis))}
        generator = Body("generator", self.generator, turning, rotation=frame)
        cams = [
            Body(
                name,
                Solid(
                    cam_mesh(self.track, self.p.flank(), side, places, self.zone, self.n),
                    self.cam,
                    {"back": "xyz"},
                ),
            )
            for name, side in CAMS.items()
        ]
        bodies, contacts = [*cams, generator], []
        for k, place in enumerate(places):
            # The roller is turned about its axis until its band of thin rows lies across the track.
            radial = frame @ about(2, 2 * math.pi * k / len(places))[:, 0]
            along = np.cross(radial, self.track.frame(np.array(place))[1])
            along /= np.linalg.norm(along)
            pose = np.column_stack([np.cross(along, radial), along, radial])
            free: dict[str, Slide | Turn] = {
                f"slide {k} {j}": Slide(tuple(pose[:, j])) for j in range(3)
            }
            free |= {
                f"tilt {k} {j}": Turn(tuple(self.height * radial), tuple(pose[:, j]))
                for j in range(2)
            }
            roller, seat = (
                Body(f"roller {k + 1}", self.roller, free, rotation=pose),
                Body(f"seat {k + 1}", self.seat, turning, rotation=pose),
            )
            bodies += [roller, seat]
            contacts += [
                *(Contact(cam, f"contact{k}", roller, "band") for cam in cams),
                Contact(generator, f"bore{k}", roller, "stem"),
                Contact(seat, "top", roller, "end"),
            ]
        solution = solve(bodies, contacts, {"turn": 1000 * self.p.torque})
        for cam in cams:
            cam.solid.release()
        flanks = [patch for patch in solution.patches if patch.contact.slave in cams]
        torque = (
            sum(
                np.cross(
                    patch.contact.slave.points,
                    (patch.coupling.slave.T @ patch.nodal).reshape(-1, 3),
                ).sum(axis=0)
                @ axis
                for patch in flanks
            )
            / 1000
        )
        if not abs(torque / self.p.torque - 1) < 1e-3:
            raise SolveError(
                f"the roller forces carry {torque:.5g} N·m of the torque of {self.p.torque:g} N·m"
            )
        return Position(
            [self._load(place, flanks[2 * k : 2 * k + 2]) for k, place in enumerate(places)],
            float(torque),
        ), solution

    def _first_touch(self, t: float) -> tuple[Floats, list[float]]:
        """Turn the generator, as a rigid body, until a head touches. Returns it and the rollers' places."""
        spacing = 2 * math.pi / self.track.rollers

        def heads(turn: float) -> tuple[list[float], float]:
            centres = [
                self.height * (self.track.generator(t) @ about(2, turn + k * spacing))[:, 0]
                for k in range(self.track.rollers)
            ]
            places = [
                self.track.nearest(centre, t + turn + k * spacing)
                for k, centre in enumerate(centres)
            ]
            return places, float(
                np.linalg.norm(self.track.centre(np.array(places)) - centres, axis=1).max()
            )

        turn, sideways = 0.0, self.p.groove_clearance * math.sin(math.radians(self.p.contact_angle))
        for _ in range(4):  # The sideways offset grows almost in proportion to the turn.
            turn = turn or sideways / self.p.sphere_radius
            turn *= sideways / math.sqrt(
                heads(turn)[1] ** 2 - (self.height - self.p.sphere_radius) ** 2
            )
        return self.track.generator(t) @ about(2, turn), heads(turn)[0]

    def _load(self, place: float, patches: list[Patch]) -> RollerLoad:
        patch = max(patches, key=lambda patch: patch.load)
        outward, _, _, bend = self.track.frame(np.array(place))
        force = float(np.linalg.norm(patch.force))
        angle = math.acos(min(float(patch.force @ outward) / force, 1.0)) if force else 0.0
        phase = self.track.periods * place % (2 * math.pi)
        return RollerLoad(
            phase,
            force,
            angle,
            float(bend) * CAMS[patch.contact.slave.name],
            float(patch.averaged[~patch.within("lip")].max()),
        )
