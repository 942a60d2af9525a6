"""Expressions in names whose values come later: a place's x, y and z, or other quantities.

The units are worked out now, by the same rules as for any number, and their factors go into the tree.
"""

from __future__ import annotations

import ast
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from stressproof.inputs.expressions import FUNCTIONS, names_in
from stressproof.inputs.part.dimensions import (
    OF_LIKE_TERMS,
    RADIAN,
    TRIGONOMETRIC,
    Arithmetic,
    Term,
)

Tree = Any
"""As `cases.part.expression.Expression` takes it."""

_OPERATORS = {ast.Add: "add", ast.Sub: "subtract", ast.Mult: "multiply", ast.Div: "divide"}
_STAND_IN = {"acosh": 2.0}  # A function is tried on ½, unless it has no value there.
_OWN_UNITS = "sqrt", "cbrt", "abs", "floor", "ceil", "radians"  # They take any unit as it is.


class Symbolic(Arithmetic):
    """Arithmetic with some `variables`, each a term that gives its unit."""

    def __init__(self, names: Mapping[str, Term], variables: Mapping[str, Term]) -> None:
        super().__init__(names)
        self.variables = variables

    def tree(self, node: Any) -> tuple[Tree, Term]:
        """The tree of a parsed expression, and a term with its unit."""
        if not self.variables.keys() & names_in(node):
            term = self.term(node)
            return term.number, term
        match node:
            case ast.Name(id=name):
                return name, self.variables[name]
            case ast.UnaryOp(op=ast.USub()):
                inner, term = self.tree(node.operand)
                return ("negative", inner), term
            case ast.UnaryOp():
                return self.tree(node.operand)
            case ast.BinOp(op=ast.Pow()):
                return self._power(self.tree(node.left), self.tree(node.right))
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                trees, term = self._in_one_unit([self.tree(node.left), self.tree(node.right)])
                return (_OPERATORS[type(node.op)], *trees), term
            case ast.BinOp():
                left, first = self.tree(node.left)
                right, second = self.tree(node.right)
                term = self._binary(node.op, _one(first), _one(second))
                return (_OPERATORS[type(node.op)], left, right), term
        return self._function(node.func.id, [self.tree(argument) for argument in node.args])

    def converted(self, tree: Tree, term: Term, unit: str) -> Tree:
        """The tree that gives its value in a unit."""
        return _times(self.in_unit(_one(term), unit), tree)

    def _in_one_unit(self, parts: list[tuple[Tree, Term]]) -> tuple[list[Tree], Term]:
        common, factors = self._alike([_one(term) for _, term in parts])
        return [_times(k, tree) for k, (tree, _) in zip(factors, parts, strict=True)], common

    def _power(self, base: tuple[Tree, Term], exponent: tuple[Tree, Term]) -> tuple[Tree, Term]:
        power = self.converted(*exponent, "")
        is_known = isinstance(power, float)
        term = base[1].power(power, 1.0) if is_known else Term(1.0, unknown=True)
        return ("power", base[0], power), term

    def _function(self, name: str, arguments: list[tuple[Tree, Term]]) -> tuple[Tree, Term]:
        tried = _STAND_IN.get(name, 0.5)
        FUNCTIONS[name](*[tried] * len(arguments))  # It fails on a wrong number of arguments.
        if name in ("pow", "power"):
            return self._power(*arguments)
        if name in OF_LIKE_TERMS:
            trees, term = self._in_one_unit(arguments)
            return (name, *trees), Term.of(1.0, RADIAN) if name == "atan2" else term
        unit = RADIAN if name in TRIGONOMETRIC else ""
        trees = [
            tree if name in _OWN_UNITS else self.converted(tree, term, unit)
            for tree, term in arguments
        ]
        stand_ins = [
            replace(term, number=tried, size=term.size if name in _OWN_UNITS else 1.0)
            for _, term in arguments
        ]
        return (name, *trees), self._call(name, stand_ins)


def _one(term: Term) -> Term:
    return replace(term, number=1.0)


def _times(factor: float, tree: Tree) -> Tree:
    if isinstance(tree, float):
        return factor * tree
    return tree if factor == 1 else ("multiply", factor, tree)
