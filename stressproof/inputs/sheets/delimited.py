"""CSV and its kin."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from stressproof.errors import InputError
from stressproof.inputs.sheets.cells import MOST_COLUMNS, Cell, Row, Sheet

_TRIAL = 200_000  # Characters, in which the delimiter is looked for.
_WIDEST = 16_384  # Cells in a line: a spreadsheet's own limit.


def read_delimited(text: str, score: Callable[[list[Row]], int], most_rows: int) -> Sheet:
    """The rows under the delimiter whose header has the best `score`.

    With one column, a comma is a decimal comma.
    """
    start = text.lstrip()[:_TRIAL]
    marks = [mark for mark in ";\t,|" if mark in start or mark == ";"]
    mark = max(marks, key=lambda mark: score(_trial(start, mark)))
    rows = list(islice(_rows(text, mark, checked=True), most_rows))
    return Sheet("", rows, point_is_decimal=mark == ",")


def _trial(text: str, mark: str) -> list[Row]:
    try:
        return list(islice(_rows(text, mark, checked=False), 50))
    except InputError:
        return []


def _rows(text: str, mark: str, *, checked: bool) -> Iterator[Row]:
    record: list[str] = []

    def lines() -> Iterator[str]:
        for line in io.StringIO(text):
            if len(line) > _WIDEST and line.count(mark) > _WIDEST:
                raise csv.Error(f"a line has over {_WIDEST:,} cells")
            record.append(line)
            yield line

    reader = csv.reader(lines(), delimiter=mark, skipinitialspace=True)
    number = 1
    width = 1
    try:
        for cells in reader:
            if checked and len(record) > 1:
                _require_closed(record, cells, mark, width, number)
            if "".join(cells).strip():
                while not cells[-1].strip() and len(cells) > MOST_COLUMNS:
                    cells.pop()
                if len(cells) > MOST_COLUMNS:
                    raise csv.Error(f"a line has over {MOST_COLUMNS:,} columns")
                width = max(width, len(cells))
                stripped: list[Cell] = [cell.strip() for cell in cells]
                yield number, stripped
            number += len(record)
            record.clear()
    except csv.Error as error:
        raise InputError(
            f"line {number} is not part of a CSV table ({error}): check its quotes and its length"
        ) from None


def _require_closed(
    record: list[str], cells: list[str], mark: str, width: int, number: int
) -> None:
    """A note may hold line breaks. But a stray quote or a ditto mark swallows the rows after it."""
    if not "".join(record[1:]).strip():
        return
    try:
        list(
            csv.reader(
                [line.replace('" ', '"') for line in record],
                delimiter=mark,
                skipinitialspace=True,
                strict=True,
            )
        )
        stray = False
    except csv.Error:
        stray = True
    for cell in (cell for cell in cells if "\n" in cell):
        stray |= cell.lstrip(" ").startswith((mark, "\n")) and cell.count(mark) >= width - 1
        for line in cell.split("\n")[1:]:
            has_number = any(re.fullmatch(r"\s*[-+]?[\d.,]+\s*", part) for part in line.split(mark))
            stray |= has_number and line.count(mark) == width - 1
    if stray:
        raise InputError(
            f"line {number} opens a quote that swallows the lines after it: close the quote, or if it "
            "is a ditto mark, write the value out"
        )
