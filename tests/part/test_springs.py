"""The spring, which is one file and one line in a table, wherever a support appears."""

import shutil
import subprocess

import numpy as np
import pytest
from pytest import approx

import stressproof
from fe.linalg import choice
from geometry.errors import Impossible
from stressproof.parts.faces import starter
from tests.part.test_assemblies import fit
from tests.part.test_commands import frd_block
from tests.part_helpers import STEEL, bar, rectangle, solved, values


def sprung(analysis="plane-stress", stiffness="20 kN/mm"):
    """The bar, which only a spring holds along its length."""
    case = bar(analysis)
    case["supports"][0] = {"on": "wall", "spring": {"x": stiffness}}
    case["quantities"] = {
        "end": {"of": "displacement_x", "on": "end", "take": "mean"},
        "force": {"of": "reaction_x", "on": "wall"},
    }
    return case


def ring():
    case = sprung("axisymmetric")
    case["supports"] = [{"on": "floor", "spring": {"y": 2e4}}]
    case["regions"]["top"] = {"y": "max"}
    case["loads"] = [{"on": "top", "force": [0, 1000]}]
    return case | {
        "shape": {"outline": rectangle(0, 0, 2, 40)},
        "quantities": {"end": {"of": "displacement_y"}},
    }


@pytest.mark.parametrize("solver", choice.SOLVERS)
@pytest.mark.parametrize("analysis", ["plane-stress", "solid"])
def test_a_bar_on_a_spring_moves_by_both_in_series(analysis, solver):
    with choice.using(solver):
        found = values(sprung(analysis))
    assert found == approx({"end": 1000 / 2e4 + 1000 * 40 / (20 * STEEL), "force": -1000}, 1e-6)


def test_a_spring_props_a_cantilever_and_resists_no_tilt():
    case = bar(
        supports=[{"on": "wall", "hold": "xy"}],
        loads=[{"on": "end", "force": [0, 100]}],
        quantities={"tip": {"of": "displacement_y", "on": "end", "take": "mean"}},
    )
    own = 100 / values(case)["tip"]
    case["supports"].append({"on": "end", "spring": [0, 2 * own]})
    assert values(case)["tip"] == approx(100 / (3 * own), 1e-3)
    case["supports"] = [{"on": "wall", "spring": {"x": 1e4, "y": 1e4}}]
    with pytest.raises(Impossible, match="turn about z"):
        solved(case)


def test_a_spring_holds_bodies_in_contact():
    held = fit(interference=0.01)
    on_springs = held | {
        "supports": [{"on": s["on"], "spring": {"y": 1e3}} for s in held["supports"]]
    }
    assert values(on_springs)["mean"] == approx(values(held)["mean"], 0.01)


def test_it_is_in_the_template_the_figure_and_the_report(tmp_path):
    assert "# spring = " in starter()
    marks = [mark.label for view in solved(sprung()).sample.views for mark in view.marks]
    assert "wall: spring along x" in marks
    stressproof.run(sprung(), out=tmp_path, quality="draft", figures=False)
    assert "a spring of 20000 N/mm along x" in (tmp_path / "report.html").read_text()


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
@pytest.mark.parametrize("case", [sprung(), sprung("solid"), ring()])
def test_calculix_agrees_on_its_deck(case, tmp_path):
    stressproof.export(case, out=tmp_path, quality="draft")
    subprocess.run(["ccx", "case"], cwd=tmp_path, capture_output=True, check=True)
    assert np.max(frd_block(tmp_path / "case.frd", "DISP")) == approx(values(case)["end"], 2e-3)


@pytest.mark.parametrize(("spring", "message"), [(5, "needs an axis"), ({"x": -1}, "more than 0")])
def test_springs_that_are_refused(spring, message):
    with pytest.raises(stressproof.InputError, match=message):
        stressproof.calc(bar(supports=[{"on": "wall", "spring": spring}]))
