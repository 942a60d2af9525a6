"""Workers of a Dask cluster. They share no files with the client."""

from __future__ import annotations

import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from stressproof.environment import code_version
from stressproof.errors import InputError
from stressproof.execution.pool import solve_in
from stressproof.execution.task import Outcome, Task
from stressproof.execution.worker import Worker
from stressproof.files import atomic, slug

K = TypeVar("K")
_local = threading.local()


class Cluster:
    """Solves as a Pool does. Dask gives the tasks of a lost worker to the others."""

    def __init__(self, address: str, time_limit: float) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask: install the extra, with pip install 'stressproof[cluster]'"
            ) from None
        self.time_limit, self.dask = time_limit, distributed
        try:
            self.client = distributed.Client(address, timeout=10)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler: no Dask scheduler answers at {address} ({error}): check the address"
            ) from None

    def __enter__(self) -> Cluster:
        return self

    def __exit__(self, *_: object) -> None:
        self.client.close()

    def solve(
        self,
        tasks: Iterable[tuple[K, Task]],
        progress: Callable[[K, float], None] = lambda *_: None,
        count: int | None = None,
    ) -> Iterator[tuple[K, Outcome]]:
        """The outcome of each task, under its key. Its files are written here."""
        waiting = iter(tasks)
        running: dict[Any, tuple[K, Task]] = {}
        while True:
            room = 2 * max(1, sum(self.client.nthreads().values())) - len(running)
            for key, task in islice(waiting, max(room, 0)):
                running[
                    self.client.submit(_remote, task, self.time_limit, code_version(), pure=False)
                ] = key, task
                progress(key, 0.0)
            if not running:
                return
            try:
                done = self.dask.wait(
                    list(running), timeout=2 * self.time_limit, return_when="FIRST_COMPLETED"
                ).done
            except TimeoutError:
                done = list(running)
            for future in done:
                key, task = running.pop(future)
                yield key, self._collect(future, task)

    def _collect(self, future: Any, task: Task) -> Outcome:
        try:
            outcome, files = future.result(timeout=self.time_limit if future.done() else 0.1)
        except Exception as error:
            return Outcome(
                error=f"The solve failed on the cluster: {type(error).__name__}: {error}. Check that its workers are up"
            )
        for name, content in files.items() if task.folder else ():
            assert task.folder
            task.folder.mkdir(exist_ok=True)
            with atomic(task.folder / f"{slug(Path(name).stem)}{Path(name).suffix}") as temporary:
                temporary.write_bytes(content)
        return Outcome.model_validate(outcome)


def _remote(task: Task, time_limit: float, version: str) -> tuple[Outcome, dict[str, bytes]]:
    """On a Dask thread: solve in that thread's own child process, since gmsh is global state."""
    if version != code_version():
        return Outcome(
            error="The cluster's stressproof or its libraries differ from this machine's: install the same versions"
        ), {}
    if not hasattr(_local, "worker"):
        _local.worker = Worker()
    with tempfile.TemporaryDirectory() as folder:
        outcome = solve_in(
            _local.worker, replace(task, folder=Path(folder) if task.folder else None), time_limit
        )
        return outcome, {path.name: path.read_bytes() for path in Path(folder).iterdir()}
