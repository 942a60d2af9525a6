"""Users' own formulas: arithmetic in a case file, or any callable from Python."""

from __future__ import annotations

import ast
import inspect
import math
import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

from simpleeval import SimpleEval

from stressproof.errors import DesignError, InputError, unknown

LONGEST = 500
_FROM_MATH = "sqrt cbrt exp log log10 log2 sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh hypot radians degrees pow"
FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in _FROM_MATH.split()},
    "ln": math.log,
    "power": math.pow,
    "pi": lambda: math.pi,
    "abs": abs,
    "min": min,
    "max": max,
    "floor": lambda x: x // 1,
    "ceil": lambda x: -(-x // 1),
}
# Every value is a float, so a huge power overflows at once where an integer one would run on.
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_SIGNS = str.maketrans(
    {"^": "**", "·": "*", "×": "*", "−": "-", "π": "pi", "ν": "nu", "\n": " ", "\u00a0": " "}
)


def evaluate(formula: str | Callable[..., float], names: Mapping[str, float]) -> float:
    """The value of an expression or a callable, for the named numbers of one design."""
    with finite():
        value = _arithmetic(formula, names) if isinstance(formula, str) else call(formula, names)
        if not math.isfinite(value):
            raise OverflowError("the result is not finite")
    return float(value)


@contextmanager
def finite() -> Iterator[None]:
    """Report arithmetic that fails as a fault of the design."""
    try:
        yield
    except InputError:
        raise
    except (ArithmeticError, ValueError, TypeError) as error:
        raise DesignError(
            f"has no value for this design ({error}): check its roots, divisors and arguments"
        ) from None


def call(function: Callable[..., Any], names: Mapping[str, float]) -> Any:
    """Pass the names that the callable asks for, or else all of them as one object."""
    wanted = inspect.signature(function).parameters
    if any(p.kind is p.VAR_KEYWORD for p in wanted.values()):
        return function(**names)
    missing = [name for name, p in wanted.items() if name not in names and p.default is p.empty]
    if missing and len(wanted) == 1:
        return function(_Names(**names))
    if missing:
        raise unknown("name", missing[0], names)
    return function(**{name: names[name] for name in wanted if name in names})


class _Names(SimpleNamespace):
    def __getitem__(self, name: str) -> float:
        return float(getattr(self, name))

    def __getattr__(self, name: str) -> float:
        raise unknown("name", name, vars(self))


def _arithmetic(text: str, names: Mapping[str, float]) -> float:
    known = {"pi": math.pi, "e": math.e, **names}
    return float(SimpleEval(_OPERATORS, FUNCTIONS, known).eval(text, parsed(text, names)))


def parsed(text: str, names: Mapping[str, float]) -> Any:
    """The syntax tree of an expression, which holds only arithmetic, `names`, pi and e."""
    if len(text) > LONGEST:
        raise InputError(f"is longer than the limit of {LONGEST} characters: shorten it")
    source = text.translate(_SIGNS).strip().removeprefix("=").strip()
    try:
        return _checked(ast.parse(source, mode="eval").body, {"pi": math.pi, "e": math.e, **names})
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(
            "is not an expression: check its brackets, and write every * and decimal point"
        ) from None


def names_in(tree: ast.expr) -> list[str]:
    """The names in a parsed expression, but for those of functions."""
    called = [node.func for node in ast.walk(tree) if isinstance(node, ast.Call)]
    return [node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and node not in called]


def _checked(node: Any, names: Mapping[str, float]) -> Any:
    """The tree with floats for numbers and plain names, if it is arithmetic and nothing else."""
    match node:
        case ast.Constant(value=int() | float() as number):
            return ast.Constant(float(number))
        case ast.Name(id=name):
            if name == "E" and name not in names:
                moduli = [key for key in names if key.endswith("_modulus")]
                raise InputError(
                    "E is the modulus only where all bodies share one: write "
                    f"{', '.join(moduli) or 'the modulus'}, or e for Euler's number"
                )
            if name not in names and name.lower() not in names:
                raise unknown("name", name, names)
            return ast.Name(name if name in names else name.lower())
        case ast.Attribute(value=ast.Name(id=body), attr=constant):
            return _checked(ast.Name(f"{body}_{constant}"), names)
        case ast.Subscript(value=ast.Name(id=pair), slice=ast.Constant(value=int() as index)):
            return _checked(ast.Name(f"{pair}_{index + 1}"), names)
        case ast.UnaryOp(op=op) if type(op) in _OPERATORS:
            return ast.UnaryOp(op, _checked(node.operand, names))
        case ast.BinOp(op=op) if type(op) in _OPERATORS:
            return ast.BinOp(_checked(node.left, names), op, _checked(node.right, names))
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            if name.lower() not in FUNCTIONS:
                raise unknown("function", name, FUNCTIONS)
            return ast.Call(
                ast.Name(name.lower()), [_checked(argument, names) for argument in node.args], []
            )
        case ast.Tuple():
            raise InputError("has a stray comma: write decimals with a point")
    raise InputError(
        f"may hold only numbers, names, + - * / ^ and functions: remove {ast.unparse(node)[:40]!r}"
    )
