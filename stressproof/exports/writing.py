"""Solving a case and writing its export. This runs in a worker process."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from cases import load_model
from geometry.cad import write_step
from geometry.outlines import Plate
from stressproof.execution.solving import refine
from stressproof.execution.task import Task
from stressproof.exports import meshes
from stressproof.exports.deck import deck
from stressproof.files import atomic


def write_all(task: Task, title: str, folder: Path, stem: str) -> list[Path]:
    """The meshes follow the contact that FE finds, so the case is solved to get the finest."""
    solution = next(iter(refine(task)[1].solutions.values()))
    shapes = load_model(task.model).solver(task.parameters, task.materials).shapes()
    writers: dict[str, Callable[[Path], object]] = {
        "msh": lambda path: meshes.write_msh(solution, path),
        "vtu": lambda path: meshes.write_vtu(solution, path),
        "inp": lambda path: path.write_text(deck(solution, title), encoding="ascii"),
        "step": lambda path: write_step(shapes, path),
    }
    if plates := {name: shape for name, shape in shapes.items() if isinstance(shape, Plate)}:
        writers["dxf"] = lambda path: meshes.write_dxf(plates, path)
    for suffix, write in writers.items():
        with atomic(folder / f"{stem}.{suffix}") as temporary:
            write(temporary)
    return [folder / f"{stem}.{suffix}" for suffix in writers]
