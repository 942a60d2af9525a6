"""The path of one step with finite sliding: its increments, where its contacts pressed, and where it snapped."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from fe.analysis.sliding_control import LEAST_JUMP, Jump, SlidingControl
from fe.analysis.step import Checkpoint, State
from fe.analysis.stepping import BIFURCATION, LimitError, march
from fe.contact.footprint import Footprint
from fe.materials.tensors import contracted
from fe.types import Floats, SolveError

Solution = TypeVar("Solution")


class NoEquilibrium(SolveError):
    """A step with finite sliding `ended` short of its load."""

    def __init__(self, ended: LimitError) -> None:
        reached = f"{100 * ended.share:.0f} % of"
        if ended.cause == BIFURCATION:
            words = f"the part buckles at {reached} the load, and nothing leads it to one side: lower the load, or add a small side load"
            self.unsound = f"unstable. It carries only {reached} its load"
        else:
            words = (
                f"no equilibrium is found past {reached} the load. A body may slide off, jam or collapse there, "
                "a sharp edge may dig in, or a face may run off its region. Hold each body, round such edges, "
                "and give each contact all the faces on its way"
            )
            self.unsound = f"not solved. It has no equilibrium past {reached} its load"
        super().__init__(words)


@dataclass(frozen=True, eq=False)
class SlidingPath(Generic[Solution]):
    """The `checkpoints` from the start of a step to its end. `solution` makes a part's solution of a state.

    Each has the `footprints` of its contacts, and the `strains` of its bodies: the fourth norm of the deviatoric stress.
    An extreme along it is sought to the relative `resolution`.
    """

    checkpoints: list[Checkpoint]
    footprints: list[list[Footprint]]
    strains: Floats
    jumps: list[Jump]
    solution: Callable[[State], Solution]
    resolution: float

    @classmethod
    def of(
        cls,
        start: State,
        control: SlidingControl,
        solution: Callable[[State], Solution],
        resolution: float,
    ) -> SlidingPath[Solution]:
        """March through the step. Raises NoEquilibrium."""
        checkpoints, footprints, strains = [], [], []
        for state in _states(start, control):
            assert state.sliding
            checkpoints.append(Checkpoint.of(state))
            footprints.append(state.sliding.footprints())
            strains.append(_strains(state))
        least = LEAST_JUMP * checkpoints[-1].largest_motion
        jumps = [one for one in control.jumps if one.distance > least]
        return cls(checkpoints, footprints, np.array(strains), jumps, solution, resolution)

    def __iter__(self) -> Iterator[Solution]:
        return map(self.at, self.checkpoints)

    def at(self, checkpoint: Checkpoint) -> Solution:
        """The solution there."""
        return self.solution(checkpoint.restored())

    @property
    def most_strained(self) -> list[Checkpoint]:
        """Where each body is strained most, with the softest body first. Those that are no worse than the end are left out."""
        is_worse = self.strains.max(axis=0) > (1 + self.resolution) * self.strains[-1]
        order = np.argsort(-self.strains.max(axis=0))
        worst = self.strains.argmax(axis=0)[order[is_worse[order]]]
        return [self.checkpoints[k] for k in dict.fromkeys(worst.tolist())]

    @property
    def has_a_history(self) -> bool:
        """Whether its states may depend on its increments.

        Those of an elastic part do not, if in the plane all that presses slips. The friction is then μ·p, however far it has slid.
        """
        first = self.checkpoints[0]
        if first.step.solid.flows or first.unknowns.displacement.shape[1] == 3:
            return True
        is_rough = first.sliding.contacts.law.friction > 0
        states = (one.sliding for one in self.checkpoints)
        return any((is_rough & (one.pressure > 0) & ~one.slips).any() for one in states)

    def onward(self, first: Checkpoint, share: float) -> Checkpoint | None:
        """One more state, on from a checkpoint. None if no equilibrium is found at that share."""
        found = SlidingControl([1.0]).at(first.restored(), share)
        return Checkpoint.of(found) if found else None


def _states(start: State, control: SlidingControl) -> Iterator[State]:
    yield start
    try:
        yield from march(start, control)
    except LimitError as error:
        raise NoEquilibrium(error) from None


def _strains(state: State) -> list[float]:
    """A high norm follows the peak, but hardly feels a singular point."""
    solid, stress = state.step.solid, state.response.true_stress
    mean = np.trace(stress, axis1=2, axis2=3) / 3
    squares = contracted(stress, stress)[..., 0, 0] - 3 * mean**2
    powers = (solid.gradients.basis.weights * squares**2).sum(axis=1)
    moduli = solid.shear_moduli
    return [powers[one.cells].sum() ** 0.25 / moduli[one.cells.start] for one in solid.domains]
