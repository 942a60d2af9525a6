"""The check that a model fits in memory."""

from __future__ import annotations

import os

import psutil

from fe.resources import container
from fe.types import SolveError

LIMIT_VARIABLE = "STRESSPROOF_MEMORY_GB"


class TooLarge(SolveError):
    """The model does not fit in memory."""


def available_bytes() -> float:
    """Free memory, within the container's limit and the user's."""
    limits = [float(psutil.virtual_memory().available), container.free_memory()]
    if text := os.environ.get(LIMIT_VARIABLE, ""):
        try:
            limits.append(float(text) * 1e9)
        except ValueError:
            raise SolveError(
                f"{LIMIT_VARIABLE} is {text!r}: set it to a number of gigabytes"
            ) from None
    return min(limits)


def require_memory(needed: float, unknowns: int) -> None:
    """Raise unless `needed` bytes are free."""
    if needed > (available := available_bytes()):
        raise TooLarge(
            f"the model has {unknowns:,} unknowns and needs about {needed / 1e9:.2g} GB, but only "
            f"{available / 1e9:.2g} GB of memory is free: use a lower --quality or fewer --jobs"
        )
