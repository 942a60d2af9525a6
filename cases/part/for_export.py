"""A part's solution as a deck needs it: the loads at rest, and the procedures to run."""

from __future__ import annotations

from dataclasses import replace

from cases.part.description import Load
from cases.part.follower_loads import PartLoads
from cases.part.loading import surface_forces
from cases.part.outputs.eigenvalue import BUCKLING, VIBRATION
from cases.part.problem import Solved
from fe.solution import Procedure, Solution

_ROUND_OFF = 1e-12


def for_export(solved: Solved, is_large: bool) -> Solution:
    """Beyond linear statics a pressure follows its face. All other loads stay nodal forces."""
    linear = solved.linear or solved
    layout = linear.layout
    wanted = layout.part.modes_wanted
    rigid = 0 if layout.sides else linear.free_motions.shape[2]  # CalculiX counts those modes.
    procedure = Procedure(is_large, wanted(BUCKLING), wanted(VIBRATION) + rigid)
    if procedure == Procedure():
        return linear.joint
    pressures = PartLoads(layout, linear.structure).pressures
    loads = linear.state.forces.copy()
    for name, pressure in pressures:
        loads -= layout.on_structure(surface_forces(layout, Load(name, pressure=pressure)))
    loads[abs(loads) < _ROUND_OFF * abs(linear.state.forces).max()] = 0.0
    return replace(
        linear.joint,
        bodies={"part": replace(linear.state, loads=loads)},
        procedure=replace(procedure, pressures=pressures),
    )
