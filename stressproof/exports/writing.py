"""Solving a case and writing its export. This runs in a worker process."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from cases import load_model
from geometry.cad_shapes.outlines import Plate, Shape
from geometry.cad_shapes.step import write_step
from geometry.errors import Impossible
from geometry.freeform import kernel
from geometry.freeform.sources import MeshFile
from stressproof.execution.solving import refine
from stressproof.execution.task import Task
from stressproof.exports import meshes
from stressproof.exports.deck import deck
from stressproof.files import atomic


def write_or_refuse(task: Task, title: str, folder: Path, stem: str) -> list[Path] | str:
    """The files, or what is wrong with a part."""
    try:
        return write_all(task, title, folder, stem)
    except Impossible as error:
        return f"{error.key}: {error}"


def write_all(task: Task, title: str, folder: Path, stem: str) -> list[Path]:
    """The meshes follow the contact that FE finds, so the case is solved to get the finest."""
    if task.description and task.description.as_solid:
        task = replace(task, description=task.description.as_solid)
    if task.description:
        task = replace(task, description=replace(task.description, fourier=False))
    sample = refine(task)[1]
    solution = next(iter(sample.solutions.values()))
    shapes = dict[str, Shape]()
    writers: dict[str, Callable[[Path], object]] = {
        "msh": lambda path: meshes.write_msh(solution, path),
        "vtu": lambda path: meshes.write_vtu(solution, path),
        "inp": partial(_write_deck, deck(sample.welded or solution, title)),
    }
    if (part := task.description) is None:
        shapes |= load_model(task.model).solver(task.parameters, task.materials).shapes()
        writers["step"] = lambda path: write_step(shapes, path)
    elif not isinstance(source := part.source, MeshFile):
        writers["step"] = lambda path: kernel.write_step(source, part.dimension, path)
    if plates := {name: shape for name, shape in shapes.items() if isinstance(shape, Plate)}:
        writers["dxf"] = lambda path: meshes.write_dxf(plates, path)
    files = {folder / f"{stem}.{suffix}": write for suffix, write in writers.items()}
    for case, other in sample.other_cases.items():
        files[folder / f"{stem}{case}.inp"] = partial(_write_deck, deck(other, title + case))
    for path, write in files.items():
        with atomic(path) as temporary:
            write(temporary)
    return list(files)


def _write_deck(text: str, path: Path) -> None:
    path.write_text(text, encoding="ascii")
