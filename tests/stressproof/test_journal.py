"""Figures for a journal, and seeing inside."""

import csv

import numpy as np
import pytest
from pytest import approx

import stressproof
from stressproof import InputError
from stressproof.figures.typesetting import typeset
from tests.part_helpers import bar


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    pulled = bar("solid", quantities={"middle": {"of": "stress_xx", "at": [20, 5, 1]}})
    stressproof.run("compensator-roller", pulled, out=folder, quality="draft", figures=False)
    return folder


@pytest.mark.parametrize(
    ("text", "set_as"),
    [
        ("σ_max, N_3m", r"σ$_\mathrm{max}$, N$_\mathrm{3m}$"),
        ("Δr_s", r"Δr$_\mathrm{s}$"),
        ("peak_pressure at $5", r"peak pressure at \$5"),
        ("a_long_name", "a long name"),
    ],
)
def test_symbols_get_subscripts_and_names_get_spaces(text, set_as):
    assert typeset(text) == set_as


def test_a_pdf_has_no_type_3_font_and_an_svg_keeps_its_text(out):
    options = {"out": out, "journal": True, "size": "85x65", "colours": "grey"}
    for figure in ("pressure", "contact"):
        (pdf,) = stressproof.plot("compensator-roller", figure=figure, format="pdf", **options)
        assert b"/Type3" not in pdf.read_bytes()
        assert b"/FontFile2" in pdf.read_bytes()
    (svg,) = stressproof.plot("compensator-roller", figure="pressure", format="svg", **options)
    assert "Pressure, MPa</text>" in svg.read_text()
    assert "across the contact" not in svg.read_text()
    rows = list(csv.reader(svg.with_suffix(".csv").read_text().splitlines()))
    assert max(float(row[2]) for row in rows if row[0] == "FE") == approx(332.5, rel=0.005)


def test_a_chart_s_numbers_replace_its_own_and_no_one_else_s(out, tmp_path, capsys):
    def plot(**options):
        (file,) = stressproof.plot(
            "compensator-roller", figure="pressure", out=out, into=tmp_path, **options
        )
        return file.name

    measured = tmp_path / "pressure.csv"
    measured.write_text("x,p\n0,330\n")
    assert plot() == plot() == "compensator-roller-pressure.png"
    assert "pressure.csv is not this case's" in capsys.readouterr().err
    assert measured.read_text() == "x,p\n0,330\n"
    measured.unlink()
    assert (plot(), plot(format="svg")) == ("pressure.png", "pressure.svg")


def test_python_gets_figures_whose_words_lie_on_the_page(out):
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    options = {"out": out, "journal": True, "size": (85, 65), "returns": "figures"}
    for figure in stressproof.plot("compensator-roller", **options):
        box = figure.get_tightbbox(FigureCanvasAgg(figure).get_renderer())
        assert min(box.x0, box.y0, 85 / 25.4 - box.x1, 65 / 25.4 - box.y1) > -0.01


def test_a_line_through_a_pulled_bar_has_its_stress(out):
    (file,) = stressproof.plot("case", out=out, field="stress_xx", along="20,-5,1:20,15,1")
    rows = np.array([row[1:3] for row in csv.reader(file.with_suffix(".csv").open())][1:], float)
    assert rows[[0, -1], 0] == approx([5, 15], abs=0.11)
    assert rows[:, 1] == approx(50, rel=0.01)
    with pytest.raises(InputError, match="misses the model"):
        stressproof.plot("case", out=out, along="0,50:1,50")


def test_a_section_takes_away_a_part_of_what_is_shown(out):
    whole, cut = (
        np.ptp(
            np.reshape(
                stressproof.plot("case", out=out, returns="plotters", section=on)[0].bounds, (3, 2)
            ),
            axis=1,
        )
        for on in (False, True)
    )
    assert (cut <= whole + 1e-6).all()
    assert cut.prod() < whole.prod()
