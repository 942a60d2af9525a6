"""A part that is led through its load cases, each as one step from the state that the last one left.

Fits are made and bolts are tightened in a step of their own, before any load. A support that ends
lets its force go in the course of the next step.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from cases.part.solve.follower_loads import PartLoads
from cases.part.solve.load_case import LoadCase
from cases.part.solve.loading import known_pressures
from cases.part.solve.sliding_path import SlidingPath
from cases.part.solve.solved import Handover, Solved, StepTaken
from cases.part.solve.structure import real_supports
from fe.analysis.condensed_contact import CondensedContact, carried_over
from fe.analysis.contact_problem import ContactProblem
from fe.analysis.correctors import ByTheElasticStiffness, ByTheTangent
from fe.analysis.letting_go import LettingGo
from fe.analysis.newton import attempt
from fe.analysis.pretension import Bolt, Pretension
from fe.analysis.sliding_contact import SlidingState, begun
from fe.analysis.sliding_control import SlidingControl
from fe.analysis.step import ContactState, DeadLoads, Loads, State, Step, Unknowns
from fe.analysis.stepping import ArcLength, Control, LoadControl, march, softening
from fe.analysis.supports import Supports
from fe.constraints.rigid_regions import merged
from fe.contact.pair import ContactPair
from fe.materials.material import NO_STRAIN
from fe.materials.tensors import IDENTITY, green_strain
from fe.solid import prepare
from fe.solution import BodyState, Solution
from fe.terms.solid import Prediction, SolidTerm
from fe.types import Floats

_LEAST_FIT = 1e-5  # Of the part's size. A smaller overlap is that of two meshes.
_OF_THE_ASSEMBLY = 4  # A step of loading has so many times the increments of the assembly.


@dataclass(frozen=True)
class Method:
    """Each step has at least so many `increments`, which also share the `longest_travel` of a flow.

    At a deflection that `is_large`, an elastic part may be followed `past_limit_points`, and contacts slide
    any distance. An extreme along their path is sought to the relative `resolution`.
    """

    increments: int
    is_large: bool = False
    past_limit_points: bool = False
    longest_travel: float = math.inf
    fineness: float = 1.0
    resolution: float = 1e-3

    def finer(self, times: float) -> Method:
        """The method with so many times the increments, whatever limits their length."""
        return replace(
            self, increments=math.ceil(times * self.increments), fineness=times * self.fineness
        )


@dataclass(frozen=True, eq=False)
class _Leg:
    """A `step` to a load `case`, from the one `before` it or from rest. One that is not `loaded` only assembles the part."""

    case: LoadCase
    step: Step
    before: _Leg | None
    loaded: bool
    contact: CondensedContact | None

    @property
    def rise(self) -> Floats:
        """The temperature at its end."""
        return self.loaded * self.case.rise

    def travel(self, state: State) -> dict[str, float]:
        """That of each rigid motion that only a contact with small sliding holds."""
        if not (self.contact and state.contact):
            return {}
        return dict(zip(self.contact.problem.names, state.contact.travel.tolist(), strict=True))

    def whole(self, state: State) -> Floats:
        """The displacement with those motions."""
        if not state.contact:
            return state.displacement
        pressed = self.case.supported.free.pressed
        return np.asarray(state.displacement + pressed @ state.contact.travel)


@dataclass
class History:
    """The `states` of the last step that was begun, as far as it has come."""

    method: Method
    states: list[State] = field(default_factory=list)
    _leg: _Leg | None = None
    _taken: list[StepTaken] = field(default_factory=list)
    _solid: SolidTerm | None = None
    _bolts: Sequence[Bolt] = ()
    _path: SlidingPath[Solved] | None = None
    _before: Solved | None = None

    def to(self, case: LoadCase, name: str = "", coarser: Solved | None = None) -> Solved:
        """Take the step to a load case. Its solution on a `coarser` mesh is a first guess. Raises LimitError."""
        part = case.meshed.part
        if self._leg is None:
            self._solid = case.structure.term(self.method.is_large)
            each = (bolt for load in part.preloads for bolt in load.bolts(case.meshed))
            self._bolts = list({bolt.piece: bolt for bolt in each}.values())
            bolts = case.bolts("") if part.steps else case.bolts()
            is_a_fit = any(pair.overlap and not pair.is_a_wall for pair in part.unilateral)
            if bolts or is_a_fit or self._is_drawn_overlapping(case):
                self._take(case, False, bolts, 1 + self.method.increments // _OF_THE_ASSEMBLY)
                self._record("assembly")
        bolts = case.bolts(name) if part.steps else []
        self._take(case, True, bolts, self.method.increments, coarser)
        solved = replace(self._record(name), steps=tuple(self._taken), softening=self._softening())
        if self._path:
            return replace(solved, increments=self._path)
        if not part.steps:
            return solved
        return replace(solved, increments=list(map(self._on_the_way(), self.states)))

    def _softening(self) -> Callable[[], float] | None:
        """That of the step which was just taken, if it is of a flow at small deflection."""
        assert self._leg
        first, last = self.states[0], self.states[-1]
        if self.method.is_large or not last.step.solid.flows:
            return None
        contacts = self._leg.contact
        corrector = ByTheElasticStiffness(last, contacts) if contacts else ByTheTangent(last)
        return partial(softening, first.displacement, last, corrector)

    def _record(self, name: str) -> Solved:
        """The end of the step that was just taken."""
        assert self._leg
        case, end = self._leg.case, self._solved(self._leg, self.states[-1])
        end = replace(end, path=self._path)
        self._taken.append(StepTaken(name, end, case.structure, case.loads, self._leg.loaded))
        return end

    def _on_the_way(self) -> Callable[[State], Solved]:
        """From a state of the step that was last begun to the part's solution there."""
        assert self._leg
        solved, before = partial(self._solved, self._leg), self._before
        if not before:
            return solved
        first = solved(self.states[0])
        return lambda state: replace(
            solved(state), handover=Handover(1 - state.share, first, before)
        )

    def _is_drawn_overlapping(self, case: LoadCase) -> bool:
        """Whether contacts with finite sliding have a fit that is drawn."""
        if not (state := self._sliding(case, np.zeros(case.loads.shape), None)):
            return False
        each = zip(state.contacts.pairs, state.contacts.split(state.contacts.openings), strict=True)
        return any(
            own.max() > _LEAST_FIT * pair.extent for pair, own in each if not pair.contact.is_a_wall
        )

    def _take(
        self,
        case: LoadCase,
        loaded: bool,
        bolts: Sequence[Bolt],
        increments: int,
        coarser: Solved | None = None,
    ) -> None:
        self.states = [start := self._begin(case, loaded, bolts)]
        shares = np.linspace(0, 1, increments + 1)[1:].tolist()
        assert self._leg
        self._path, self._before = None, self._taken[-1].end if self._taken else None
        if start.sliding:
            sliding = SlidingControl(shares, self.method.fineness)
            self._path = SlidingPath.of(start, sliding, self._on_the_way(), self.method.resolution)
            self.states = [self._path.checkpoints[-1].restored()]
            return
        guess = _guess(coarser, start) if coarser and not start.contact else None
        is_elastic = self.method.is_large and not start.step.solid.flows
        if is_elastic and coarser and guess:
            corrector = ByTheTangent(start)
            found = attempt(
                start.step, start, guess, corrector, None, _prediction(coarser, start, guess)
            )
            if isinstance(found, State) and corrector.is_stable:
                self.states = [found]
                return
        control: Control
        if is_elastic and not bolts:
            control = ArcLength(start, self.method.past_limit_points, 1 / increments)
        else:
            contacts = self._leg.contact
            corrector_of = (
                partial(ByTheElasticStiffness, contacts=contacts) if contacts else ByTheTangent
            )
            guess = None if self.method.is_large else guess
            control = LoadControl(
                shares, corrector_of, self.method.longest_travel, guess, self.method.fineness
            )
        for state in march(start, control):
            self.states.append(state)

    def _begin(self, case: LoadCase, loaded: bool, tightened: Sequence[Bolt]) -> State:
        """The first state of the step to a load case."""
        assert self._solid
        before, last = self._leg, self.states[-1] if self.states else None
        structure = case.structure
        start = before.whole(last) if before and last else np.zeros(case.loads.shape)
        real = real_supports(case.meshed, structure)
        supports = Supports(structure, real, start, self.method.is_large, holds_still=not loaded)
        own: Loads = (
            PartLoads(case.meshed, structure) if self.method.is_large else DeadLoads(case.loads)
        )
        ending = [*before.step.beginning] if before else []
        strains = (
            before.step.strains[1] if before else NO_STRAIN,
            structure.thermal_strain() if loaded else NO_STRAIN,
        )
        bolts = self._pretension(case, tightened, last)
        step = Step(self._solid, supports, ending, [own] * loaded, strains, bolts)
        contacts, contact = self._contacts(case, start, last, bolts)
        sliding = self._sliding(case, start, last)
        if last:
            falling = self._falling(case, _let_go(last, supports, sliding or contact), start)
            step = replace(step, ending=[*ending, falling])
        self._leg = _Leg(case, step, before and replace(before, before=None), loaded, contacts)
        if last:
            return step.begun_at(last, start, contact, sliding)
        at_rest = Unknowns(0.0, start, np.zeros(len(self._bolts)))
        return step.state_at(at_rest, contact=contact, sliding=sliding)

    def _falling(self, case: LoadCase, forces: Floats, start: Floats) -> Loads:
        """The forces that are let go on the way to a load case."""
        assert self._leg
        meshed = case.meshed
        if not self.method.is_large or case.structure.is_axisymmetric:
            return DeadLoads(forces)
        earlier = self._leg.case.meshed.part.supports
        names = {one.on for one in earlier if one not in meshed.part.supports}
        faces = [meshed.outer(name) for name in sorted(names)]
        regions = merged([meshed.node_map[one.nodes] for one in faces if len(one.faces)])
        return LettingGo(forces, case.structure.mesh.points, start, regions)

    def _pretension(
        self, case: LoadCase, tightened: Sequence[Bolt], last: State | None
    ) -> Pretension | None:
        if not self._bolts:
            return None
        by_piece = {bolt.piece: bolt for bolt in tightened}
        bolts = [by_piece.get(bolt.piece, bolt) for bolt in self._bolts]
        found = Pretension(
            case.structure, bolts, np.array([one.piece in by_piece for one in bolts])
        )
        return replace(found, start=found.tensions(last.response)) if last else found

    def _contacts(
        self, case: LoadCase, start: Floats, last: State | None, bolts: Pretension | None
    ) -> tuple[CondensedContact | None, ContactState | None]:
        """The contacts of a step with small sliding, and their state at its start."""
        if self.method.is_large or not case.meshed.interfaces:
            return None, None
        before = self._leg.contact if self._leg else None
        if self._leg and before and self._leg.case.supported is case.supported:
            problem = before.problem
        else:
            prepare([case.structure], exact=True)
            body = case.body()
            problem = ContactProblem([body], case.contacts(body))
        earlier = (before.problem, last.contact) if before and last and last.contact else None
        return carried_over(problem, start, earlier, bolts)

    def _sliding(self, case: LoadCase, start: Floats, last: State | None) -> SlidingState | None:
        """The state of the contacts at the start of a step with finite sliding."""
        if not (self.method.is_large and case.meshed.interfaces):
            return None
        pairs = [ContactPair(contact) for contact in case.contacts(case.body())]
        return begun(pairs, start, last.sliding if last else None)

    def _solved(self, leg: _Leg, state: State) -> Solved:
        case, share = leg.case, state.share
        meshed = case.meshed
        structure = case.structure
        known, pressure = known_pressures(meshed)
        pressure = leg.loaded * pressure
        if share != 1 or not leg.loaded:
            rise, also_known, earlier = 0 * leg.rise, known, 0 * pressure
            if leg.before and leg.before.loaded:
                rise = leg.before.rise
                also_known, earlier = known_pressures(leg.before.case.meshed)
            structure = case.heated_by(rise + share * (leg.rise - rise))
            known, pressure = known & also_known, earlier + share * (pressure - earlier)
        if self.method.is_large:
            structure = structure.displaced_by(state.displacement)
        patches, body = state.sliding.patches() if state.sliding else [], case.body()
        if leg.contact and state.contact:
            patches = leg.contact.problem.patches(state.contact.tractions)
        plastic = state.response.plastic
        own = BodyState(
            replace(body, solid=structure, loads=state.loads),
            state.displacement,
            state.reactions,
            state.loads + state.contact_forces,
            state.loads,
            plastic.strain if plastic else None,
        )
        solution = Solution({"part": own}, patches, leg.travel(state), {})
        return Solved(
            meshed,
            structure,
            solution,
            case.supported.without_sliding(meshed, leg.whole(state))[meshed.node_map],
            free_motions=case.supported.unheld(meshed),
            removed=case.supported.removed,
            bolts=list(zip(self._bolts, state.unknowns.shortenings.tolist(), strict=True)),
            committed=state.response,
            pressures=(known, pressure),
            sliding=state.sliding,
        )


def _let_go(last: State, supports: Supports, contact: ContactState | SlidingState | None) -> Floats:
    """The forces of the supports, springs and walls that end, less those of springs that begin."""
    start = supports.start
    held = supports(start, 0.0)
    forces = last.reactions - last.held.spring_forces(last.displacement) + held.spring_forces(start)
    forces = forces + last.contact_forces - (contact.forces if contact else 0.0)
    return np.asarray(forces - supports.taken(forces, held))


def _guess(coarser: Solved, start: State) -> Unknowns:
    """A coarser mesh's displacement at this one's nodes."""
    assert start.held.system
    displacement = coarser.interpolated(coarser.displacement, start.held.system.mesh.points)
    return Unknowns(1.0, displacement, start.unknowns.shortenings)


def _prediction(coarser: Solved, start: State, guess: Unknowns) -> Prediction:
    """Its strain at this one's Gauss points. That of the interpolated displacement would be far rougher."""
    assert start.held.system
    points, basis = start.held.system.mesh.points, start.step.solid.gradients.basis

    def carried(tensors: Floats) -> Floats:
        nodal = coarser.interpolated(coarser.at_nodes(tensors), points)
        return np.asarray(np.einsum("qn,cnij->cqij", basis.values, nodal[basis.rows]))

    response = coarser.response
    swelling = carried(response.term.projected(response.dilatation[0]) * IDENTITY)
    rough = green_strain(start.step.solid.gradients.of(guess.displacement))
    return Prediction(rough - carried(green_strain(response.gradient)), swelling[..., :1, :1])
