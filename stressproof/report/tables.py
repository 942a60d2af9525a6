"""Checks and quantities as a table for a paper or a spreadsheet, rounded to their error bars."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Sequence

from stressproof.errors import InputError, unknown
from stressproof.files import as_text, printable
from stressproof.report import wording
from stressproof.report.shown import shown
from stressproof.report.summary import escaped
from stressproof.results import CaseResult, Check, Estimate, Results
from stressproof.rounding import decimals
from stressproof.us_units import system_named

_HEADINGS = (
    "Case",
    "Quantity",
    "Unit",
    "FE",
    "±",
    "Formula",
    "Value",
    "Deviation, %",
    "±",
    "Verdict",
)
_ARE_NUMBERS = False, False, False, True, True, False, True, True, True, False
_GREEK = zip(
    "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
    [
        "alpha",
        "beta",
        "gamma",
        "delta",
        "varepsilon",
        "zeta",
        "eta",
        "theta",
        "iota",
        "kappa",
        "lambda",
        "mu",
        "nu",
        "xi",
        "pi",
        "rho",
        "sigma",
        "tau",
        "upsilon",
        "varphi",
        "chi",
        "psi",
        "omega",
        "Gamma",
        "Delta",
        "Theta",
        "Lambda",
        "Xi",
        "Pi",
        "Sigma",
        "Phi",
        "Psi",
        "Omega",
    ],
    strict=True,
)
_LATEX = {
    **{sign: f"\\{sign}" for sign in "%_&#${}"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}",
    "±": r"$\pm$", "·": r"$\cdot$", "µ": r"$\mu$", "−": "$-$", "²": "$^2$", "³": "$^3$",
    "≤": r"$\le$", "≥": r"$\ge$", "≈": r"$\approx$", "∞": r"$\infty$", "′": "$'$", "⌀": r"\O{}",
    **{chr(0x2080 + digit): f"$_{digit}$" for digit in range(10)},
    **{letter: f"$\\{name}$" for letter, name in _GREEK},
}  # fmt: skip
Row = Sequence[str]


def table(
    *cases: str,
    out: str | os.PathLike[str] = "results",
    format: str = "markdown",
    units: str = "si",
) -> str:
    """The table of some cases of the last run, or of all, as `stressproof table` prints it."""
    writers = {"latex": _latex, "markdown": _markdown, "csv": _csv}
    if format not in writers:
        raise unknown("format", format, writers)
    results = shown(Results.load(os.fspath(out)), system_named(units))
    by_name = {case.name: case for case in results.cases}
    names = [
        name if name in by_name else os.path.basename(name).removesuffix(".toml") for name in cases
    ]
    if missing := [name for name in names if name not in by_name]:
        raise unknown(f"case, in the last run in {out},", missing[0], by_name)
    rows = [row for name in names or by_name for row in _rows(by_name[name])]
    if not rows:
        raise InputError(f"the last run in {out} has no values: see its report")
    return writers[format]([[" ".join(printable(cell).split()) for cell in row] for row in rows])


def _rows(case: CaseResult) -> list[Row]:
    rows: list[Row] = []
    for name, found in case.quantities.items():
        start = [case.title or case.name, name, found.unit, *_rounded(found)]
        checks = [_of_a_check(check, found) for check in case.checks if check.quantity == name]
        rows += [[*start, *rest] for rest in checks or [[""] * 5]]
    return rows


def _to(value: float, bar: float | None) -> str:
    if not bar:
        return f"{value:.5g}"
    return f"{round(value, decimals(bar)) + 0.0:.{max(decimals(bar), 0)}f}"


def _rounded(found: Estimate) -> Row:
    if found.value is None:
        return found.method, ""
    return _to(found.value, found.uncertainty), _to(found.uncertainty or 0.0, found.uncertainty)


def _of_a_check(check: Check, found: Estimate) -> Row:
    deviation = ["", ""]
    if check.deviation is not None and check.error_bar is not None:
        deviation = [
            _to(100 * value, 100 * check.error_bar) for value in (check.deviation, check.error_bar)
        ]
    side = wording.side(check) if check.verdict == "disagrees" else ""
    verdict = f"{check.verdict}, {side}" if side else check.verdict
    return [check.id, _to(check.formula_value, found.uncertainty), *deviation, verdict]


def _markdown(rows: Sequence[Row]) -> str:
    rule = ["--:" if is_a_number else "---" for is_a_number in _ARE_NUMBERS]
    lines = [_HEADINGS, rule, *([escaped(cell) for cell in row] for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _latex(rows: Sequence[Row]) -> str:
    """It needs no package. Letters outside Latin need the document's own fonts."""

    def line(row: Row) -> str:
        cells = [
            re.sub("^-", "−", cell) if is_a_number else cell
            for cell, is_a_number in zip(row, _ARE_NUMBERS, strict=True)
        ]
        return " & ".join(cell.translate(str.maketrans(_LATEX)) for cell in cells) + r" \\"

    columns = "".join("r" if is_a_number else "l" for is_a_number in _ARE_NUMBERS)
    lines = [r"\hline", line(_HEADINGS), r"\hline", *map(line, rows), r"\hline"]
    return "\n".join([rf"\begin{{tabular}}{{{columns}}}", *lines, r"\end{tabular}", ""])


def _csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*_HEADINGS[:4], "Error bar", *_HEADINGS[5:8], "Error bar, %", _HEADINGS[9]])
    for row in rows:
        writer.writerow(
            cell if is_a_number else as_text(cell)
            for cell, is_a_number in zip(row, _ARE_NUMBERS, strict=True)
        )
    return text.getvalue()
