"""What figures show beside a solution: the rest of the machine, and its motion."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from cases.figures import View
from fe.types import Mesh
from geometry.cad_shapes.outlines import Shape
from geometry.mesh import Floats


@dataclass(frozen=True, eq=False)
class Actor:
    """A shape or a plane mesh, with a 4 by 4 pose for each frame.

    Its `values` are (frame) or (frame, node). With none it is grey.
    """

    body: Shape | Mesh
    poses: Floats
    values: Floats | None = None


@dataclass(frozen=True, eq=False)
class Film:
    """An animation that loops. The `view` gives its name, its title, its field and its camera."""

    view: View
    actors: Sequence[Actor]


@dataclass(frozen=True, eq=False)
class Scenery:
    """`unsolved` has the shapes that a view may show `around` its solution, by name."""

    unsolved: Mapping[str, Sequence[Shape]] = field(default_factory=dict)
    films: Sequence[Film] = ()


def pose(rotation: Floats, shift: Sequence[float] = (0.0, 0.0)) -> Floats:
    """A rotation in the plane or in space, and then a shift."""
    matrix = np.eye(4)
    matrix[: len(rotation), : len(rotation)] = rotation
    matrix[: len(shift), 3] = shift
    return matrix
