"""Units in expressions, and ordinary slips in a part's case file."""

import math
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import stressproof
from cases.part.description import Load
from geometry.freeform.sketch import curves
from stressproof import InputError
from stressproof.inputs.part.digest import definition
from stressproof.inputs.sources import load_cases
from tests.part_helpers import bar

UNITS = {
    "T": "100 N·m", "arm": "100 mm", "F": "1 kN", "L": "50 mm", "p": "5 MPa", "a": "30 deg",
    "P": "3 kW", "n": "1500 rpm", "q": "6 kN/m", "m": "2 kg", "A": "2 cm²",
}  # fmt: skip
TORQUE = 3000 / (1500 * math.pi / 30)


def loaded(key, text, **parameters):
    """The load in N or N·m, and the warnings that are not about unused parameters."""
    value = [text, 0] if key == "force" else text
    (case,) = load_cases([bar(parameters=UNITS | parameters, loads=[{"on": "end", key: value}])])
    (load,) = case.description.loads
    warnings = [text for text in case.calculation.warnings if "Nothing uses" not in text]
    return load.force[0] if key == "force" else load.moment[2] / 1000, warnings


@pytest.mark.parametrize(
    ("key", "text", "right"),
    [
        ("force", "T/arm", 1000),
        ("force", "2*T/arm", 2000),
        ("force", "T/arm [N]", 1000),
        ("force", "T/arm [kN]", 1000),
        ("force", "F + T/arm", 2000),
        ("force", "max(F/2, T/arm)", 1000),
        ("force", "F*cos(a)", 1000 * math.sqrt(0.75)),
        ("force", "F*sin(a + 60)", 1000),
        ("force", "F*sin(radians(a))", 500),
        ("force", "F*sin(a*pi/180)", 500),
        ("force", "F*sin(atan2(L, L))", 1000 * math.sqrt(0.5)),
        ("force", "q*L", 300),
        ("force", "p*A", 1000),
        ("force", "p*pi*L^2/4", 5 * math.pi * 625),
        ("force", "m*arm*n^2", 2 * 0.1 * (50 * math.pi) ** 2),
        ("force", "P/n/arm", 10 * TORQUE),
        ("moment", "F*L", 50),
        ("moment", "F * L [N·mm]", 50),
        ("moment", "F*(L + 1000)", 1050),
        ("moment", "T + F*L", 150),
        ("moment", "sqrt(T^2 + (F*L)^2)", math.hypot(100, 50)),
        ("moment", "P/n", TORQUE),
    ],
)
def test_expressions_carry_dimensions(key, text, right):
    assert loaded(key, text) == (approx(right), [])


@pytest.mark.parametrize(
    ("key", "text", "kept", "other"),
    [
        ("force", "T*1000/arm", 1000, "1e+06 N"),
        ("force", "2000*T/arm", 2000, "2e+06 N"),
        ("force", "T/0.1", 1000, "1e+06 N"),
        ("force", "200*p", 1000, "1000 MPa"),
        ("force", "Ft*1000", 1000, "1e+06 N"),
        ("force", "F*cos(b)", 1000 * math.cos(30), "0.866"),
        ("moment", "F*L/1000", 50, "0.05 N·m"),
        ("moment", "9550*P/n", 19.1, "N·m"),
        ("moment", "P*1000/(2*pi*n/60)", TORQUE, "N·m"),
        ("moment", "G*b", 30_000, "30 N·m"),
    ],
)
def test_a_bare_factor_keeps_its_value_and_gets_both_readings(key, text, kept, other):
    value, (warning,) = loaded(key, text, Ft="T/arm", G=1000, b=30)
    assert value == approx(kept)
    assert other in warning


@pytest.mark.parametrize(
    ("key", "text"),
    [("force", "p"), ("force", "F*L"), ("force", "F + L"), ("moment", "T/L"), ("moment", "F*(b + 1000)")],
)  # fmt: skip
def test_a_wrong_dimension_is_refused(key, text):
    with pytest.raises(InputError, match=r"takes N|cannot be added|bare length"):
        loaded(key, text, b=50)


def test_derived_parameters_carry_dimensions_and_formulas_keep_their_values():
    expressions = {"a": "T/arm", "b": "M", "c": "Ft", "d": "Ft*1000"}
    case = bar(
        parameters=UNITS | {"Ft": "T/arm", "M": "F*L"},
        loads=[{"on": "end", "force": ["Ft*cos(a)", 0], "moment": "M/2"}],
        formulas={k: {"quantity": "peak", "expression": e} for k, e in expressions.items()},
    )
    (found,) = load_cases([case])
    assert found.description.loads[0].force[0] == approx(1000 * math.sqrt(0.75))
    assert found.description.loads[0].moment[2] == approx(25_000)
    assert [formula.value for formula in found.calculation.formulas] == [1, 50_000, 1000, 1000]


SPELLINGS = {
    "T": (120.0, {"N·m": 1, "N·mm": 1e-3, "kN·m": 1e3, "lbf·in": 0.1129848290276167}),
    "arm": (80.0, {"mm": 1, "m": 1e3, "in": 25.4, "cm": 10}),
    "a": (25.0, {"deg": 1, "rad": 180 / math.pi, "arcmin": 1 / 60}),
    "P": (2.0, {"kW": 1, "W": 1e-3, "hp": 0.7456998715822701}),
    "n": (900.0, {"rpm": 1, "1/s": 60, "rad/s": 30 / math.pi}),
    "q": (3.0, {"N/mm": 1, "kN/m": 1, "N/m": 1e-3, "lbf/in": 4.4482216152605 / 25.4}),
}


def retyped(units):
    parameters = {
        name: f"{value / sizes[units[name]]:.16e} {units[name]}"
        for name, (value, sizes) in SPELLINGS.items()
    }
    case = bar(
        parameters=parameters | {"Ft": "T/arm"},
        shape={"outline": [[0, 0], ["arm", 0], ["arm", "arm*tan(a)"], [0, 10]]},
        loads=[{"on": "end", "force": ["Ft*cos(a)", "q*arm"], "moment": "P/n + q*arm^2/2"}],
    )
    (found,) = load_cases([case])
    (load,) = found.description.loads
    numbers = [*load.force, *load.moment, *found.description.source.outline[2]]
    return numbers + list(found.inputs["parameters"].values()), found.calculation.warnings


@given(st.fixed_dictionaries({k: st.sampled_from(list(v[1])) for k, v in SPELLINGS.items()}))
def test_nothing_moves_when_parameters_are_retyped_in_other_units(units):
    usual, _ = retyped({name: next(iter(sizes)) for name, (_, sizes) in SPELLINGS.items()})
    assert retyped(units) == (approx(usual, 1e-10), [])


def test_parameters_that_change_nothing_are_named():
    case = bar(parameters={"thickness": 5, "spare": 1, "F": 10, "k": 2})
    del case["shape"]["thickness"]
    case["loads"][0]["force"][0] = "F"
    first, second = stressproof.calc(case, formulas={"mine": ("peak", lambda k: k)}).warnings
    assert 'thickness = "thickness"' in first
    assert "Nothing uses spare under" in second


def weighed(density):
    material = {"youngs_modulus": 2e5, "poisson_ratio": 0.3, "density": density}
    return bar(gravity=[0, -9.81], materials={"part": material})


@pytest.mark.parametrize("density", ["7.85 g/cc", "7.85e-9 t/mm³", "7.85e-6 kg/mm3", 7850])
def test_densities_as_people_type_them(density):
    assert load_cases([weighed(density)])[0].materials["part"].density == approx(7850)


def test_a_named_material_keeps_its_density_when_its_modulus_is_set():
    case = bar(gravity=[0, -9.81], materials={"part": "PETG"})
    (found,) = load_cases([case], {"part.youngs_modulus": "1.8 GPa"})
    assert (found.materials["part"].youngs_modulus, found.materials["part"].density) == (1800, 1270)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (weighed(2.7e-9), "Do you mean t/mm³"),
        (weighed(2.7), "Do you mean g/cm³"),
        (bar(quantities={"q" * 60 + k: {"of": "von_mises"} for k in "12"}), "two names begin"),
        (bar(bodies={"Hub": {"near": [0, 0]}, "hub": {"near": [1, 1]}}), "given twice"),
        (bar(contacts=[{"between": ["wall", "end"]}, {"between": ["end", "wall"]}]), "listed twice"),
        (bar(shape={"outline": [[0, 0], [40, 0], [40, 9], [20, 0], [0, 9]]}), r"itself at \(20, 0\)"),
        (bar(shape={"outline": [[0, 0, 1], [40, 0], [0, 9], [0, 0, 2]]}), "two radii"),
    ],
)  # fmt: skip
def test_slips_that_are_refused(case, message):
    with pytest.raises(InputError, match=message):
        stressproof.calc(case)


def test_a_closed_outline_keeps_the_radius_of_its_first_corner():
    shape = {"outline": [[40, 10, 3], [0, 10], [0, 0], [40, 0], [40, 10]]}
    sketch = load_cases([bar(shape=shape)])[0].description.source
    assert sum(len(curve) > 2 for curve in curves(sketch)) == 1


def test_a_digest_outlasts_a_new_field_and_a_new_class_name():
    @dataclass(frozen=True)
    class Renamed(Load):
        later: str | None = None

    part = load_cases([bar()])[0].description
    same, other = (
        replace(part, loads=[Renamed(**vars(part.loads[0]), later=later)]) for later in (None, "up")
    )
    assert definition(same) == definition(part)
    assert not set(definition(other)["loads"].split("/")) & set(
        definition(part)["loads"].split("/")
    )


def test_a_part_that_the_last_release_accepted_is_still_compared(tmp_path):
    for path in (Path(__file__).parents[1] / "stressproof" / "format-1").glob("eye.*"):
        shutil.copy(path, tmp_path)

    def tonight():
        return stressproof.run(
            tmp_path / "eye.toml", out=tmp_path, quality="draft", figures=False
        ).cases[0]

    assert (tonight().status, tonight().changes) == ("passed", [])
    accepted = tmp_path / "eye.accepted.json"
    accepted.write_text(accepted.read_text().replace('"peak": {"value": ', '"peak": {"value": 1'))
    assert "drifted" in tonight().problems[0]
