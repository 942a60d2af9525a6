"""Doing a task. This runs in a worker process."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable

from cases import load_model
from cases.materials import Materials
from cases.sample import Sample, elastic
from fe import choice
from fe.history.path import LimitError
from fe.memory import TooLarge
from fe.solution import Solution
from fe.stress import von_mises
from fe.types import SolveError
from geometry.errors import Impossible
from stressproof.execution.task import Outcome, Task
from stressproof.execution.worker import report_progress
from stressproof.results import Level
from stressproof.saved.fields import save_sample


def refine(task: Task) -> tuple[Outcome, Sample]:
    """Solve on every mesh. Returns the finest sample too."""
    with choice.using(task.solver):
        return _adapted(task) if task.description else _refined(task)


def _adapted(task: Task) -> tuple[Outcome, Sample]:
    """A mesh's density is that of an even one with as many unknowns."""
    from cases.part.solver import answer  # Its imports would slow every other case's start.

    assert task.description is not None
    found = answer(task.description, task.quality, report_progress)
    meshes, power = found.findings.meshes, 1 / task.description.dimension
    outcome = Outcome(
        meshes=[
            Level(
                density=round((unknowns / meshes[0][0]) ** power, 3),
                unknowns=unknowns,
                seconds=round(seconds, 3),
            )
            for unknowns, seconds in meshes
        ],
        samples={
            name: [one.value for one in history] for name, history in found.findings.history.items()
        },
        singular=list(found.singular),
        causes=found.singular,
        bars=found.bars,
        withheld=dict(found.sample.withheld),
        advice=found.advice,
        reactions={name: force.tolist() for name, force in found.reactions.items()},
        body_stresses={name: [stress] for name, stress in found.stresses.items()},
        warnings=list(found.sample.warnings),
    )
    return outcome, found.sample


def _refined(task: Task) -> tuple[Outcome, Sample]:
    solver = load_model(task.model).solver(task.parameters, task.materials)
    meshes, rows, stresses = [], [], dict[str, list[float]]()
    lacking: dict[str, str] = {}  # A peak that any mesh lacks has no error bar.
    singular: dict[str, None] = {}  # Nor has one that lies on a sharp edge on any mesh.
    for density in task.densities:
        sample = None  # Frees the coarser mesh's factors before the next is built.
        start = time.perf_counter()
        sample = solver.sample(density)
        unknowns = max(solution.unknowns for solution in sample.solutions.values())
        meshes.append(
            Level(density=density, unknowns=unknowns, seconds=round(time.perf_counter() - start, 3))
        )
        rows.append(sample.values)
        lacking |= {name: why for name, why in sample.withheld.items() if name not in sample.values}
        singular |= dict.fromkeys(sample.singular)
        for name, stress in _body_stresses(sample.solutions.values(), task.materials).items():
            stresses.setdefault(name, []).append(stress)
        report_progress(len(rows) / len(task.densities))
    assert sample is not None
    samples = {
        name: [float(row[name]) for row in rows]
        for name in sample.values
        if all(name in row for row in rows)
    }
    if bad := [name for name, values in samples.items() if not all(map(math.isfinite, values))]:
        raise SolveError(f"{bad[0]} is not a finite number")
    outcome = Outcome(
        meshes=meshes,
        samples=samples,
        singular=list(singular),
        withheld={**lacking, **sample.withheld},
        margins=dict(sample.margins),
        body_stresses=stresses,
        warnings=list(sample.warnings),
    )
    return outcome, sample


def solve(task: Task) -> Outcome:
    """Solve, and save the finest fields."""
    try:
        outcome, finest = refine(task)
    except Impossible as error:
        if not task.description:
            raise
        return Outcome(error=f"{error.key}: {error}", refused=True)
    except SolveError as error:
        if task.description and isinstance(error, TooLarge | LimitError):
            return Outcome(error=str(error), refused=True)
        return Outcome(error=f"The solve failed: {error}")
    if task.folder is not None:
        try:
            save_sample(finest, task.folder)
        except OSError as error:
            outcome.warnings.append(f"The fields were not saved: {error}")
    return outcome


def _body_stresses(solutions: Iterable[Solution], materials: Materials) -> dict[str, float]:
    """The largest von Mises stress in each material. Bodies of two like materials count for both."""
    found: dict[str, float] = {}
    for state in (state for solution in solutions for state in solution.bodies.values()):
        if state.plastic_strain is not None:
            continue
        like = [name for name in materials if elastic(materials[name]) == state.body.solid.material]
        for name in [name for name in like if name in state.body.name] or like:
            found[name] = max(found.get(name, 0.0), float(von_mises(state.stress).max()))
    return found
