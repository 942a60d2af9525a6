"""`stressproof faces` and `stressproof new part`: a geometry's faces, and a case to start from."""

from __future__ import annotations

import json
import os
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from cases.part.keys import Key
from cases.part.loads.table import SURFACE_LOADS
from cases.part.supports.table import SUPPORTS
from geometry.errors import Impossible
from stressproof.errors import InputError, TaskError
from stressproof.execution.pool import TIME_LIMIT
from stressproof.execution.worker import Worker
from stressproof.files import output_folder, printable, slug
from stressproof.inputs.part.shapes import from_file

_SHAPE = """\
analysis = "plane-stress"  # or "solid", "plane-strain", "axisymmetric" (about y)

[parameters]  # your own names; any number below may be an expression in them
force = "10 kN"
width = 50
hole = 10

[shape]  # or geometry = "bracket.step" at the top, from `stressproof new part --from FILE`
outline = [[-100, "-width/2"], [100, "-width/2"], [100, "width/2"], [-100, "width/2"]]
holes = [[0, 0, "hole/2"]]
thickness = 5

[regions]
held = { x = "min" }
loaded = { x = "max" }
bore = { diameter = "hole" }
"""
_REST = """
[materials]
part = "steel"

[[supports]]
on = "held"
hold = "{axes}"  # any of the axes, or "normal"
{other_supports}

[[loads]]
on = "loaded"
force = {force}
{other_loads}

[quantities]
"""
_PLATE = """\
peak = { of = "max_principal", on = "bore" }

[formulas]
heywood = { quantity = "peak", expression = "(2 + (1 - hole/width)^3) * force / (5 * (width - hole))" }
"""
_OWN = """\
movement = { of = "displacement", on = "loaded", take = "mean" }
# peak = { of = "von_mises", on = "NAME" }  # name the fillet or the hole: a clamp's edge is singular

[formulas]
# mine = { quantity = "peak", expression = "6 * force * 40 / (20 * 12^2)" }
"""


@dataclass(frozen=True)
class Face:
    """One drawn face: its tags on the mesh, and the rule that selects it."""

    tags: list[int]
    kind: str
    body: int
    size: float
    centre: list[float]
    rule: str


@dataclass(frozen=True)
class Survey:
    """A geometry's faces, and a point in each body. Or why it was `refused`."""

    dimension: int = 3
    faces: tuple[Face, ...] = ()
    bodies: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    refused: str = ""


def survey(
    file: str | os.PathLike[str], unit: str | None = None, out: str | os.PathLike[str] | None = None
) -> tuple[Survey, Path | None]:
    """The faces of a geometry file. With `out`, they are drawn there too, if this machine can."""
    path = Path(file).expanduser().absolute()
    picture = None
    source = from_file(path, unit)
    with closing(Worker()) as worker:
        found: Survey = worker.call(
            "stressproof.parts.surveying:survey", source, time_limit=TIME_LIMIT
        )
        if found.refused:
            raise InputError(f"{path.name}: {found.refused}")
        if out is not None:
            target = output_folder(out), f"{slug(path.stem)}-faces"
            try:
                picture = worker.call(
                    "stressproof.figures.faces:draw", source, found, *target, time_limit=TIME_LIMIT
                )
            except (TaskError, Impossible):
                picture = None
    return found, picture


def starter(file: str | os.PathLike[str] | None = None) -> str:
    """A case file that runs as it stands. It holds one end of the part, and pulls the other."""
    if file is None:
        return f'model = "part"\n{_SHAPE}{_held_and_loaded("xy", 0)}{_PLATE}'
    found, _ = survey(file)
    spans = [
        max(f.centre[k] for f in found.faces) - min(f.centre[k] for f in found.faces)
        for k in range(found.dimension)
    ]
    axis = spans.index(max(spans))
    ordered = sorted(range(len(found.faces)), key=lambda k: found.faces[k].centre[axis])
    ends = {ordered[0]: "held", ordered[-1]: "loaded"}
    lines = [
        'model = "part"',
        f"geometry = {json.dumps(Path(file).as_posix(), ensure_ascii=False)}  # from this file's folder",
    ]
    lines += (
        ['analysis = "plane-stress"  # or "plane-strain", "axisymmetric"', "thickness = 1"]
        if found.dimension == 2
        else []
    )
    lines += [
        "",
        "[parameters]  # your own names; any number below may be an expression in them",
        'force = "1 kN"',
        "",
    ]
    if len(found.bodies) > 1:
        lines += ["[bodies]  # those that touch are bonded, but for [[contacts]]"]
        lines += [*(f"body_{k} = {rule}" for k, rule in enumerate(found.bodies, 1)), ""]
    lines.append(
        "[regions]  # `stressproof faces` draws them. held and loaded are a guess: choose yours"
    )
    for k, face in enumerate(found.faces):
        lines.append(f"{ends.get(k, f'# face_{k + 1}')} = {face.rule}  # {face.kind}")
    return (
        "\n".join(map(printable, lines))
        + "\n"
        + _held_and_loaded("xyz"[: found.dimension], axis)
        + _OWN
    )


def _held_and_loaded(axes: str, along: int) -> str:
    """A support and a force, with every other kind of each as a comment."""

    def comments(keys: list[Key]) -> str:
        return "\n".join(
            f"# {key.name} = {key.example}" + (f"  # {key.unit}" if key.unit else "")
            for key in keys[1:]
        )

    return _REST.format(
        axes=axes,
        force=json.dumps(["force" if k == along else 0 for k in range(len(axes))]),
        other_supports=comments([key for kind in SUPPORTS for key in kind.KEYS]),
        other_loads=comments([kind.KEY for kind in SURFACE_LOADS]),
    )
