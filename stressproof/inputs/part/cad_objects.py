"""The shapes in what CadQuery or build123d made. Neither package is imported unless it was used."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from stressproof.errors import InputError

_PACKAGES = ("cadquery", "build123d")


def shapes_in(made: Any) -> list[Any]:
    """The shapes of a solid, a sketch, a workplane, a builder, an assembly or a list of those.

    Anything else, such as the tags that gmsh's own functions return, holds none.
    """
    if isinstance(made, list | tuple):
        return [shape for item in made for shape in shapes_in(item)]
    if hasattr(made, "toCompound"):  # An assembly, with each part in its place.
        return [made.toCompound()]
    if hasattr(made, "findSolid"):
        return _of_a_workplane(made)
    if hasattr(made, "exportBrep"):
        return [made]
    if hasattr(made, "finalize") and hasattr(made, "val"):  # CadQuery's sketch.
        return list(made.reset())
    for name in ("part", "sketch"):  # build123d's builders.
        if hasattr(type(made), name):
            return shapes_in(getattr(made, name))
    if hasattr(made, "solids") and hasattr(made, "moved"):  # build123d's shapes.
        return [made] if made.faces() else []
    if type(made).__module__.partition(".")[0] in _PACKAGES:
        raise InputError(
            f"the function returned a {type(made).__name__}, which is no face or solid: return the shape itself"
        )
    return []


def _of_a_workplane(workplane: Any) -> list[Any]:
    try:
        return [workplane.findSolid()]
    except ValueError:  # It has no solid, and may hold faces or sketches.
        return shapes_in([item for item in workplane.vals() if not hasattr(item, "toTuple")])


def write_brep(shape: Any, path: Path) -> None:
    """One shape, through its own package's writer."""
    if hasattr(shape, "exportBrep"):
        shape.exportBrep(str(path))
    else:
        import build123d

        build123d.export_brep(shape, str(path))
