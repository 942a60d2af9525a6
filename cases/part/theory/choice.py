"""The theory that a part is solved by, and what its tests have found on the meshes so far.

The tests run on the first mesh. They run again on a finer one while their outcome is in doubt.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from cases.figures import Chart
from cases.part.description import Description
from cases.part.fields import Fields
from cases.part.meshed_part import MeshedPart
from cases.part.modes import search
from cases.part.modes.in_contact import about_to_close
from cases.part.modes.small_motions import Prestress
from cases.part.named_regions import do_not_face
from cases.part.solve import problem
from cases.part.solve.curvature import curved_supports
from cases.part.solve.history import History, Method
from cases.part.solve.load_case import LoadCase
from cases.part.solve.solved import Solved
from cases.part.theory.load_path_chart import force_against_travel, load_against_travel
from cases.part.theory.second_order import Change, changes
from cases.sample import elastic
from fe.analysis.eigenvalues import Mode
from fe.analysis.stepping import LimitError
from fe.materials.tensors import symmetric_part
from fe.resources.memory import TooLarge
from fe.types import Floats, SolveError
from geometry.errors import Impossible

COARSE_MESH = 0.8
"""Of the target. A change over this counts, since a finer mesh may show a larger one."""
WITHHELD_FROM = 0.02
"""With contact, or where an assumption cannot be dropped, a smaller change than this only widens the error bar."""
_OF_THE_TARGET = 0.25  # How closely an extreme along a path is sought.
_FAR = 0.1  # Of the part's size. After so long a travel of a support, small sliding is not tried.
_SMALL_TURN = 0.2  # Radians. A buckling factor means little if the part has turned further by then.
_TOO_STRAINED = 0.2  # The strain at a buckling factor, past which linear theory says nothing of it.
_LOCKS = 4.0  # Wall thicknesses. Longer elements may be far too stiff in bending.
_SAFETY = 3.0  # Times the last change of a buckling factor: what finer meshes may yet take from it.


@dataclass
class Theory:
    """With `is_large`, each mesh is solved at large deflection, until the path has `ended`.

    `factors` are the buckling factors of the meshes that were tested, and `mode` the last one's, at
    the `place` where it moves most. `changes` say how far large deflection would move the linear
    values. A solution at large deflection may be unstable, and `lost_symmetry` then says how. A rotor
    is at its critical speed at `whirl_factor` times the loads. `untested` says why the tests could not run.
    A part that `flows_far` is past the theory of small strain. One that `is_stocky` would be so before it buckled.
    The first mesh shows whether it `needs_twice_the_increments`. `past_small_sliding` says why contacts need finite sliding.
    """

    target: float
    is_large: bool = False
    factors: list[float] = field(default_factory=list)
    mode: Mode | None = None
    place: str = ""
    mode_errors: Floats | None = None
    turn: float = 0.0
    changes: dict[str, Change] = field(default_factory=dict)
    ended: LimitError | None = None
    lost_symmetry: str = ""
    whirl_factor: float = math.inf
    untested: str = ""
    flows_far: bool = False
    is_stocky: bool = False
    needs_twice_the_increments: bool = False
    past_small_sliding: str = ""
    chart: Chart | None = None
    _coarser: Solved | None = None
    _tested_motion: float = 0.0
    _safe_factor: float = search.SAFE_FACTOR

    @classmethod
    def at_first(cls, meshed: MeshedPart, target: float) -> Theory:
        """Linear theory, unless the case asks for more, or its contacts cannot be solved by it. Raises Impossible."""
        part = meshed.part
        can_be_large = part.large_deflection != "false" and not obstacle(meshed)
        if meshed.drawn_apart and not (can_be_large and is_driven(part)):
            raise do_not_face(meshed.drawn_apart[0])
        causes = [f"{pair.name} is drawn apart" for pair in meshed.drawn_apart]
        for pair in (one.pair for one in meshed.interfaces if one.meets_itself):
            if not can_be_large:
                raise Impossible(
                    f"[[contacts]] between {' and '.join(pair.between)}",
                    f"has the same face on both sides, which cannot be solved with {obstacle(meshed) or 'large_deflection = false'}: name each side apart",
                )
            causes.append(f"{pair.between[0]} may meet itself")
        if meshed.interfaces and any(elastic(one).is_rubber for one in part.materials.values()):
            causes.append("it has rubber")
        travels = (support.travel() for support in part.support_kinds)
        if meshed.interfaces and max(travels, default=0.0) > _FAR * meshed.mesh.extent:
            causes.append("a support moves far")
        is_large = can_be_large and (bool(causes) or part.large_deflection == "true")
        return cls(target, is_large, past_small_sliding=causes[0] if causes and is_large else "")

    def method(self, part: Description, increments: int) -> Method:
        """How a step is taken, with at least so many increments."""
        is_asked = part.large_deflection == "true"
        method = Method(
            increments, self.is_large, is_asked, resolution=_OF_THE_TARGET * self.target
        )
        return method.finer(2) if self.needs_twice_the_increments else method

    def solve(self, case: LoadCase, increments: int) -> Solved:
        """One mesh's solution, from rest. Where the path ends short of the loads, it is the linear one."""
        part = case.meshed.part
        is_tested = self.stability_is_open and not self.untested
        if not self.is_large:
            solved = problem.solve(case, increments, is_tested, self._coarser)
            self._coarser = solved if part.plastic else None
            return solved
        method = self.method(part, increments)
        if case.meshed.interfaces:
            solved = History(method).to(case)
            self.chart = force_against_travel([("Finite sliding", solved)], "load-path")
            return replace(solved, finer=lambda times: History(method.finer(times)).to(case))
        linear = problem.linear(case, is_tested)
        if self.ended or not linear.displacement.any():
            return linear
        history = History(method)
        try:
            solved = history.to(case, coarser=self._coarser)
        except LimitError as error:
            self.ended = error
            self.chart = load_against_travel(linear, history.states)
            return linear
        if len(history.states) > 1:
            self.chart = load_against_travel(linear, history.states)

        def finer(times: float) -> Solved:
            again = History(method.finer(times)).to(case)
            return replace(again, linear=linear)

        self._coarser = replace(solved, linear=linear, finer=finer)
        return self._coarser

    def test(self, fields: Fields, singular: Collection[str]) -> None:
        """Test the solution on one mesh. The `singular` quantities have no value to be moved."""
        solved = fields.solved
        self.mode_errors = None
        if solved.harmonic or self.untested or not solved.displacement.any():
            return
        if solved.sliding:
            return self._test_sliding(fields)
        motion = float(np.ptp(solved.displacement, axis=0).max())
        growth = (motion / self._tested_motion) ** 2 if self._tested_motion else math.inf
        may_move = growth == math.inf or any(
            self.limit(change) < growth * change.share and change.share < self.limit(change)
            for change in self.changes.values()
        )
        if not (self.stability_is_open or (may_move and not self.is_large)):
            return
        try:
            about = Prestress(solved.linear or solved)
            if self.stability_is_open:
                self._test_stability(about)
                if solved.is_large:
                    self.lost_symmetry = search.lost_symmetry(Prestress(solved))
            if not self.is_large:
                names = [name for name in fields.meshed.part.readings if name not in singular]
                self.changes = changes(
                    fields, about, names, is_supercritical=self.whirl_factor <= 1
                )
                self._tested_motion = motion
        except TooLarge:
            self.untested = "its stiffness is too large to factor in the free memory"
        except SolveError as error:
            self.untested = str(error)

    def _test_sliding(self, fields: Fields) -> None:
        """Each increment has been tested in its own symmetry. The first mesh's end and worst states are tested in the others."""
        if self.factors:
            return
        self.factors.append(math.inf)
        for about in (
            Prestress(one.solved, closures=about_to_close(one.solved))
            for one in fields.worst_states
        ):
            self.turn = max(self.turn, _turn(about))
            try:
                self.lost_symmetry = self.lost_symmetry or search.lost_symmetry(about)
            except SolveError as error:
                self.untested = str(error)

    def _test_stability(self, about: Prestress) -> None:
        solved = about.solved
        self.turn = _turn(about)
        stoutness = np.median(solved.meshed.mesh.cell_sizes) / (_LOCKS * solved.meshed.wall)
        self._safe_factor = search.SAFE_FACTOR * max(1.0, float(stoutness)) ** 2
        modes, self.whirl_factor = search.buckling(about, 1, below=self._safe_factor)
        strain = np.percentile(np.abs(symmetric_part(about.gradient)).max(axis=(1, 2, 3)), 95)
        factor = modes[0].value if modes else math.inf
        self.is_stocky = bool(factor < self._safe_factor and factor * strain > _TOO_STRAINED)
        self.factors.append(math.inf if self.is_stocky else factor)
        if self.factor < self._safe_factor:
            self.mode = modes[0]
            node = np.linalg.norm(self.mode.shape, axis=1).argmax()
            self.place = solved.meshed.where(solved.structure.mesh.points[node])
            self.mode_errors = search.cell_errors(solved.structure, self.mode)

    @property
    def factor(self) -> float:
        """The buckling factor on the finest mesh that was tested."""
        return self.factors[-1] if self.factors else math.inf

    @property
    def stability_is_open(self) -> bool:
        """Whether the next mesh must be tested for buckling."""
        if len(self.factors) < 2:
            return not self.factors or self.factor < self._safe_factor
        return self.may_yet_buckle

    @property
    def may_yet_buckle(self) -> bool:
        """Whether finer meshes could bring a buckling factor that is over 1 down to it."""
        if len(self.factors) < 2 or not 1 < self.factor < self._safe_factor or self.untested:
            return False
        return self.factor - _SAFETY * abs(self.factors[-2] - self.factor) < 1

    @property
    def has_buckled(self) -> bool:
        """Whether the loads are past a buckling load that is reached with small rotations."""
        return self.factor <= 1 and self.factor * self.turn < _SMALL_TURN

    def has_failed(self, part: Description) -> bool:
        """Whether the part does not carry its loads, so that its values will be withheld."""
        if self.ended or self.lost_symmetry:
            return True
        is_followed = self.is_large and part.large_deflection == "true"
        return self.has_buckled and part.large_deflection != "false" and not is_followed

    def slides_too_far(self, part: Description) -> bool:
        """Whether small sliding has failed, so that the values of this solution will be withheld."""
        return (
            bool(self.past_small_sliding) and not self.is_large and part.large_deflection != "false"
        )

    def limit(self, change: Change) -> float:
        """The change past which a linear value does not stand."""
        return max(COARSE_MESH * self.target, change.of_strain)

    @property
    def moved(self) -> dict[str, float]:
        """The quantities that large deflection would move too far, with their changes."""
        return {
            name: one.share for name, one in self.changes.items() if one.share > self.limit(one)
        }

    def calls_for_large_deflection(self, meshed: MeshedPart) -> bool:
        """Whether the part should now be solved again, at large deflection."""
        least = max(WITHHELD_FROM, self.target) if meshed.interfaces else 0.0
        is_past = (
            max(self.moved.values(), default=0.0) > least or self.factor <= 1 or self.flows_far
        )
        is_needed = (
            self.past_small_sliding or (is_past and not self.has_buckled)
        ) and not self.is_large
        return (
            bool(is_needed) and meshed.part.large_deflection == "auto" and not self.obstacle(meshed)
        )

    def obstacle(self, meshed: MeshedPart) -> str:
        """What keeps this solution from being solved at large deflection. No load path leads past a critical speed."""
        return obstacle(meshed) or "a spin above its critical speed" * (self.whirl_factor <= 1)


def _turn(about: Prestress) -> float:
    """The largest rotation or strain, away from singular points."""
    return float(np.percentile(np.abs(about.gradient).max(axis=(1, 2, 3)), 95))


def is_driven(part: Description) -> bool:
    """Whether any of its supports is moved."""
    return any(support.is_driven() for support in part.support_kinds)


def obstacle(meshed: MeshedPart) -> str:
    """What keeps a part from being solved at large deflection, if anything does."""
    if any(pair.conductance for pair in meshed.part.unilateral):
        return "heat that crosses a contact"
    if meshed.part.unilateral and meshed.part.duration:
        return "both a contact and a duration"
    if meshed.part.cracks:
        return "a crack"
    if meshed.part.analysis == "axisymmetric" and any(load.moment for load in meshed.part.loads):
        return "a moment on its section"
    if curved := curved_supports(meshed):
        return f"the support {curved[0].name}, which slides on a curved face"
    return ""
