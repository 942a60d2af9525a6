"""A folder of results over several runs: nothing in it is lost, and nothing is left stale."""

from __future__ import annotations

import os
import socket
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from stressproof.drift import changed_inputs
from stressproof.errors import InputError
from stressproof.files import slug, warn
from stressproof.results import CaseResult, Results
from stressproof.saved.catalogue import Catalogue

EARLIER = "earlier-runs"
"""The subfolder for the reports that a later run would have replaced."""
_REPORTS = ("results.json", "report.html", "summary.md", "junit.xml", "viewer.html", "sweep.csv")
_LOCK = ".in-use"


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """The only use of a folder. The claim of a process that has ended is taken over."""
    lock = folder / _LOCK
    host = socket.gethostname()
    try:
        lock.touch(exist_ok=False)
    except FileExistsError:
        if _is_running(lock, host):
            raise InputError(
                f"another run is writing into {folder}: wait for it, or choose another --out"
            ) from None
    try:
        lock.write_text(f"{os.getpid()} {host}", encoding="utf-8")
        yield
    finally:
        lock.unlink(missing_ok=True)


def _is_running(lock: Path, host: str) -> bool:
    with suppress(OSError, ValueError, psutil.Error):
        number, _, owner = lock.read_text(encoding="utf-8").partition(" ")
        if not number:  # It has only just been made.
            return time.time() - lock.stat().st_mtime < 1
        process = psutil.Process(int(number))
        is_the_same = owner == host and process.create_time() <= lock.stat().st_mtime + 1
        return is_the_same and process.status() != psutil.STATUS_ZOMBIE
    return False


def make_room(folder: Path, coming: Sequence[CaseResult]) -> None:
    """Before a run of the `coming` cases, remove their old figures and fields.

    If the last run had other cases or inputs, its reports are set aside.
    """
    try:
        last = Results.load(folder / "results.json").cases
    except InputError:
        last = []
    by_name = {case.name: case for case in coming}
    is_redone = [
        case.name in by_name and not changed_inputs(by_name[case.name], case) for case in last
    ]
    if (not all(is_redone) or (folder / "sweep.csv").exists()) and (kept := set_aside(folder)):
        tell_of(kept)
    (folder / "viewer.html").unlink(missing_ok=True)
    for case in coming:
        own = folder / slug(case.name)
        if (own / "figures.json").exists():
            for name in (*_saved(own), "figures.json", "scenery.npz"):
                (own / name).unlink(missing_ok=True)
        if any(own.glob("plots/*")):
            warn(f"{own / 'plots'} was drawn from an earlier run: `stressproof plot` redraws it")


def _saved(own: Path) -> list[str]:
    """The names of the fields and the pictures that a run wrote for a case."""
    pictures = ["deviations", "convergence"]
    fields = []
    with suppress(InputError):
        catalogue = Catalogue.load(own)
        pictures += [view.name for view in catalogue.views]
        pictures += [chart.name for chart in catalogue.charts]
        fields = list(catalogue.bodies)
    return [f"{slug(name)}.png" for name in pictures] + [f"{slug(name)}.vtu" for name in fields]


def set_aside(folder: Path) -> Path | None:
    """Move the last run's reports, and a sweep's maps, into a new subfolder. None if it has none."""
    files = [folder / name for name in _REPORTS if (folder / name).is_file()]
    if not files:
        return None
    if (folder / "sweep.csv") in files:
        files += folder.glob("map-*.png")
    stamp = time.strftime("%Y-%m-%d-%H%M%S", time.localtime(files[0].stat().st_mtime))
    kept = folder / EARLIER / stamp
    while kept.exists():
        kept = kept.with_name(kept.name + "+")
    kept.mkdir(parents=True)
    for file in files:
        with suppress(PermissionError):  # On Windows, it is open in another program.
            file.replace(kept / file.name)
    return kept


def tell_of(kept: Path) -> None:
    """Say where the last run's reports went."""
    warn(f"the last run in this folder had other cases or inputs. Its reports are now in {kept}")


def keep_unless_repeated(kept: Path | None, folder: Path) -> None:
    """After a sweep, drop the reports that were set aside, if the new table has all their rows."""
    if kept is None:
        return
    old, new = (path / "sweep.csv" for path in (kept, folder))
    rows = [set(table.read_bytes().splitlines()) for table in (old, new) if table.exists()]
    if len(rows) < 2 or not rows[0] <= rows[1]:
        tell_of(kept)
        return
    for file in kept.iterdir():
        file.unlink()
    kept.rmdir()
    with suppress(OSError):
        kept.parent.rmdir()


def runs_in(folder: Path) -> list[Path]:
    """The results of the last run in a folder, and then of the earlier ones, newest first."""
    return [
        folder / "results.json",
        *sorted(folder.glob(f"{EARLIER}/*/results.json"), reverse=True),
    ]
