"""A case that is ready to solve: checked inputs, and what the formulas say about them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from cases.materials import Material, Materials, contact_modulus
from cases.model import Calculation, Formula, Model
from cases.parameters import Parameters
from geometry.errors import Impossible
from stressproof.errors import DesignError, InputError, located, unknown
from stressproof.files import printable
from stressproof.inputs.casefile import CaseFile, material_table
from stressproof.inputs.expressions import evaluate
from stressproof.inputs.fields import fill, table
from stressproof.inputs.numbers import split_number
from stressproof.inputs.text import key_of
from stressproof.inputs.units import quantity

VERDICTS = ("agrees", "disagrees", "inconclusive")
MOST_FORMULAS = 100


@dataclass(frozen=True, eq=False)
class Case:
    """`expect` maps each check that gates the case to the verdicts that pass."""

    name: str
    path: Path | None
    title: str
    note: str
    model: Model[Any]
    parameters: Parameters
    materials: Materials
    tolerance: float
    calculation: Calculation
    expect: Mapping[str, tuple[str, ...]]

    @property
    def inputs(self) -> dict[str, Any]:
        """The parameters and materials as JSON, in which infinity is the text "inf"."""
        materials = {
            body: material.model_dump(exclude_none=True)
            for body, material in self.materials.items()
        }
        return {
            "parameters": {key: _plain(value) for key, value in self.parameters},
            "materials": materials,
        }


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return str(value) if math.isinf(value) else float(f"{value:.12g}")
    return value


def check_case(file: CaseFile) -> Case:
    """Check all input, and run the formulas. Nothing is meshed."""
    document, model = file.document, file.model
    with located(file.origin):
        parameters = fill(model.parameters, document["parameters"])
        materials = {
            body: _material(body, document["materials"].get(body, name))
            for body, name in model.materials.items()
        }
        if all(material.rigid for material in materials.values()):
            raise DesignError("[materials]: every body is rigid: give one a modulus under 1e10 MPa")
        try:
            calculation = model.calculate(parameters, materials)
        except Impossible as error:
            raise DesignError(f"{error.key}: {error}") from None
        own = _own_formulas(
            document.get("formulas", {}),
            model,
            calculation,
            formula_names(parameters, materials, calculation),
        )
        calculation = replace(calculation, formulas=[*calculation.formulas, *own])
        with located("tolerance"):
            tolerance = quantity(document.get("tolerance", 0.05), "")
            if not 0 < tolerance < 1:
                raise InputError(
                    f'is {100 * tolerance:g} %: give a share between 0 and 1, such as "5 %" or 0.05'
                )
        with located("[expect]"):
            expect = _expectations(document.get("expect", {}), calculation, file.redesigned)
        expect = expect or {
            formula.id: ("agrees",)
            for formula in (calculation.formulas[0], *own)
            if document.get("expect") != {}
        }
    title, note = (
        printable(str(document.get(key, default)))
        for key, default in (("title", file.name), ("note", ""))
    )
    return Case(
        file.name,
        file.path,
        title,
        note.strip(),
        model,
        parameters,
        materials,
        tolerance,
        calculation,
        expect,
    )


def _material(body: str, raw: object) -> Material:
    with located(f"[materials] {body}"):
        constants = material_table(raw)
        material = fill(Material, constants)
        given, modulus = constants["youngs_modulus"], material.youngs_modulus
        if not (isinstance(given, str) and split_number(given)[1]):
            if modulus < 1000:
                raise InputError(
                    f'youngs_modulus: a bare {modulus:g} means MPa. Do you mean GPa? Write "{modulus:g} GPa", or "{modulus:g} MPa" for so soft a material'
                )
            if 2e6 <= modulus < 1e12:
                raise InputError(
                    f'youngs_modulus: a bare {modulus:g} means MPa. Do you mean Pa or psi? Write the unit, as in "{modulus:g} Pa"'
                )
        return material


def formula_names(
    parameters: Parameters, materials: Materials, calculation: Calculation
) -> dict[str, float]:
    """The numbers that a user's formula may use."""
    names = {key: value.value for key, value in calculation.values.items()}
    for key, value in parameters:
        if isinstance(value, tuple):
            names |= {f"{key}_{k}": float(item) for k, item in enumerate(value, 1)}
        elif isinstance(value, int | float):
            names[key] = float(value)
    for constant in ("youngs_modulus", "poisson_ratio"):
        by_body = {
            f"{body}_{constant}": getattr(material, constant)
            for body, material in materials.items()
        }
        names |= by_body
        if len(set(by_body.values())) == 1:
            names[constant] = next(iter(by_body.values()))
    if len(materials) == 2:
        names["contact_modulus"] = contact_modulus(*materials.values())
    return names


def _own_formulas(
    raw: object, model: Model[Any], calculation: Calculation, names: Mapping[str, float]
) -> list[Formula]:
    shape = f'name = {{ quantity = "{calculation.formulas[0].quantity}", expression = "…" }}'
    if not isinstance(raw, Mapping) or len(raw) > MOST_FORMULAS:
        raise InputError(
            f"[formulas] must be a table of at most {MOST_FORMULAS} lines like {shape}"
        )
    formulas: list[Formula] = []
    for name, entry in raw.items():
        with located(f"[formulas] {name}"):
            if key_of(name) in [
                key_of(formula.id) for formula in (*calculation.formulas, *formulas)
            ]:
                raise InputError("another check has this name: choose a new one")
            if callable(entry):
                entry = (calculation.formulas[0].quantity, entry)
            if isinstance(entry, tuple):
                entry = dict(zip(("quantity", "expression"), entry, strict=False))
            if (
                not isinstance(entry, Mapping)
                or len(entry := table(entry, ("quantity", "expression"))) < 2
            ):
                raise InputError(f"needs a quantity and an expression: write {shape}")
            if (target := key_of(str(entry["quantity"]))) not in model.quantities:
                raise unknown("quantity", target, model.quantities)
            rule = (
                entry["expression"] if callable(entry["expression"]) else str(entry["expression"])
            )
            source = f"Own formula: {rule if isinstance(rule, str) else 'a Python function'}"
            formulas.append(
                Formula(printable(name), target, evaluate(rule, names), printable(source))
            )
    return formulas


def _expectations(
    raw: object, calculation: Calculation, redesigned: bool
) -> dict[str, tuple[str, ...]]:
    """A design that was changed may lack some of the checks that the file names."""
    if not isinstance(raw, Mapping):
        raise InputError('must be a table of lines like check = "agrees"')
    ids = {key_of(formula.id): formula.id for formula in calculation.formulas}
    expect = {}
    for name, wanted in raw.items():
        if key_of(name) not in ids:
            if redesigned:
                continue
            raise unknown("check", name, ids.values())
        verdicts = tuple(
            key_of(str(word))
            for word in (wanted if isinstance(wanted, list) and wanted else [wanted])
        )
        if wrong := [word for word in verdicts if word not in VERDICTS]:
            raise unknown(f"verdict for {name},", wrong[0], VERDICTS)
        expect[ids[key_of(name)]] = verdicts
    return expect
