"""Tables of designs, as spreadsheets save them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stressproof.errors import InputError, located, unknown
from stressproof.inputs.casefile import CaseFile
from stressproof.inputs.fields import Field
from stressproof.inputs.numbers import split_number
from stressproof.inputs.sheets.cells import Cell, Faulty, Formatted, Row, Sheet
from stressproof.inputs.sheets.delimited import read_delimited
from stressproof.inputs.sheets.headings import (
    LABELS,
    Columns,
    columns_of,
    header_of,
    starts_as_number,
)
from stressproof.inputs.text import decode, key_of, read_bytes
from stressproof.inputs.units import factor

LARGEST = 20_000_000
MOST_VALUES = 1_000_000
"""Rows times the columns that are read."""
Design = tuple[str, dict[str, Any]]
_TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|average|mean|итого|всего|разом|усього)\W*")
_DITTO = frozenset(['"', "''", "”", "〃", "„", '-"-', "-//-", "ditto", "Ditto", "do.", "то же"])
_DECIMAL = (
    r"[-+]?(0{0}\d+|\d+{0}(\d{{1,2}}|\d{{4,}}))(?![\d.,])"  # A mark that groups no thousands.
)
_MAYBE_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}(?![\d.,eE])")
# A number with one mark that groups no thousands, and perhaps a unit: the usual cell, read quickly.
_PLAIN = re.compile(
    r"(-?\d{1,15}(?:[.,](?:\d{1,2}|\d{4,20}))?(?:e[-+]?\d{1,2})?)(?: ([A-Za-z%]{1,9}))?", re.ASCII
)


@dataclass(frozen=True)
class Table:
    """Each row's label and values, and what the user should know of how they were read."""

    designs: list[Design]
    notes: list[str]


def read_designs(path: Path, file: CaseFile, most: int) -> list[Design]:
    """Each row's label, and its values in the units of bare numbers. An empty cell keeps the case's."""
    return read_table(path, file, most).designs


def read_table(path: Path, file: CaseFile, most: int, sheet: str | None = None) -> Table:
    """The designs of a CSV file, or of the one visible sheet that has any, or of the named `sheet`."""
    with located(str(path)):
        sheets = _sheets(read_bytes(path, LARGEST), file, 2 * most)
        chosen = _chosen(sheets, file, sheet)
        top, _ = header_of(chosen.rows, file)
        _, header = chosen.rows[top]
        body = chosen.rows[top + 1 :]
        columns, has_units = columns_of(header, body, file)
        body = body[1:] if has_units else body
        if len(body) > most or len(chosen.rows) + len(chosen.hidden_rows) >= 2 * most:
            raise InputError(f"has more than the limit of {most:,} rows: split it")
        if len(body) * len(columns) > MOST_VALUES:
            raise InputError(f"has more than the limit of {MOST_VALUES:,} values: split it")
        texts = {
            cells[k]
            for k, (key, _) in columns.items()
            if not (file.keys[key].pair or file.keys[key].many)
            for _, cells in body
            if k < len(cells) and isinstance(cells[k], str)
        }
        designs = _designs(header, body, columns, file, _proves(",", texts))
        notes = [_summary(path, chosen, columns, len(designs)), *_skipped(sheets, chosen)]
        return Table(designs, [*notes, *_grouping_notes(chosen, texts), *chosen.notes])


def _sheets(data: bytes, file: CaseFile, most_rows: int) -> list[Sheet]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or password-protected Excel file: save it as .xlsx or .csv")
    if not data.startswith(b"PK"):
        return [read_delimited(decode(data), lambda rows: header_of(rows, file)[1], most_rows)]
    from stressproof.inputs.sheets.workbook import read_workbook

    return read_workbook(data, most_rows)


def _chosen(sheets: Sequence[Sheet], file: CaseFile, name: str | None) -> Sheet:
    if name is not None:
        if not any(sheet.name for sheet in sheets):
            raise InputError("is not a workbook, so it has no sheets: leave out --sheet")
        named = [sheet for sheet in sheets if sheet.name.lower() == name.lower()]
        if not named:
            raise unknown("sheet", name, [sheet.name for sheet in sheets])
    headed = [
        sheet for sheet in (sheets if name is None else named) if header_of(sheet.rows, file)[1]
    ]
    visible = [sheet for sheet in headed if name is not None or not sheet.hidden]
    if headed and not visible:
        raise InputError(
            f"has designs only on the hidden sheet {headed[0].name!r}: unhide it, or name it with --sheet"
        )
    if not visible:
        raise InputError(
            f"has no header row: name its columns after keys such as {', '.join(list(file.keys)[:3])}"
        )
    filled = [sheet for sheet in visible if _has_designs(sheet, file)] or visible[:1]
    if len(filled) > 1:
        names = ", ".join(repr(sheet.name) for sheet in filled[:10])
        raise InputError(f"has designs on more than one sheet ({names}): choose one with --sheet")
    return filled[0]


def _has_designs(sheet: Sheet, file: CaseFile) -> bool:
    """A page of notes may mention a key, but has no number under it."""
    top, score = header_of(sheet.rows, file)
    under = (cell for _, cells in sheet.rows[top + 1 : top + 20] for cell in cells)
    return score >= 2 and any(map(starts_as_number, under))


def _proves(mark: str, texts: set[Cell]) -> bool:
    """Whether any cell shows that the table's decimals are written with this mark."""
    pattern = re.compile(_DECIMAL.format(re.escape(mark)))
    return any(mark in text and pattern.match(text) for text in map(str, texts))


def _summary(path: Path, sheet: Sheet, columns: Columns, count: int) -> str:
    names = [
        key + (f" in {unit}" if unit else "") + (" (hidden)" if k in sheet.hidden_columns else "")
        for k, (key, unit) in columns.items()
    ]
    where = f"sheet {sheet.name!r} of {path.name}" if sheet.name else path.name
    designs = "1 design" if count == 1 else f"{count:,} designs"
    return f"Read {designs} from {where}, with the columns {', '.join(names)}."


def _skipped(sheets: Sequence[Sheet], chosen: Sheet) -> list[str]:
    notes = []
    if hidden := [repr(sheet.name) for sheet in sheets if sheet.hidden and sheet is not chosen]:
        notes.append(f"Hidden sheets were skipped: {', '.join(hidden[:10])}.")
    if rows := chosen.hidden_rows:
        more = f" and {len(rows) - 10:,} more" if len(rows) > 10 else ""
        notes.append(f"Hidden rows were skipped: {', '.join(map(str, rows[:10]))}{more}.")
    return notes


def _grouping_notes(sheet: Sheet, texts: set[Cell]) -> list[str]:
    """Where semicolons separate the cells, a point often groups thousands."""
    if sheet.point_is_decimal or _proves(".", texts):
        return []
    doubtful = [found[0] for text in texts if (found := _MAYBE_GROUPED.match(str(text)))]
    if not doubtful:
        return []
    text = min(doubtful)
    whole = text.replace(".", "")
    return [
        f"Warning: {text} was read as {float(text):g}, with a decimal point, and so were its like. "
        f"If it means {whole}, write {whole}."
    ]


def _designs(
    header: Sequence[Cell],
    body: Sequence[Row],
    columns: Columns,
    file: CaseFile,
    decimal_comma: bool,
) -> list[Design]:
    label = next((k for k, cell in enumerate(header) if key_of(str(cell)) in LABELS), None)
    readers = {
        k: _Column(file.keys[key], unit, decimal_comma) for k, (key, unit) in columns.items()
    }
    unheaded = [k for k, cell in enumerate(header) if cell == "" and k > min(columns, default=0)]
    designs = []
    for number, cells in body:
        _require_design(number, cells, unheaded, len(header))
        values = {}
        for k, (key, _) in columns.items():
            if k < len(cells) and cells[k] != "":
                try:
                    values[key] = readers[k].read(cells[k])
                except InputError as error:
                    raise InputError(f"row {number}, {key}: {error}") from None
        if values:
            name = cells[label] if label is not None and label < len(cells) else ""
            designs.append((f"{name:.15g}" if isinstance(name, float) else str(name), values))
    if not designs:
        raise InputError("has a header but no designs: add a row for each")
    return designs


def _require_design(
    number: int, cells: Sequence[Cell], unheaded: Sequence[int], width: int
) -> None:
    beside = [*(cells[k] for k in unheaded if k < len(cells)), *cells[width:]]
    if stray := [cell for cell in beside if cell != ""]:
        raise InputError(
            f"row {number}: {str(stray[0])[:60]!r} is under no heading. If commas are both decimals and separators, save with semicolons"
        )
    if any(
        isinstance(cell, str) and cell[:1].isalpha() and _TOTAL.fullmatch(cell) for cell in cells
    ):
        raise InputError(f"row {number} looks like a total, not a design: remove it, or rename it")


class _Column:
    """Reads the cells under one heading. A unit in a cell, typed or shown, overrides the heading's."""

    def __init__(self, field: Field, unit: str, decimal_comma: bool) -> None:
        self.field = field
        self.unit = unit
        self.decimal_comma = decimal_comma
        self.scale = factor(unit, field.unit) if unit else 1.0
        self.above: Any = None

    def read(self, cell: Cell) -> Any:
        if cell not in _DITTO:
            self.above = self._value(cell)
        elif self.above is None:
            raise InputError("is a ditto mark with no value above it: write the value")
        return self.above

    def _value(self, cell: Cell) -> Any:
        field = self.field
        if isinstance(cell, Faulty):
            raise InputError(cell.why)
        if isinstance(cell, Formatted):
            cell = self._with_shown_unit(cell)
        if (
            field.numeric
            and not (field.pair or field.many)
            and isinstance(cell, str)
            and (plain := _PLAIN.fullmatch(cell))
        ):
            scale = factor(plain[2], field.unit) if plain[2] else self.scale
            number = float(plain[1].replace(",", "."))
            return number if scale == 1 else float(f"{number * scale:.15g}")
        return self._typed(cell)

    def _typed(self, cell: Cell) -> Any:
        value = self.field.read(cell, self.decimal_comma)
        if not self.unit or isinstance(value, str):
            return value
        if isinstance(value, tuple):
            typed = re.search(r"[^\W\deE_]", str(cell).lower().replace("inf", ""))
            return value if typed else tuple(map(self._scaled, value))
        if isinstance(cell, str) and split_number(cell, self.decimal_comma)[1]:
            return value
        return self._scaled(value)

    def _scaled(self, value: float) -> float:
        return float(f"{value * self.scale:.15g}")

    def _with_shown_unit(self, cell: Formatted) -> Cell:
        """Words that are no unit, as in Ø 20 or 18 teeth, are decoration unless a unit is due."""
        for words in filter(None, (cell.after, cell.before)):
            try:
                factor(words, self.field.unit)
            except InputError as error:
                if words == cell.after and (self.field.unit or "%" in words):
                    raise InputError(
                        f"the cell's format shows {str(cell)!r}, and {error}"
                    ) from None
            else:
                return f"{cell.value:.15e} {words}"
        return cell.value
