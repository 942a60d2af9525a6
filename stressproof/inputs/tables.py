"""Tables of designs, as spreadsheets save them."""

from __future__ import annotations

import csv
import difflib
import io
import re
import zipfile
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from stressproof.errors import InputError, located
from stressproof.inputs.casefile import CaseFile
from stressproof.inputs.numbers import split_number
from stressproof.inputs.text import decode, key_of, read_bytes
from stressproof.inputs.units import factor

LARGEST = 20_000_000
_LABELS = (
    "name",
    "title",
    "label",
    "id",
    "design",
    "case",
    "no",
    "#",
    "№",
    "note",
    "notes",
    "comment",
)
Rows = list[list[Any]]
Body = list[tuple[int, list[Any]]]
_TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|average|mean|итого|всего|разом|усього)\W*")


def read_designs(path: Path, file: CaseFile, most: int) -> list[tuple[str, dict[str, Any]]]:
    """Each row's label, and its values in the units of bare numbers. An empty cell keeps the case's."""
    with located(str(path)):
        data = read_bytes(path, LARGEST)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("is an old or password-protected Excel file: save it as .xlsx or .csv")
        sheets = (
            _sheets(data, 2 * most)
            if data.startswith(b"PK")
            else _splittings(decode(data), 2 * most)
        )
        scores = [
            [sum(_likeness(cell, file) for cell in row) for row in rows[:50]] for rows in sheets
        ]
        best = max((max(score, default=0) for score in scores), default=0)
        if not best:
            raise InputError(
                f"has no header row: name its columns after keys such as {', '.join(list(file.keys)[:3])}"
            )
        chosen = [k for k, score in enumerate(scores) if best in score]
        if data.startswith(b"PK") and len(chosen) > 1:
            raise InputError("has designs on more than one sheet: keep one")
        rows, top = sheets[chosen[0]], scores[chosen[0]].index(best)
        body = [
            (number, row)
            for number, row in enumerate(rows[top + 1 :], top + 2)
            if any(c != "" for c in row)
        ]
        if len(body) > most or len(rows) >= 2 * most:
            raise InputError(f"has more than the limit of {most:,} rows: split it")
        return _designs(rows[top], body, file)


def _splittings(text: str, most: int) -> list[Rows]:
    """The rows under each possible delimiter. With one column, a comma is a decimal comma."""
    try:
        return [
            [
                [cell.strip() for cell in row]
                for row in islice(
                    csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True), most
                )
            ]
            for mark in ";\t,|"
            if mark in text or mark == ";"
        ]
    except csv.Error as error:
        raise InputError(f"is not a CSV table ({error}): check its quotes") from None


def _sheets(data: bytes, most: int) -> list[Rows]:
    import openpyxl

    try:
        if (
            sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > 10 * LARGEST
        ):
            raise InputError(
                f"unpacks to more than the limit of {10 * LARGEST / 1e6:g} MB: keep only the designs"
            )
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
            for only in (True, False)
        )
        sheets = []
        for both in zip(values.worksheets, formulas.worksheets, strict=True):
            for sheet in both:
                sheet.reset_dimensions()
            rows = islice(
                zip(*[sheet.iter_rows(values_only=True) for sheet in both], strict=True), most
            )
            # A formula that was never calculated stays as text, and is refused as not a number.
            sheets.append(
                [
                    [
                        _cell(typed if value is None else value)
                        for value, typed in zip(*row, strict=True)
                    ]
                    for row in rows
                ]
            )
        return sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many unrelated types on a damaged file.
        raise InputError(
            f"is not a readable .xlsx workbook ({error}): save it again as .xlsx or .csv"
        ) from None


def _cell(value: Any) -> Any:
    return "" if value is None else value.strip() if isinstance(value, str) else value


def _heading(cell: Any, file: CaseFile) -> tuple[str, str] | None:
    """The key and unit of `load`, `Load, kN`, `load [kN]`, `load (kN)` or `load_kN`."""
    text, keys = str(cell)[:100], file.keys
    for end in [len(text), *[mark.start() for mark in re.finditer(r"[\s,(\[/_]", text)][::-1]]:
        if (key := key_of(text[:end])) in keys:
            unit = text[end:].strip(" ,()[]/_\n").removeprefix("in ")
            # A title row may start with a key too, but goes on with more than a unit.
            return (key, "" if unit == "-" else unit) if len(unit.split()) <= 2 else None
    return None


def _likeness(cell: Any, file: CaseFile) -> int:
    """How much a cell looks like a heading: 0, 1 if its unit is wrong, or 2."""
    if (heading := _heading(cell, file)) is None:
        return 0
    try:
        return 2 if not heading[1] or factor(heading[1], file.keys[heading[0]].unit) else 1
    except InputError:
        return 1


def _starts_as_number(text: str) -> bool:
    return bool(re.match(r"(?i)[-+−]?([\d.,∞]|inf\b)", text))


def _columns(header: Sequence[Any], body: Body, file: CaseFile) -> dict[int, tuple[str, str]]:
    columns: dict[int, tuple[str, str]] = {}
    for index, cell in enumerate(header):
        if cell == "" or key_of(str(cell)).rstrip(".") in _LABELS:
            continue
        texts = [str(row[index]) for _, row in body if index < len(row) and row[index] != ""]
        if (
            not _heading(cell, file)
            and not any(map(_starts_as_number, texts))
            and not difflib.get_close_matches(key_of(str(cell)), file.keys, 1, 0.7)
        ):
            continue  # Remarks.
        with located(f"column {str(cell)[:60]!r}"):
            key, unit = _heading(cell, file) or (file.key(str(cell)), "")
            if key in [other for other, _ in columns.values()]:
                raise InputError(f"{key} has two columns: keep one")
            if unit:
                factor(unit, file.keys[key].unit)
            columns[index] = key, unit
    return columns


def _designs(header: Sequence[Any], body: Body, file: CaseFile) -> list[tuple[str, dict[str, Any]]]:
    columns, keys = _columns(header, body, file), file.keys
    under = (
        {k: cell for k, cell in enumerate(body[0][1]) if k in columns and cell != ""}
        if body
        else {}
    )
    if under and all(
        isinstance(c, str) and keys[columns[k][0]].numeric and not _starts_as_number(c)
        for k, c in under.items()
    ):
        columns = _columns(
            [f"{cell} {under.get(k, '')}".strip() for k, cell in enumerate(header)], body, file
        )  # A row of units.
        body = body[1:]
    numbers = [
        str(row[k])
        for _, row in body
        for k in columns
        if k < len(row) and not keys[columns[k][0]].pair
    ]
    decimal_comma = any(
        re.match(r"[-+]?(0,\d+|\d+,(\d{1,2}|\d{4,}))(?![\d.,])", text) for text in numbers
    )
    label = next((k for k, cell in enumerate(header) if key_of(str(cell)) in _LABELS[:6]), None)
    designs = []
    for number, row in body:
        if stray := [
            cell
            for k, cell in enumerate(row)
            if cell != "" and (k >= len(header) or (header[k] == "" and k > min(columns)))
        ]:
            raise InputError(
                f"row {number}: {stray[0]!r} is under no heading. If commas are both decimals and separators, save with semicolons"
            )
        if any(_TOTAL.fullmatch(str(cell)) for cell in row):
            raise InputError(
                f"row {number} looks like a total, not a design: remove it, or rename it"
            )
        values = {}
        for index, (key, unit) in columns.items():
            if index < len(row) and (cell := row[index]) != "":
                with located(f"row {number}, {key}"):
                    if (
                        unit
                        and not keys[key].pair
                        and not (isinstance(cell, str) and split_number(cell, decimal_comma)[1])
                    ):
                        cell = f"{keys[key].read(cell, decimal_comma):.15e} {unit}"
                    elif unit and keys[key].pair:
                        cell = [
                            f"{item:.15e} {unit}" for item in keys[key].read(cell, decimal_comma)
                        ]
                    values[key] = keys[key].read(cell, decimal_comma)
        if values:
            designs.append(
                (str(row[label]) if label is not None and label < len(row) else "", values)
            )
    if not designs:
        raise InputError("has a header but no designs: add a row for each")
    return designs
