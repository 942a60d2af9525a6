"""`report.html`: one file that needs no network, its pictures inside it."""

from __future__ import annotations

import base64
import io
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from latex2mathml.converter import convert
from markupsafe import Markup
from PIL import Image

from cases import load_model
from stressproof.files import printable, slug, write_text
from stressproof.report import ledger, wording
from stressproof.report.shown import parameter_units, quantity_of, shown
from stressproof.results import Results
from stressproof.us_units import System, unit_in


def write_page(template: str, folder: Path, system: System = "si", **context: Any) -> None:
    """Fill a template. All text is escaped; only the models' own formulas become markup."""

    def embedded(file: str) -> str:
        with Image.open(folder / file) as picture:
            small = picture.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
        small.save(data := io.BytesIO(), "PNG")
        return "data:image/png;base64," + base64.b64encode(data.getvalue()).decode()

    pages = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {
        "embedded": embedded,
        "slug": slug,
        "unit": lambda unit: unit_in(system, unit),
        "typeset": lambda latex: Markup(convert(latex)),
    }
    pages.filters |= {
        name: getattr(wording, name)
        for name in (
            "resultant",
            "number",
            "with_error_bar",
            "deviation",
            "side",
            "status",
            "tally",
        )
    }
    page = pages.get_template(template).render(
        load_model=load_model, parameter_units=parameter_units, quantity_of=quantity_of, **context
    )
    write_text(folder / "report.html", printable(page))


def write_report(results: Results, folder: Path, system: System = "si") -> None:
    """The report of a run. The papers' ledgers stay in the papers' units."""
    ledgers = ledger.filled(results)
    write_page("run.html", folder, system, results=shown(results, system), ledgers=ledgers)


def as_table(results: Results) -> str:
    """Every check, for a notebook."""
    lines = [
        Markup(
            "<tr><th>Case</th><th>Check</th><th>Formula</th><th>FE</th><th>Deviation</th><th>Verdict</th></tr>"
        )
    ]
    for case in shown(results).cases:
        for check in case.checks:
            fe = wording.with_error_bar(case.quantities.get(check.quantity))
            cells = (
                case.title,
                check.id,
                wording.number(check.formula_value),
                fe,
                wording.deviation(check),
                check.verdict,
            )
            lines.append(Markup("<tr>" + "<td>{}</td>" * len(cells) + "</tr>").format(*cells))
    return f"<table>{''.join(lines)}</table>"
