"""How many threads a solve may use, and independent jobs run on them.

Jobs may start jobs of their own. All draw on one allowance, so no more threads than that work at once.
"""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from functools import partial
from typing import Any, Generic, TypeVar

THREADS_VARIABLE = "STRESSPROOF_THREADS"
T = TypeVar("T")
U = TypeVar("U")
_counting = threading.Lock()
_lent = 0  # Threads at work, beside the first.


def allowed_threads() -> int:
    """How many threads a solve may use."""
    text = os.environ.get(THREADS_VARIABLE, "")
    return max(int(text), 1) if text.isdecimal() else 1


def side_by_side(job: Callable[..., T], *arguments: Sequence[Any]) -> list[T]:
    """As `map`, with the help of any threads that are spare."""
    if allowed_threads() == 1 or len(arguments[0]) < 2:
        return list(map(job, *arguments))
    return _Team(job, list(zip(*arguments, strict=True))).finish()


def both(first: Callable[[], T], second: Callable[[], U]) -> tuple[T, U]:
    """Two jobs, side by side if a thread is spare."""
    found = side_by_side(lambda job: job(), [first, second])
    return found[0], found[1]


class Deferred(Generic[T]):
    """A job whose result may never be wanted."""

    def __init__(self, job: Callable[[], T]) -> None:
        self._job = job
        self._started: Future[T] | None = None

    def start(self) -> None:
        """Start it now, if a thread is spare."""
        global _lent
        with _counting:
            if _lent + 1 < allowed_threads():
                _lent += 1
                self._started = Future()
                threading.Thread(target=self._work, args=(self._started,)).start()

    def result(self) -> T:
        """Wait for it, or do it now if it has not started. Its error is raised only here."""
        return self._started.result() if self._started else self._job()

    def _work(self, future: Future[T]) -> None:
        global _lent
        try:
            finish = partial(future.set_result, self._job())
        except BaseException as error:
            finish = partial(future.set_exception, error)
        with _counting:
            _lent -= 1
        finish()


class _Team(Generic[T]):
    """Each member takes the next call. The last to finish hands its place back to the caller."""

    def __init__(self, job: Callable[..., T], calls: list[tuple[Any, ...]]) -> None:
        self.job = job
        self.waiting = deque(enumerate(calls))
        self.members = 1
        self.results: dict[int, T] = {}
        self.errors: dict[int, BaseException] = {}
        self.done = threading.Event()

    def finish(self) -> list[T]:
        """The results in order, or the error of the first call that failed."""
        self._work()
        self.done.wait()
        if self.errors:
            raise self.errors[min(self.errors)]
        return [self.results[k] for k in range(len(self.results))]

    def _work(self) -> None:
        while (call := self._next()) is not None:
            index, arguments = call
            try:
                self.results[index] = self.job(*arguments)
            except BaseException as error:
                self.errors[index] = error

    def _next(self) -> tuple[int, tuple[Any, ...]] | None:
        """Take a call, and a helper for the rest if one is spare. With none left, leave."""
        global _lent
        with _counting:
            if self.waiting and not self.errors:
                call = self.waiting.popleft()
                if self.waiting and _lent + 1 < allowed_threads():
                    _lent = _lent + 1
                    self.members = self.members + 1
                    threading.Thread(target=self._work, daemon=True).start()
                return call
            self.members -= 1
            if self.members:
                _lent -= 1
            else:
                self.done.set()
            return None
