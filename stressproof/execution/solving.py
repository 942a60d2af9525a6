"""Doing a task. This runs in a worker process."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable

from cases import load_model
from cases.sample import Sample
from fe.solution import Solution
from fe.stress import von_mises
from fe.types import SolveError
from stressproof.execution.task import Outcome, Task
from stressproof.execution.worker import report_progress
from stressproof.figures.saving import save_sample
from stressproof.results import Level


def refine(task: Task) -> tuple[Outcome, Sample]:
    """Solve on every mesh. Returns the finest sample too."""
    solver = load_model(task.model).solver(task.parameters, task.materials)
    meshes, rows = [], []
    for density in task.densities:
        sample = None  # Frees the coarser mesh's factors before the next is built.
        start = time.perf_counter()
        sample = solver.sample(density)
        unknowns = max(solution.unknowns for solution in sample.solutions.values())
        meshes.append(
            Level(density=density, unknowns=unknowns, seconds=round(time.perf_counter() - start, 3))
        )
        rows.append(sample.values)
        report_progress(len(rows) / len(task.densities))
    assert sample is not None
    samples = {
        name: [float(row[name]) for row in rows]
        for name in sample.values
        if all(name in row for row in rows)
    }
    if bad := [name for name, values in samples.items() if not all(map(math.isfinite, values))]:
        raise SolveError(f"{bad[0]} is not a finite number")
    warnings = [*sample.warnings, *_yield_warnings(sample.solutions.values())]
    return Outcome(
        meshes=meshes, samples=samples, singular=list(sample.singular), warnings=warnings
    ), sample


def solve(task: Task) -> Outcome:
    """Solve, and save the finest fields."""
    try:
        outcome, finest = refine(task)
    except SolveError as error:
        return Outcome(error=f"The solve failed: {error}")
    if task.folder is not None:
        try:
            save_sample(finest, task.folder)
        except OSError as error:
            outcome.warnings.append(f"The fields were not saved: {error}")
    return outcome


def _yield_warnings(solutions: Iterable[Solution]) -> list[str]:
    """With no yield strength given, 1 % of the modulus stands in: few metals stay elastic past it."""
    worst = 1.0, ""
    for state in (state for solution in solutions for state in solution.bodies.values()):
        material = state.body.solid.material
        limit, stress = (
            material.yield_strength or 0.01 * material.youngs_modulus,
            von_mises(state.stress).max(),
        )
        words = (
            f"the yield strength of {limit:g} MPa"
            if material.yield_strength
            else "1 % of its modulus, where yield is likely"
        )
        worst = max(
            worst,
            (
                stress / limit,
                f"The von Mises stress in the {state.body.name} reaches {stress:.0f} MPa, beyond {words}. The solver is linear elastic.",
            ),
        )
    return [worst[1]] if worst[0] > 1 else []
