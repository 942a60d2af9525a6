"""Numbers as text, with no more digits than they are good for."""

from __future__ import annotations

import math
from typing import Any

from stressproof.results import Estimate


def number(value: Any) -> str:
    """Five significant digits, with no exponent for everyday sizes."""
    if isinstance(value, list | tuple):
        return ", ".join(map(number, value))
    if not isinstance(value, float):
        return "–" if value is None else str(value)
    return (f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value:.5g}").replace("-", "−")


def decimals(bar: float) -> int:
    """Those of an error bar's second digit. They are negative for a bar of 100 or more."""
    return 1 - math.floor(math.log10(bar))


def with_error_bar(estimate: Estimate | None) -> str:
    """A value rounded to the second digit of its error bar, with its unit."""
    if estimate is None or estimate.value is None:
        return "–" if estimate is None else estimate.method
    digits = max(0, decimals(estimate.uncertainty)) if estimate.uncertainty else 0
    return (
        f"{estimate.value:.{digits}f} ± {estimate.uncertainty:.{digits}f} {estimate.unit}".rstrip()
    )
