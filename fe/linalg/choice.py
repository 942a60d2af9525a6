"""Which of the two solvers is in use."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

DEFAULT = "fast"
REFERENCE = "scikit-fem"
SOLVERS = DEFAULT, REFERENCE
_chosen = [DEFAULT]


@contextmanager
def using(solver: str) -> Iterator[None]:
    """Within the block, in all threads, new solids are assembled and factored by this solver."""
    _chosen.append(solver)
    try:
        yield
    finally:
        _chosen.pop()


def chosen() -> str:
    """The solver that new solids get."""
    return _chosen[-1]


def is_plain() -> bool:
    """Whether the reference solver is in use."""
    return chosen() == REFERENCE
