"""An .xlsx workbook, streamed.

openpyxl's streaming mode hides merged cells and hidden rows, pads each row out to its last styled
cell, and needs a second pass for formulas. So the sheets' XML is read here, with openpyxl's tables
of references and formats.
"""

from __future__ import annotations

import io
import posixpath
import zipfile
import zlib
from collections.abc import Callable
from xml.parsers import expat

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, range_boundaries

from stressproof.errors import InputError
from stressproof.inputs.sheets.cells import MOST_COLUMNS, Cell, Faulty, Sheet
from stressproof.inputs.sheets.formats import shown

MOST_UNPACKED = 200_000_000
MOST_ELEMENTS = 5_000_000
"""Of XML, in the whole workbook: about two for each cell. This bounds the time."""
MOST_CELLS = 4_000_000
"""Rows times the columns that hold anything. This bounds the memory."""
Attributes = dict[str, str]
_UNCALCULATED = Faulty(
    "is a formula that was never calculated, so it is not a number: open the workbook in a "
    "spreadsheet program, and save it again"
)
_TOO_LARGE = f"has more than the limit of {MOST_CELLS // 2:,} cells: keep only the designs"


def read_workbook(data: bytes, most_rows: int) -> list[Sheet]:
    """Every worksheet, each cut off after `most_rows` that hold anything."""
    try:
        return _Book(zipfile.ZipFile(io.BytesIO(data)), most_rows).sheets()
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        LookupError,
        ValueError,
        TypeError,
        OSError,
        EOFError,
        RuntimeError,
    ) as error:
        raise InputError(
            f"is not a readable .xlsx workbook ({str(error)[:100]}): save it again as .xlsx or .csv"
        ) from None


class _Book:
    def __init__(self, archive: zipfile.ZipFile, most_rows: int) -> None:
        if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED:
            raise InputError(
                f"unpacks to more than the limit of {MOST_UNPACKED / 1e6:g} MB: keep only the designs"
            )
        self.archive = archive
        self.most_rows = most_rows
        self.budget = MOST_ELEMENTS
        self.cells = MOST_CELLS
        self.main = next(
            (path for kind, path in self._links("").values() if kind == "officeDocument"),
            "xl/workbook.xml",
        )
        self.links, self.about = self._links(self.main), self._elements(self.main)
        self.settings = next((found for tag, found in self.about if tag == "calcPr"), {})
        parts = dict(self.links.values())
        self.strings = self._strings(parts["sharedStrings"]) if "sharedStrings" in parts else []
        self.formats = self._formats(parts["styles"]) if "styles" in parts else []

    def sheets(self) -> list[Sheet]:
        sheets = []
        for found in (found for tag, found in self.about if tag == "sheet"):
            kind, path = self.links[next(v for k, v in found.items() if k.endswith(":id"))]
            if kind == "worksheet":
                reader = _SheetReader(self)
                self.parse(path, reader.start, reader.end, reader.text.append)
                sheets.append(
                    reader.sheet(found["name"], found.get("state", "visible") != "visible")
                )
        return sheets

    def parse(
        self,
        path: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Stream one part. Its elements are counted before they are parsed."""

        def refuse(*_: object) -> None:
            raise ValueError("it has a document type, which no spreadsheet writes")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        with self.archive.open(path) as part:
            while chunk := part.read(1 << 20):
                self.budget -= chunk.count(b"<") - chunk.count(b"</")
                if self.budget < 0:
                    raise InputError(_TOO_LARGE)
                parser.Parse(chunk, False)
        parser.Parse(b"", True)

    def _elements(self, path: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []
        wanted = "Relationship", "sheet", "calcPr", "numFmt", "xf", "cellXfs", "dxfs"

        def start(tag: str, attributes: Attributes) -> None:
            if (tag := tag.rpartition(":")[2]) in wanted:
                found.append((tag, attributes))
                self.budget -= 20  # These are kept, so they weigh more.

        self.parse(path, start)
        return found

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that a part refers to."""
        folder, name = posixpath.split(path)
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for _, link in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def _strings(self, path: str) -> list[str]:
        strings = list[str]()
        text = _Text()

        def end(tag: str) -> None:
            if tag.rpartition(":")[2] == "si":
                strings.append(text.take())
            else:
                text.end(tag)

        self.parse(path, lambda *_: text.pending.clear(), end, text.pending.append)
        return strings

    def _formats(self, path: str) -> list[str]:
        """The number format of each cell style."""
        codes = dict(BUILTIN_FORMATS)
        formats = []
        of_cells = False
        for tag, found in self._elements(path):
            if tag == "dxfs":
                break
            of_cells |= tag == "cellXfs"
            if tag == "numFmt":
                codes[int(found["numFmtId"])] = found["formatCode"]
            elif tag == "xf" and of_cells:
                formats.append(codes.get(int(found.get("numFmtId", 0)), "General"))
        return formats


class _Text:
    """A text that may come in several runs."""

    def __init__(self) -> None:
        self.pending = list[str]()
        self.runs = list[str]()

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "t":
            self.runs.append("".join(self.pending))
        elif tag == "rPh" and self.runs:  # A reading aid, not the text.
            self.runs.pop()

    def take(self) -> str:
        text = "".join(self.runs).replace("_x000D_", "").strip()
        self.runs = []
        return text


class _SheetReader:
    def __init__(self, book: _Book) -> None:
        self.book = book
        self.inline = _Text()
        self.text = self.inline.pending
        self.rows: dict[int, dict[int, Cell]] = {}
        self.row = 0
        self.column = 0
        self.cell = Attributes()
        self.value: str | None = None
        self.is_formula = self.has_formulas = False
        self.merged = list[str]()
        self.hidden_rows = set[int]()
        self.hidden_columns = list[range]()

    def start(self, tag: str, attributes: Attributes) -> None:
        self.text.clear()
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "c":
            self.cell = attributes
            self.value = None
            self.is_formula = False
            place = attributes.get("r")
            self.column = (
                column_index_from_string(place.rstrip("0123456789")) if place else self.column + 1
            )
        elif tag == "f":
            self.is_formula = self.has_formulas = True
        elif tag == "row":
            self.row = int(attributes.get("r", self.row + 1))
            self.column = 0
            if _is_set(attributes.get("hidden")):
                self.hidden_rows.add(self.row)
        elif tag == "mergeCell":
            self.merged.append(attributes["ref"])
        elif tag == "col" and _is_set(attributes.get("hidden")):
            self.hidden_columns.append(range(int(attributes["min"]), int(attributes["max"]) + 1))

    def end(self, tag: str) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "v":
            self.value = "".join(self.text)
        elif tag != "c":
            self.inline.end(tag)
        elif (cell := self._cell()) != "" and len(self.rows) <= self.book.most_rows:
            self.rows.setdefault(self.row, {})[self.column] = cell

    def _cell(self) -> Cell:
        kind = self.cell.get("t", "n")
        value = self.value
        if kind == "inlineStr":
            return self.inline.take()
        if kind == "str" and value is not None:
            return value.strip()
        if not value:
            return _UNCALCULATED if self.is_formula else ""
        if kind == "s":
            return self.book.strings[int(value)]
        if kind == "b":
            return "TRUE" if _is_set(value) else "FALSE"
        if kind != "n":
            what = f"the error {value[:20]}" if kind == "e" else "a date"
            return Faulty(f"holds {what}, which is not a number: mend the cell")
        number = float(value)
        style = int(self.cell.get("s", 0))
        # Libraries that cannot calculate store 0, and ask the next program to do it.
        if self.is_formula and not number and _is_set(self.book.settings.get("fullCalcOnLoad")):
            return _UNCALCULATED
        return shown(number, self.book.formats[style]) if style < len(self.book.formats) else number

    def sheet(self, name: str, hidden: bool) -> Sheet:
        columns = sorted({column for row in self.rows.values() for column in row})
        self._fill_merged(columns)
        if len(columns) > MOST_COLUMNS:
            raise InputError(
                f"has more than the limit of {MOST_COLUMNS:,} columns: keep only the designs"
            )
        self.book.cells -= len(columns) * len(self.rows)
        if self.book.cells < 0:
            raise InputError(_TOO_LARGE)
        sheet = Sheet(name, [], hidden)
        for number in sorted(self.rows):
            row = self.rows.pop(number)
            if number in self.hidden_rows:
                sheet.hidden_rows.append(number)
            else:
                sheet.rows.append((number, [row.get(column, "") for column in columns]))
        spans = self.hidden_columns[:MOST_COLUMNS]
        sheet.hidden_columns = {
            k for k, column in enumerate(columns) if any(column in span for span in spans)
        }
        if self.has_formulas and self.book.settings.get("calcMode") == "manual":
            sheet.notes.append(
                "The workbook is set to calculate by hand, so the values of its formulas may be out of date."
            )
        return sheet

    def _fill_merged(self, columns: list[int]) -> None:
        """A merged value holds for every row that it spans. A number holds for every column too."""
        for reference in self.merged:
            left, top, right, bottom = range_boundaries(reference)
            if (cell := self.rows.get(top, {}).get(left, "")) == "":
                continue
            spanned = (
                [left] if isinstance(cell, str) else [c for c in columns if left <= c <= right]
            )
            self.book.cells -= (bottom - top + 1) * len(spanned) + len(columns) // 10
            if self.book.cells < 0:
                raise InputError(_TOO_LARGE)
            for number in range(top, bottom + 1):
                if number in self.rows:
                    self.rows[number] |= dict.fromkeys(spanned, cell)


def _is_set(flag: str | None) -> bool:
    return flag in ("1", "true")
