"""`stressproof faces` and `stressproof new part`: a geometry's faces, and a case to start from."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from cases.part.description import LOAD_KEYS, RIGID, SUPPORT_KEYS
from cases.part.keys import Key
from cases.part.loads.table import SURFACE_LOADS
from cases.part.supports.table import SUPPORTS
from geometry.errors import Impossible
from stressproof.errors import InputError, TaskError
from stressproof.execution.pool import TIME_LIMIT
from stressproof.execution.worker import Worker
from stressproof.files import output_folder, printable, slug
from stressproof.inputs.part.outline import MOST_ENTRIES
from stressproof.inputs.part.shapes import from_file
from stressproof.parts.guessing import Guess, guess

_SIDE_FORCE = 30.0  # N, for each square of the wall in mm.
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

{supports}{other_supports}

[[loads]]
on = "loaded"
force = {force}
{other_loads}

[quantities]
"""
_CLAMP = """\
[[supports]]
on = "held"
hold = "{axes}"  # any of the axes, or "normal"
"""
_BEARINGS = """\
[[supports]]
on = "held"
pinned = "xyz"  # a bearing, which lets the shaft tilt

[[supports]]
on = "also_held"
pinned = "{across}"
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
    """One drawn face: its tags on the mesh, and the rule that selects it.

    `axis` is a plane's normal, or a round face's axis. A hole is round, hollow and closed.
    """

    tags: list[int]
    kind: str
    body: int
    size: float
    centre: list[float]
    rule: str
    axis: Sequence[float] = (0.0, 0.0, 0.0)
    radius: float = 0.0
    is_a_hole: bool = False


@dataclass(frozen=True)
class Survey:
    """A geometry's faces, and a point in each body. Or why it was `refused`. `wall` is a solid's mean thickness."""

    dimension: int = 3
    faces: tuple[Face, ...] = ()
    bodies: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    refused: str = ""
    wall: float = math.inf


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


def _force(found: Survey, guessed: Guess) -> str:
    """A kilonewton, or a power of ten under it if that would bend a thin part far."""
    bearable = _SIDE_FORCE * found.wall**2
    if not guessed.bends or bearable >= 1000:
        return "1 kN"
    return f"{10 ** math.floor(math.log10(bearable)):g} N"


def starter(file: str | os.PathLike[str] | None = None) -> str:
    """A case file that runs as it stands. It says which faces it has guessed to be held and loaded."""
    if file is None:
        return (
            'model = "part"\n' + _SHAPE + _held_and_loaded(_CLAMP.format(axes="xy"), 2, 0) + _PLATE
        )
    found, _ = survey(file)
    guessed = guess(found.faces)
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
        f'force = "{_force(found, guessed)}"',
        "",
    ]
    if len(found.bodies) > 1:
        lines += ["[bodies]  # those that touch are bonded, but for [[contacts]]"]
        lines += [*(f"body_{k} = {rule}" for k, rule in enumerate(found.bodies, 1)), ""]
    lines += _regions(found, guessed)
    supports = _CLAMP.format(axes="xyz"[: found.dimension])
    if guessed.on_bearings:
        supports = _BEARINGS.format(across="xyz".replace("xyz"[guessed.axis - 1], ""))
    rest = _held_and_loaded(supports, found.dimension, guessed.axis)
    return "\n".join(map(printable, lines)) + "\n" + rest + _OWN


def _regions(found: Survey, guessed: Guess) -> list[str]:
    """The faces that were guessed, and every other as a comment."""
    lines = [
        "[regions]  # `stressproof faces` draws them all: choose yours",
        f"# This is a guess: {guessed.why}.",
    ]
    rules = [face.rule for face in guessed.held]
    if guessed.on_bearings:
        lines += [f"held = {rules[0]}", f"also_held = {rules[1]}"]
    elif len(rules) == 1:
        lines.append(f"held = {rules[0]}  # {guessed.held[0].kind}")
    else:
        lines += ["held = [", *(f"    {rule}," for rule in rules[:MOST_ENTRIES]), "]"]
    lines.append(f"loaded = {guessed.loaded.rule}  # {guessed.loaded.kind}")
    return lines + [
        f"# face_{k} = {face.rule}  # {face.kind}"
        for k, face in enumerate(found.faces, 1)
        if face not in (*guessed.held, guessed.loaded)
    ]


def _held_and_loaded(supports: str, dimension: int, along: int) -> str:
    """A support and a force, with every other kind of each as a comment."""

    def comments(keys: list[Key]) -> str:
        return "\n".join(
            f"# {key.name} = {key.example}" + (f"  # {key.unit}" if key.unit else "")
            for key in keys[1:]
        )

    return _REST.format(
        supports=supports,
        force=json.dumps(["force" if k == along else 0 for k in range(dimension)]),
        other_supports=comments(
            [*(key for kind in SUPPORTS for key in kind.KEYS), *SUPPORT_KEYS, RIGID]
        ),
        other_loads=comments([*(kind.KEY for kind in SURFACE_LOADS), *LOAD_KEYS]),
    )
