"""Arithmetic on numbers that carry their dimensions.

A term keeps the number that plain arithmetic gives, beside the size of the unit that this number is
in. So "T/arm" is 1 in units of 1000 N. It is converted only where it meets another unit. A bare
factor may have made that conversion by hand, as in "T*1000/arm". The plain number then stands, and
a warning gives both readings.
"""

from __future__ import annotations

import ast
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from stressproof.errors import InputError
from stressproof.inputs.expressions import FUNCTIONS

Dimension = tuple[float, float, float]
"""Powers of force, length and time. An angle and a temperature have none."""
NONE: Dimension = (0, 0, 0)
RADIAN = "rad"
UNITS: dict[str, tuple[Dimension, float]] = {
    "": (NONE, 1.0),
    RADIAN: (NONE, 1.0),
    "K": (NONE, 1.0),
    "1/K": (NONE, 1.0),
    "deg": (NONE, math.pi / 180),
    "mm": ((0, 1, 0), 1.0),
    "N": ((1, 0, 0), 1.0),
    "MPa": ((1, -2, 0), 1.0),
    "N·m": ((1, 1, 0), 1e3),
    "kW": ((1, 1, -1), 1e6),
    "rpm": ((0, 0, -1), math.pi / 30),
    "N/mm": ((1, -1, 0), 1.0),
    "mm²": ((0, 2, 0), 1.0),
    "mm³": ((0, 3, 0), 1.0),
    "mm⁴": ((0, 4, 0), 1.0),
    "kg": ((1, -1, 2), 1e-3),
    "m/s": ((0, 1, -1), 1e3),
    "m/s²": ((0, 1, -2), 1e3),
    "kg/m³": ((1, -4, 2), 1e-12),
}
"""Each unit of bare numbers: its dimension, and its size in N, mm, s and radians."""
_ORDINARY_FACTOR = 5.0  # A bare factor up to this, as in 2*T/d, is not taken for a conversion.
_CONVERSIONS = (1e3, 1e-3, 1e6, 1e-6, 9550.0, 9549.0)  # A bare parameter may stand for one.
_LEAST_DEGREES = 1.6  # A bare angle of more radians than this may be meant in degrees.
TRIGONOMETRIC = ("sin", "cos", "tan")
OF_LIKE_TERMS = ("min", "max", "hypot", "atan2")
_KEEP_THEIR_UNIT = ("abs", "floor", "ceil")
_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}


@dataclass(frozen=True)
class Term:
    """A `number` in a unit of this `dimension` and `size`.

    `factor` is the product of its bare constants. It is `unknown` if a parameter with no unit is
    among its factors, and `bare` if no unit is. `has_pi` and `turns` say whether π, and an angle or
    a speed of rotation, are among them.
    """

    number: float
    dimension: Dimension = NONE
    size: float = 1.0
    factor: float = 1.0
    bare: bool = True
    unknown: bool = False
    has_pi: bool = False
    turns: bool = False

    @classmethod
    def of(cls, number: float, unit: str) -> Term:
        """A parameter's value, in one of UNITS."""
        if unit:
            return cls(number, *UNITS[unit], bare=False, turns=unit in ("deg", "rpm"))
        if number in _CONVERSIONS:
            return cls(number, factor=number, unknown=True)
        return cls(number, unknown=True)

    @property
    def has_factor(self) -> bool:
        """Whether a constant in it may stand for a quantity with a unit."""
        return not math.isclose(self.factor, 1)

    def times(self, other: Term, number: float) -> Term:
        """The product, whose plain `number` is given."""
        force, length, time = (a + b for a, b in zip(self.dimension, other.dimension, strict=True))
        return Term(
            number,
            (force, length, time),
            self.size * other.size,
            self.factor * other.factor,
            self.bare and other.bare,
            self.unknown or other.unknown,
            self.has_pi or other.has_pi,
            self.turns or other.turns,
        )

    def power(self, exponent: float, number: float) -> Term:
        """A power, whose plain `number` is given."""
        force, length, time = (exponent * part for part in self.dimension)
        return replace(
            self,
            number=number,
            dimension=(force, length, time),
            size=self.size**exponent,
            factor=self.factor**exponent,
        )

    def has_dimension(self, dimension: Dimension) -> bool:
        """Whether the powers agree, but for rounding."""
        return math.dist(self.dimension, dimension) < 1e-2

    def is_converted_by_hand(self, size: float) -> bool:
        """Whether its bare factor is nearer to the conversion into a unit of `size` than to 1."""
        ratio = self.size / size
        nearer = abs(math.log(self.factor / ratio)) < abs(math.log(self.factor))
        return nearer or (self.turns and self.has_pi)


def unit_name(dimension: Dimension) -> str:
    """A dimension as a unit, for a message."""
    for name, (known, size) in UNITS.items():
        if known != NONE and size == 1 and math.dist(known, dimension) < 1e-2:
            return name
    powers = zip(("N", "mm", "s"), dimension, strict=True)
    parts = [name if power == 1 else f"{name}^{power:.3g}" for name, power in powers if power]
    return "·".join(parts) or "no unit"


class Arithmetic:
    """The evaluation of one expression. `warnings` gathers what could be read in two ways."""

    def __init__(self, names: Mapping[str, Term]) -> None:
        self.names = names
        self.warnings: list[str] = []

    def term(self, node: Any) -> Term:
        """The value of a tree from `expressions.parsed`."""
        match node:
            case ast.Constant(value=float() as number):
                return Term(number, factor=abs(number) or 1.0)
            case ast.Name(id=name) if name in self.names:
                return self.names[name]
            case ast.Name(id="pi") | ast.Call(func=ast.Name(id="pi"), args=[]):
                return Term(math.pi, factor=math.pi, has_pi=True)
            case ast.Name():
                return Term(math.e)
            case ast.UnaryOp(op=ast.USub()):
                inner = self.term(node.operand)
                return replace(inner, number=-inner.number)
            case ast.UnaryOp():
                return self.term(node.operand)
            case ast.BinOp():
                return self._binary(node.op, self.term(node.left), self.term(node.right))
        return self._call(node.func.id, [self.term(argument) for argument in node.args])

    def in_unit(self, term: Term, unit: str, size: float | None = None) -> float:
        """The number in one of UNITS, or in a like unit of another `size`."""
        dimension, own_size = UNITS[unit]
        if term.bare:
            return term.number
        if term.has_dimension(dimension):
            return self._converted(term, size or own_size, unit if size is None else "")
        if not unit:
            return term.number
        found = unit_name(term.dimension)
        if not (term.unknown or term.has_factor):
            raise InputError(
                f"is in {found}, and this takes {unit}: check its factors and their units"
            )
        missing = Term(1.0, dimension).times(term.power(-1, 1.0), 1.0).dimension
        in_base_units = term.number * term.size / own_size
        if not math.isclose(in_base_units, term.number):
            self.warnings.append(
                f"is read as {term.number:.6g} {unit}, which needs its bare factor to make up for the units. "
                f"With that factor in {unit_name(missing)}, it would be {in_base_units:.6g} {unit}"
            )
        elif not term.unknown:
            self.warnings.append(
                f"is read as {term.number:.6g} {unit}, with its bare factor in {unit_name(missing)}. "
                f"By its units alone it is {term.number * term.size:.6g} {found}"
            )
        return term.number

    def _converted(self, term: Term, size: float, unit: str) -> float:
        """The number in a unit of this size, unless a bare factor has converted it already."""
        ratio = term.size / size
        if math.isclose(ratio, 1):
            return term.number
        by_units = float(f"{term.number * ratio:.15g}")
        plain, converted = (f"{x:.6g} {unit}".rstrip() for x in (term.number, by_units))
        if term.is_converted_by_hand(size):
            is_usual_for_radians = unit == RADIAN and term.has_pi
            if not is_usual_for_radians:
                self.warnings.append(
                    f"is read as {plain}, with its bare factor as the conversion of units. "
                    f"If that is a plain number, it would be {converted}"
                )
            return term.number
        toward_the_ratio = term.factor if ratio > 1 else 1 / term.factor
        if toward_the_ratio > _ORDINARY_FACTOR:
            self.warnings.append(
                f"is read as {converted}, by its units. If its bare factor converts them, it would be {plain}"
            )
        return by_units

    def _binary(self, operator: ast.operator, left: Term, right: Term) -> Term:
        if isinstance(operator, ast.Mult):
            return left.times(right, left.number * right.number)
        if isinstance(operator, ast.Div):
            return left.times(right.power(-1, 1.0), left.number / right.number)
        if isinstance(operator, ast.Pow):
            exponent = self.in_unit(right, "")
            return left.power(exponent, math.pow(left.number, exponent))
        common, (first, second) = self._alike([left, right])
        total = first + second if isinstance(operator, ast.Add) else first - second
        return replace(common, number=total)

    def _alike(self, terms: Sequence[Term]) -> tuple[Term, list[float]]:
        """The term whose unit the others take, and all their numbers in it."""
        common = min(terms, key=lambda term: (term.bare, term.unknown, term.has_factor, -term.size))
        numbers = []
        for term in terms:
            if term.bare or term is common:
                numbers.append(term.number)
            elif term.has_dimension(common.dimension):
                numbers.append(self._converted(term, common.size, ""))
            elif term.unknown or common.unknown:
                numbers.append(term.number)
            elif term.has_factor or common.has_factor:
                self.warnings.append(
                    f"joins {unit_name(term.dimension)} and {unit_name(common.dimension)}. "
                    "It is read as if a bare factor made up for the units"
                )
                numbers.append(term.number)
            else:
                raise InputError(
                    f"joins {unit_name(term.dimension)} and {unit_name(common.dimension)}, "
                    "which cannot be added or compared: check the units of its terms"
                )
        if common.bare:
            unknown = any(term.unknown for term in terms)
            common = Term(0.0, unknown=unknown, has_pi=any(term.has_pi for term in terms))
        return common, numbers

    def _call(self, name: str, arguments: list[Term]) -> Term:
        function = FUNCTIONS[name]
        plain = [argument.number for argument in arguments]
        if name in OF_LIKE_TERMS and arguments:
            common, numbers = self._alike(arguments)
            if name == "atan2":
                return Term.of(function(*numbers), RADIAN)
            return replace(common, number=function(*numbers))
        if name in ("pow", "power") and len(arguments) == 2:
            return self._binary(ast.Pow(), *arguments)
        if len(arguments) != 1:
            return Term(function(*plain), unknown=True)
        (argument,) = arguments
        if name in _ROOTS:
            return argument.power(_ROOTS[name], function(*plain))
        if name in _KEEP_THEIR_UNIT:
            return replace(argument, number=function(*plain))
        if name == "radians":
            return Term.of(function(*plain), RADIAN)
        if name == "degrees":
            return Term.of(function(self.in_unit(argument, "")), "deg")
        if name in TRIGONOMETRIC:
            return Term(function(self._radians(name, argument)))
        value = function(self.in_unit(argument, ""))
        if name in ("asin", "acos", "atan"):
            return Term.of(value, RADIAN)
        return Term(value, unknown=not argument.has_dimension(NONE))

    def _radians(self, name: str, angle: Term) -> float:
        if angle.bare and not angle.has_pi and abs(angle.number) > _LEAST_DEGREES:
            function = FUNCTIONS[name]
            self.warnings.append(
                f"takes the bare {angle.number:g} as radians, so its {name} is {function(angle.number):.4g}. "
                f"In degrees it would be {function(math.radians(angle.number)):.4g}"
            )
        return self.in_unit(angle, RADIAN)
