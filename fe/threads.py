"""How many threads a solve may use, and independent jobs run on them."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

THREADS_VARIABLE = "STRESSPROOF_THREADS"
T = TypeVar("T")


def allowed_threads() -> int:
    """How many threads a solve may use."""
    text = os.environ.get(THREADS_VARIABLE, "")
    return max(int(text), 1) if text.isdecimal() else 1


def side_by_side(job: Callable[..., T], *arguments: Sequence[Any]) -> list[T]:
    """As `map`, on as many threads as are allowed."""
    if allowed_threads() == 1 or len(arguments[0]) < 2:
        return list(map(job, *arguments))
    with ThreadPoolExecutor(allowed_threads()) as pool:
        return list(pool.map(job, *arguments))
