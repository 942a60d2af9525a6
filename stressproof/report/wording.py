"""Numbers and verdicts in words, alike in every kind of report."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from stressproof.results import CaseResult, Check, Estimate


def number(value: Any) -> str:
    """Five significant digits, with no exponent for everyday sizes."""
    if isinstance(value, list | tuple):
        return ", ".join(map(number, value))
    if not isinstance(value, float):
        return "–" if value is None else str(value)
    return (f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value:.5g}").replace("-", "−")


def with_error_bar(estimate: Estimate | None) -> str:
    """A value rounded to the second digit of its error bar, with its unit."""
    if estimate is None or estimate.value is None:
        return "–" if estimate is None else estimate.method
    digits = max(0, 1 - math.floor(math.log10(estimate.uncertainty))) if estimate.uncertainty else 0
    return (
        f"{estimate.value:.{digits}f} ± {estimate.uncertainty:.{digits}f} {estimate.unit}".rstrip()
    )


def deviation(check: Check) -> str:
    """(formula − FE)/FE with its error bar."""
    if check.deviation is None or check.error_bar is None:
        return "–"
    return f"{100 * check.deviation:+.2f} ± {100 * check.error_bar:.2f} %".replace("-", "−")


def side(check: Check) -> str:
    """Which way a formula errs, if FE can tell."""
    if check.unsafe is None or abs(check.deviation or 0) <= (check.error_bar or 0):
        return ""
    return "unsafe side" if check.unsafe else "safe side"


def status(case: CaseResult) -> str:
    """A formula that does not hold is a finding of a sound run, and is not worded as a fault."""
    if not case.sound:
        return case.status
    verdicts = {check.verdict for check in case.checks if check.expected}
    return "solved, and a formula is off" if "disagrees" in verdicts else "solved, with no verdict"


def tally(cases: Sequence[CaseResult]) -> str:
    """One sentence on a whole run."""
    statuses = Counter(map(status, cases))
    verdicts = Counter(check.verdict for case in cases for check in case.checks)
    parts = [
        f"{count} {'not solved' if name == 'error' else name}"
        for name, count in statuses.items()
        if name != "passed"
    ]
    if statuses["passed"] or not parts:
        parts.insert(
            0, f"{statuses['passed']} of {len(cases)} case{'s' * (len(cases) != 1)} as expected"
        )
    return (
        f"{'; '.join(parts)}. Checks: {verdicts['agrees']} agree, {verdicts['disagrees']} disagree, "
        f"{verdicts['inconclusive']} inconclusive."
    )


def resultant(force: Sequence[float]) -> str:
    """A force's components. Those under a millionth of it are the solver's noise."""
    noise = 1e-6 * max(map(abs, force))
    return f"({', '.join(number(part if abs(part) > noise else 0.0) for part in force)})"
