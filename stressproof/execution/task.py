"""The unit of FE work, and what comes back from it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel

from cases.materials import Materials
from cases.parameters import Parameters
from cases.part.description import Description
from fe.choice import SOLVERS
from stressproof.case import Case
from stressproof.errors import unknown
from stressproof.results import Level


@dataclass(frozen=True, eq=False)
class Task:
    """One design on several meshes. Fields and figure data go into `folder`, if there is one.

    With a `description`, the meshes adapt to it until they meet the `quality`.
    """

    model: str
    parameters: Parameters
    materials: Materials
    densities: Sequence[float]
    folder: Path | None = None
    solver: str = "fast"
    description: Description | None = None
    quality: str = "standard"


class Outcome(BaseModel):
    """Each quantity's value on each mesh, or the reason why there is none.

    `body_stresses` is the largest von Mises stress in each material on each mesh.
    Adaptive meshes bring their own `bars`, and the `causes` of what is singular. The `error` is
    the input's fault if the case was `refused`. `advice` says what narrows an error bar that a finer
    mesh cannot.
    """

    meshes: list[Level] = []
    samples: dict[str, list[float]] = {}
    singular: list[str] = []
    withheld: dict[str, str] = {}
    margins: dict[str, float] = {}
    body_stresses: dict[str, list[float]] = {}
    warnings: list[str] = []
    error: str = ""
    bars: dict[str, float] = {}
    causes: dict[str, str] = {}
    reactions: dict[str, list[float]] = {}
    refused: bool = False
    advice: dict[str, str] = {}


def task_for(case: Case, quality: str, folder: Path | None = None, solver: str = "fast") -> Task:
    """The FE work of a case. It holds no formula."""
    levels = case.model.levels(case.parameters)
    if quality not in levels:
        raise unknown("quality", quality, levels)
    if solver not in SOLVERS:
        raise unknown("solver", solver, SOLVERS)
    if case.description:
        return Task(
            case.model.name,
            Parameters(),
            case.materials,
            (),
            folder,
            solver,
            case.description,
            quality,
        )
    return Task(case.model.name, case.parameters, case.materials, levels[quality], folder, solver)
