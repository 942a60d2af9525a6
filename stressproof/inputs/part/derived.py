"""Quantities that are expressions in other quantities."""

from __future__ import annotations

import math
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from cases.materials import Materials
from cases.part.expression import Expression
from stressproof.errors import InputError, located
from stressproof.inputs.expressions import finite, names_in, parsed
from stressproof.inputs.fields import table
from stressproof.inputs.material_numbers import material_numbers
from stressproof.inputs.part.dimensions import UNITS, Term
from stressproof.inputs.part.numbers import UNITS_IN_DOUBT, Numbers
from stressproof.inputs.part.symbolic import Symbolic
from stressproof.inputs.text import key_of

RESULT_UNITS = "", "mm", "N", "MPa", "N·m", "N/mm", "mm²", "mm³", "mm⁴", "deg", "Hz"


def is_derived(raw: object) -> bool:
    """Whether a line of [quantities] has an expression."""
    return isinstance(raw, Mapping) and "expression" in map(key_of, map(str, raw))


def derived_quantities(
    lines: Mapping[str, Any], units: Mapping[str, str], numbers: Numbers, materials: Materials
) -> dict[str, tuple[Expression, str]]:
    """Each with its unit, and after any that it needs. `units` are those of the quantities that are read."""
    constants = {name: Term.of(*found) for name, found in material_numbers(materials).items()}
    constants |= numbers.terms
    entries = {}
    nodes = {}
    for name, raw in lines.items():
        if is_derived(raw):
            with located(f"[quantities] {name}"):
                entries[name] = table(raw, ("expression", "unit"))
                known = dict.fromkeys([*constants, *lines], 1.0)
                nodes[name] = parsed(str(entries[name]["expression"]), known)
                numbers.used.update(names_in(nodes[name]))
    needs = {name: nodes.keys() & names_in(node) for name, node in nodes.items()}
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        circle = " needs ".join(reversed(error.args[1]))
        raise InputError(
            f"[quantities]: {circle}, which is a circle: read one of them from the solution, with of"
        ) from None
    variables = {name: _term(unit) for name, unit in units.items()}
    found = {}
    for name in order:
        with located(f"[quantities] {name}"), finite():
            text = str(entries[name]["expression"])
            arithmetic = Symbolic(constants, variables)
            tree, term = arithmetic.tree(nodes[name])
            if isinstance(tree, float):
                raise InputError("names no other quantity: put a plain formula under [formulas]")
            unit = _stated(entries[name]["unit"]) if "unit" in entries[name] else _unit_of(term)
            if unit in UNITS and term.has_dimension(UNITS[unit][0]):
                tree = arithmetic.converted(tree, term, unit)
            if arithmetic.warnings:
                numbers.warnings.append(f'"{text}" {UNITS_IN_DOUBT}')
            found[name] = Expression(text, tree), unit
            variables[name] = _term(unit)
    return found


def _term(unit: str) -> Term:
    """A ratio is known to have no unit, unlike a bare parameter."""
    if unit not in UNITS:
        return Term(1.0, unknown=True)
    return Term.of(1.0, unit) if unit else Term(1.0, bare=False)


def _stated(raw: object) -> str:
    unit = str(raw).strip().replace("*", "·")
    if unit not in RESULT_UNITS:
        known = ", ".join(f'"{name}"' for name in RESULT_UNITS)
        raise InputError(f"unit: is {unit[:20]!r}: give one of {known}")
    return unit


def _unit_of(term: Term) -> str:
    if term.turns and math.isclose(term.size, UNITS["deg"][1]):
        return "deg"
    return next((u for u in RESULT_UNITS if u in UNITS and term.has_dimension(UNITS[u][0])), "")
