"""The kinds of support that a case file can have."""

from cases.part.supports.held import Held
from cases.part.supports.kind import SupportKind

SUPPORTS: list[type[SupportKind]] = [
    Held,
]
