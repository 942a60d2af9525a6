"""The user's own parameters, and numbers that may be expressions in them."""

from __future__ import annotations

import ast
import keyword
import math
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from cases.parameters import Parameters
from cases.part.expression import Expression
from stressproof.errors import DesignError, InputError, located
from stressproof.inputs.expressions import finite, names_in, parsed
from stressproof.inputs.numbers import split_number
from stressproof.inputs.part.dimensions import UNITS, Arithmetic, Term
from stressproof.inputs.part.symbolic import Symbolic
from stressproof.inputs.units import commonly_spells, factor, quantity

MOST_PARAMETERS, LARGEST = 200, 1e15
_UNITS = (
    "", "deg", "rpm", "mm", "N", "MPa", "N·m", "kW", "kg/m³", "m/s²", "N/mm", "mm²", "mm³", "mm⁴",
    "kg", "m/s", "K", "1/K",
)  # fmt: skip
# A parameter that works out to the dimension of one of these is given in it.
_NAMED_RESULTS = ("", "mm", "N", "MPa", "N·m", "kW")
UNITS_IN_DOUBT = "has units that only its bare factors can make up for. Give each factor its unit."
_OPERATOR = re.compile(r"[-+*/^(·×−]")
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_STATED_UNIT = re.compile(r"(.*)\[([^\W\d][^\[\]]*)\]\s*", re.DOTALL)
_POUNDS_PER_LENGTH = re.compile(r"(?i)lb[sf]?\s*/\s*(in|ft)\.?")
_NAME_OF_A_MOMENT = re.compile(r"[TM](_?\w{0,3})?|(?i:.*(torque|moment).*)")


def own_unit(value: object, name: str = "") -> str | None:
    """Our unit of the kind that a number is written in. None if the text is an expression.

    People write lb/ft for a torque too, which the parameter's `name` or use must then show.
    """
    if not isinstance(value, str):
        return ""
    try:
        given = split_number(value)[1]
    except InputError:
        return None
    if _POUNDS_PER_LENGTH.fullmatch(given) and not _NAME_OF_A_MOMENT.fullmatch(name):
        return "N/mm"
    return _kind_of(value, given)


def _kind_of(value: str, given: str) -> str | None:
    for unit in sorted(_UNITS, key=lambda unit: not commonly_spells(given, unit)):
        with suppress(InputError):
            quantity(value, unit)
            return unit
    return None


def is_expression(text: str, names: Mapping[str, Any]) -> bool:
    """Whether a text that is no number with a unit was meant as arithmetic."""
    try:
        rest = split_number(text)[1]
    except InputError:
        return bool(_NAME.search(text) or _OPERATOR.search(text.strip()[1:]))
    if _OPERATOR.match(rest):
        return True
    names_a_parameter = any(name in names for name in _NAME.findall(rest))
    return bool(_OPERATOR.search(rest)) and names_a_parameter and own_unit(text) is None


def check_name(name: str) -> None:
    """A parameter must be usable in an expression."""
    if (
        not name.isidentifier()
        or keyword.iskeyword(name)
        or name.startswith(("_", "model_"))
        or hasattr(Parameters, name)
        or name == "tolerance"
    ):
        raise InputError(
            f"{name[:40]!r} cannot name a parameter: choose another word, of letters, digits and _"
        )


@dataclass(frozen=True)
class Numbers:
    """The parameters' values and units.

    `terms` are the same values with their dimensions. As expressions are read, `used` gathers the
    names in them, and `warnings` what could be read in two ways.
    """

    values: Mapping[str, float]
    units: Mapping[str, str]
    terms: Mapping[str, Term] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls, raw: Mapping[str, Any], units: Mapping[str, str], guessed: Collection[str] = ()
    ) -> Numbers:
        """A parameter may be an expression in others. The units of some are only `guessed`."""
        values: dict[str, float] = {}
        terms: dict[str, Term] = {}
        known = cls(values, units, terms)
        waiting = dict(raw)
        while waiting:
            ready = [
                name for name, value in waiting.items()
                if own_unit(value) is not None or not set(_NAME.findall(value)) & waiting.keys()
            ]  # fmt: skip
            if not ready:
                raise InputError(
                    f"{', '.join(waiting)}: they depend on one another: give one a number"
                )
            for name in ready:
                with located(name):
                    values[name], terms[name] = known._parameter(
                        waiting.pop(name), name, name in guessed
                    )
        in_order = {name: values[name] for name in raw}
        return cls(in_order, units, terms, known.used, known.warnings)

    @property
    def unconverted(self) -> dict[str, float]:
        """What plain arithmetic gives for each parameter whose value was converted by its units."""
        return {
            name: term.number
            for name, term in self.terms.items()
            if term.number != self.values[name]
        }

    def _parameter(self, raw: object, name: str, guessed: bool) -> tuple[float, Term]:
        written = own_unit(raw, name)
        unit = self.units[name] or written or ""
        if not self._is_expression(raw, unit):
            value = self.number(raw, unit)
            return value, Term.of(value, "" if guessed and not written else unit)
        if stated := _STATED_UNIT.fullmatch(str(raw)):
            unit = unit or _kind_of(f"1 {stated[2]}", stated[2]) or ""
        if unit and (stated or not guessed):
            value = self.number(raw, unit)
            return value, Term.of(value, unit)
        arithmetic = Arithmetic(self._terms())
        with finite():
            term = arithmetic.term(self._parsed(str(raw)))
        value = term.number
        for result in _NAMED_RESULTS:
            dimension, size = UNITS[result]
            is_in_a_usual_unit = any(math.isclose(term.size, s) for s in (1, size, UNITS["deg"][1]))
            if term.has_dimension(dimension) and not is_in_a_usual_unit:
                value = arithmetic.in_unit(term, result)
        self._note(str(raw), arithmetic.warnings)
        return _within_limits(value), term

    def _terms(self) -> Mapping[str, Term]:
        return self.terms or {
            name: Term.of(value, self.units.get(name, "")) for name, value in self.values.items()
        }

    def _parsed(self, text: str) -> ast.expr:
        tree = parsed(text, self.values)
        self.used.update(names_in(tree))
        return tree

    def _note(self, text: str, warnings: list[str]) -> None:
        fix = "Give each factor its unit, or end the expression with its own unit in brackets"
        self.warnings.extend(f'"{text}" {warning}. {fix}.' for warning in warnings)

    def number(self, raw: object, unit: str) -> float:
        """A number with any unit, or an expression, which may end in its unit: "F * L [N·mm]"."""
        if self._is_expression(raw, unit):
            with finite():
                return _within_limits(self._expression(str(raw), unit))
        return _within_limits(quantity(raw, unit))

    def field(self, raw: object, unit: str) -> float | Expression:
        """A number, or an expression in x, y and z. They are lengths in mm if the units then agree, and else bare."""
        words = set(_NAME.findall(raw.lower())) if isinstance(raw, str) else set()
        if hidden := sorted(words & set("xyz") & self.values.keys()):
            self.warnings.append(
                f'In "{raw}", {hidden[0]} is your parameter, and not the coordinate. Rename the parameter if the coordinate is meant.'
            )
        axes = [axis for axis in "xyz" if axis not in self.values]
        if not words.intersection(axes):
            return self.number(raw, unit)
        stated = _STATED_UNIT.fullmatch(text := str(raw))
        node = parsed(stated[1] if stated else text, {**dict.fromkeys(axes, 1.0), **self.values})
        self.used.update(names_in(node))
        if not set(axes).intersection(names_in(node)):
            return self.number(raw, unit)
        with finite():
            lengths = Symbolic(self._terms(), dict.fromkeys(axes, Term.of(1.0, "mm")))
            with suppress(InputError):
                tree, term = lengths.tree(node)
                if term.has_dimension(UNITS[unit][0]) and not (lengths.warnings or term.bare):
                    return Expression(
                        stated[1].strip() if stated else text, lengths.converted(tree, term, unit)
                    )
            bare = Symbolic(self._terms(), dict.fromkeys(axes, Term(1.0, unknown=True)))
            tree, term = bare.tree(node)
            if stated and term.bare:
                return Expression(text, ("multiply", factor(stated[2].strip(), unit), tree))
            tree = bare.converted(tree, term, unit)
        if bare.warnings:
            self.warnings.append(f'"{text}" {UNITS_IN_DOUBT}')
        return Expression(text, tree)

    def _is_expression(self, raw: object, unit: str) -> bool:
        if not (isinstance(raw, str) and is_expression(raw, self.values)):
            return False
        if any(name in self.values for name in _NAME.findall(raw)):
            return True
        with suppress(InputError):
            quantity(raw, unit)
            return False
        return True

    def _expression(self, text: str, unit: str) -> float:
        stated = _STATED_UNIT.fullmatch(text)
        tree = self._parsed(stated[1] if stated else text)
        arithmetic = Arithmetic(self._terms())
        term = arithmetic.term(tree)
        dimension, size = UNITS[unit]
        if stated:
            scale = factor(stated[2].strip(), unit)
            number = term.number
            if term.has_dimension(dimension) and not term.is_converted_by_hand(scale * size):
                number = arithmetic.in_unit(term, unit, scale * size)
            value = number * scale
        else:
            _require_a_lever_with_a_unit(text, term, unit)
            try:
                value = arithmetic.in_unit(term, unit)
            except InputError as error:
                raise InputError(f"{text} {error}") from None
            arithmetic.warnings += self._bare_moments(tree, term, unit)
        self._note(text, arithmetic.warnings)
        return value

    def _bare_moments(self, tree: ast.expr, term: Term, unit: str) -> list[str]:
        """With no units, a force times a length looks like a moment in N·m, and T/r like a force."""
        names = [name for name in names_in(tree) if name in self.values]
        named_moment = any(_NAME_OF_A_MOMENT.fullmatch(name) for name in names)
        operators = {type(node.op) for node in ast.walk(tree) if isinstance(node, ast.BinOp)}
        if not (term.bare and names):
            return []
        if unit == "N·m" and ast.Mult in operators and not named_moment:
            return [
                f"is read as {term.number:.6g} N·m. As newtons times millimetres, it would be {term.number / 1000:.6g} N·m"
            ]
        if unit == "N" and ast.Div in operators and named_moment:
            return [
                f"is read as {term.number:.6g} N. As N·m over millimetres, it would be {term.number * 1000:.6g} N"
            ]
        return []

    def positive(self, raw: object, unit: str) -> float:
        """A number or an expression that must be more than 0."""
        if (value := self.number(raw, unit)) <= 0:
            raise DesignError(f"is {value:g}, but must be more than 0")
        return value

    def vector(self, raw: object, unit: str, dimension: int) -> tuple[float, ...]:
        """In the plane a third number may be given, if it is 0."""
        if not isinstance(raw, list | tuple) or len(raw) not in (dimension, 3):
            raise InputError(
                f"takes {dimension} numbers: write it like {[0] * (dimension - 1) + [10]}"
            )
        values = tuple(self.number(item, unit) for item in raw)
        if any(values[dimension:]):
            raise InputError('has a part along z, out of the plane: that needs analysis = "solid"')
        return values[:dimension]


def _require_a_lever_with_a_unit(text: str, term: Term, unit: str) -> None:
    """A force times a bare length may be in N·mm or in N·m, unless the 1000 between them is written."""
    is_a_force = term.has_dimension(UNITS["N"][0]) and (term.unknown or term.has_factor)
    has_the_thousand = term.factor < 1 and re.search(r"1000|1e-?3|0\.001", text)
    if unit == "N·m" and is_a_force and not (has_the_thousand or term.factor == 1e-3):
        raise InputError(
            f'a moment is in N·m, and a force times a bare length may be in N·mm: give the length its unit, or write "{text} [N·mm]"'
        )


def _within_limits(value: float) -> float:
    if not (math.isfinite(value) and abs(value) <= LARGEST):
        raise DesignError(f"is {value:g}, past the limit of {LARGEST:g}")
    return value
