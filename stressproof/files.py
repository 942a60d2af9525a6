"""Writing files whole or not at all, under names that stay inside their folder."""

from __future__ import annotations

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from stressproof.errors import InputError

_PAUSES = 0.05, 0.2, 0.0  # Seconds between tries: a virus scanner holds a file only for a moment.


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A temporary path with the same suffix, which replaces `path` if the block ends well."""
    temporary = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        yield temporary
        _replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def _replace(temporary: Path, path: Path) -> None:
    """On Windows a file that is open in Excel cannot be replaced. The new one then goes beside it."""
    for pause in _PAUSES:
        try:
            temporary.replace(path)
            return
        except PermissionError:
            time.sleep(pause)
    beside = path.with_name(f"{path.stem}.new{path.suffix}")
    temporary.replace(beside)
    warn(f"{path} is open in another program, so {beside.name} was written beside it")


def warn(text: str) -> None:
    """Tell the user of something that belongs to no case."""
    print(printable(f"warning: {text}"), file=sys.stderr)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic(path) as temporary:
        temporary.write_text(text, encoding="utf-8", errors="replace", newline="")


def output_folder(path: str | os.PathLike[str]) -> Path:
    """Create a folder for results, or say why that cannot be done."""
    folder = Path(path).expanduser().absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {path}: {error.strerror}. Choose another --out"
        ) from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write into {path}: choose another --out")
    return folder


def slug(name: str) -> str:
    """A file name from any text: letters, digits, dashes and inner dots."""
    safe = re.sub(r"[^\w.-]+|\.{2,}", "-", name)[:60].strip(".-") or "case"
    taken = re.fullmatch(
        r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?|cache|earlier-runs|.*\.(json|xml|html|md|csv)",
        safe,
    )
    return f"case-{safe.replace('.', '-')}" if taken else safe


def printable(text: str) -> str:
    """Text without control characters, which terminals obey and XML forbids."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)


def as_text(cell: str) -> str:
    """With an apostrophe, if a spreadsheet would take it for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
