"""Finding a table's header, and the key and the unit of each column."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence

from stressproof.errors import InputError, located
from stressproof.inputs.casefile import CaseFile
from stressproof.inputs.sheets.cells import Cell, Row
from stressproof.inputs.text import key_of
from stressproof.inputs.units import factor

LABELS = "name", "title", "label", "id", "design", "case"
_SKIPPED = (*LABELS, "no", "#", "№", "note", "notes", "comment")
_DEEPEST = 50  # Rows with anything in them, above the header.
Columns = dict[int, tuple[str, str]]


def header_of(rows: Sequence[Row], file: CaseFile) -> tuple[int, int]:
    """The index of the row that looks most like a header, and its score. 0 means that none does."""
    scores = [
        sum(_likeness(cell, file) for cell in set(cells) if isinstance(cell, str) and cell)
        for _, cells in rows[:_DEEPEST]
    ]
    best = max(scores, default=0)
    return (scores.index(best) if best else 0), best


def starts_as_number(cell: Cell) -> bool:
    """Whether a cell is a number, or text that begins with one or with a list of them."""
    return not isinstance(cell, str) or bool(
        re.match(r"(?i)([\[(]\s*)?[-+−]?([\d.,∞]|inf\b)", cell)
    )


def columns_of(header: Sequence[Cell], body: Sequence[Row], file: CaseFile) -> tuple[Columns, bool]:
    """The key and unit by column, and whether the first row of the body is one of units."""
    columns = _columns(header, body, file)
    # A heading that is merged over both rows shows in both.
    under = {
        k: cell for k, cell in enumerate(body[0][1] if body else ()) if k in columns and cell != ""
    }
    if not under or any(
        starts_as_number(cell) or not file.keys[columns[k][0]].numeric
        for k, cell in under.items()
        if cell != header[k] and not _is_unit(str(cell), file.keys[columns[k][0]].unit)
    ):
        return columns, False
    if all(key_of(str(cell)) in file.keys[columns[k][0]].words for k, cell in under.items()):
        return columns, False
    both = [
        f"{cell} {under[k]}" if under.get(k, cell) != cell else cell
        for k, cell in enumerate(header)
    ]
    return _columns(both, body, file), True


def _is_unit(text: str, unit: str) -> bool:
    try:
        return bool(factor(text.strip("()[] "), unit))
    except InputError:
        return False


def _columns(header: Sequence[Cell], body: Sequence[Row], file: CaseFile) -> Columns:
    columns: Columns = {}
    for index, cell in enumerate(header):
        if cell == "" or key_of(str(cell)).rstrip(".") in _SKIPPED:
            continue
        heading = _heading(str(cell), file)
        if not heading and _is_remarks(str(cell), index, body, file):
            continue
        with located(f"column {str(cell)[:60]!r}"):
            key, unit = heading or (file.key(str(cell)), "")
            if key in [other for other, _ in columns.values()]:
                raise InputError(f"{key} has two columns: keep one")
            if unit:
                factor(unit, file.keys[key].unit)
            columns[index] = key, unit
    return columns


def _is_remarks(heading: str, index: int, body: Sequence[Row], file: CaseFile) -> bool:
    """A column of numbers, or with a near miss of a key, is never skipped."""
    if difflib.get_close_matches(key_of(heading[:100]), file.keys, 1, 0.7):
        return False
    cells = {cells[index] for _, cells in body if index < len(cells)}
    return not any(map(starts_as_number, cells))


def _heading(text: str, file: CaseFile) -> tuple[str, str] | None:
    """The key and unit of `load`, `Load, kN`, `load [kN]`, `load (kN)` or `load_kN`."""
    text = text[:100]
    keys = file.keys
    for end in [len(text), *[mark.start() for mark in re.finditer(r"[\s,(\[/_]", text)][:6][::-1]]:
        if (key := text[:end] if text[:end] in keys else key_of(text[:end])) in keys:
            unit = text[end:].strip(" ,()[]/_\n").removeprefix("in ")
            # A title row may start with a key too, but goes on with more than a unit.
            return (key, "" if unit == "-" else unit) if len(unit.split()) <= 2 else None
    return None


def _likeness(text: str, file: CaseFile) -> int:
    """How much a cell looks like a heading: 0, 1 if its unit is wrong, or 2."""
    if (heading := _heading(text, file)) is None:
        return 0
    return 2 if not heading[1] or _is_unit(heading[1], file.keys[heading[0]].unit) else 1
