"""What a check is given, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from cases.part.adapt.loop import Findings
from cases.part.fields import Fields


@dataclass(frozen=True)
class Finding:
    """The outcome of one check. `withheld` gives the cause and the fix for each quantity.

    `tested` has a line for the report on each assumption that it tested, with the margin.
    """

    warnings: Sequence[str] = ()
    withheld: Mapping[str, str] = field(default_factory=dict)
    tested: Sequence[str] = ()


Check = Callable[[Findings, Fields], Finding]
"""From the values on all meshes, and the fields of the last."""
