"""Parts of notched shafts along y, built in gmsh's current model."""

from __future__ import annotations

import math

from geometry.freeform import sketch
from geometry.freeform.sources import Sketch

KEYSEAT_WIDTH, KEYSEAT_DEPTH, KEYSEAT_REACH = 1 / 4, 1 / 8, 3 / 4
"""Of the diameter. The reach is from the seat's middle to the centre of its round end."""


def quarter(outline: Sketch) -> None:
    """A half section, turned into x ≥ 0 and z ≥ 0."""
    import gmsh

    sketch.build(outline)
    gmsh.model.occ.revolve(gmsh.model.occ.getEntities(2), 0, 0, 0, 0, 1, 0, -math.pi / 2)


def cross_hole(diameter: float, radius: float, length: float) -> None:
    """An eighth of a shaft, with a hole along x."""
    import gmsh

    quarter(Sketch([(0, 0, 0), (diameter / 2, 0, 0), (diameter / 2, length, 0), (0, length, 0)]))
    occ = gmsh.model.occ
    occ.cut(occ.getEntities(3), [(3, occ.addCylinder(-diameter, 0, 0, 2 * diameter, 0, 0, radius))])


def keyseat(diameter: float, radius: float, length: float) -> None:
    """The quarter y ≥ 0, z ≥ 0 of a shaft, with an end-milled seat on the side of +x."""
    import gmsh

    occ = gmsh.model.occ
    half = KEYSEAT_WIDTH * diameter / 2
    reach = KEYSEAT_REACH * diameter
    floor = diameter * (0.5 - KEYSEAT_DEPTH)
    sketch.build(
        Sketch([(floor, 0, 0), (diameter, 0, 0), (diameter, half, 0), (floor, half, radius)])
    )
    cutter = occ.getEntities(2)
    end = occ.revolve(occ.copy(cutter), 0, 0, 0, 1, 0, 0, math.pi / 2)
    occ.rotate(cutter, 0, 0, 0, 1, 0, 0, math.pi / 2)
    tools = [body for body in (*end, *occ.extrude(cutter, 0, -reach, 0)) if body[0] == 3]
    occ.translate(tools, 0, reach, 0)
    shaft = [(3, occ.addCylinder(0, 0, 0, 0, length, 0, diameter / 2))]
    shaft, _ = occ.cut(
        shaft, [(3, occ.addBox(-diameter, -length, -diameter, 2 * diameter, 3 * length, diameter))]
    )
    occ.cut(shaft, tools)
