"""The loop of meshing, solving and reading, until every bar meets its target or the budget ends."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable

from cases.error_bars.richardson import LEAST_MESHES
from cases.part.adapt import sizes as sizing
from cases.part.adapt.convergence import Convergence
from cases.part.adapt.load_cases import Cases
from cases.part.adapt.quality import MOST_MESHES
from fe.resources.clock import OutOfTime
from fe.resources.memory import TooLarge, require_memory
from fe.types import Floats
from geometry.freeform.part_mesh import PartMesh

_LEAST_BYTES = 1500  # For each unknown: under what any solve takes.
_NEEDS_THREE = "An error bar needs three meshes, so at draft, model a half or a quarter by symmetry, or leave out small holes and fillets that are not read"


class TooFine(Exception):
    """An elastic path that enough meshes have followed ends early on a finer one."""


class Discretisation(ABC):
    """A part that is solved on a `mesh`, of itself or of its section. That was to have these `sizes` at its nodes."""

    mesh: PartMesh
    sizes: Floats
    convergence: dict[Cases, Convergence]

    @property
    def unknowns(self) -> list[int]:
        """Of each mesh that has been read."""
        return [count for count, _ in next(iter(self.convergence.values())).meshes]

    @abstractmethod
    def read(self, seconds: float) -> Floats | None:
        """Read and test the solution. Returns the sizes of the next mesh, or None if none is needed."""

    @abstractmethod
    def past_budget(self, unknowns: float) -> str:
        """The budget that a mesh of so many unknowns would pass, in words, if any."""

    @abstractmethod
    def solve_finer(self, wanted: Floats) -> None:
        """Go on to a mesh of these sizes."""

    def release(self) -> None:  # noqa: B027  One with no large factor has nothing to free.
        """Free the memory that only another solve on this mesh would need."""


def refine(part: Discretisation, progress: Callable[[float], None], start: float) -> None:
    """Refine to the end. The first mesh's seconds count from `start`."""
    stopped = ""
    while not stopped:
        wanted = part.read(time.perf_counter() - start)
        start = time.perf_counter()
        progress(min(0.9, len(part.unknowns) / (LEAST_MESHES + 2)))
        if wanted is None:
            break
        stopped = advance(part, wanted)
    for one in part.convergence.values():
        one.stopped = stopped


def advance(part: Discretisation, wanted: Floats) -> str:
    """Make and solve the next mesh, or say why not. The three that an error bar needs have no budget but the memory."""
    done = len(part.unknowns)
    unknowns = sizing.growth(part.mesh, part.sizes, wanted) * part.unknowns[-1] if done else 0.0
    if done >= MOST_MESHES:
        return f"{MOST_MESHES} meshes is the limit"
    if done >= LEAST_MESHES and (budget := part.past_budget(unknowns)):
        return f"a finer mesh would pass the budget of {budget}"
    part.release()
    try:
        require_memory(_LEAST_BYTES * unknowns, int(round(unknowns, -3)))
        part.solve_finer(wanted)
    except TooLarge as error:
        if done < LEAST_MESHES:
            raise TooLarge(f"{error}. {_NEEDS_THREE}") from None
        return "a finer mesh would not fit in memory"
    except TooFine:
        return "a finer mesh finds no equilibrium, as where a sharp edge digs in"
    except OutOfTime as error:
        if not done:
            raise
        return f"the time limit came at {error.reached}: raise --time-limit"
    return ""
