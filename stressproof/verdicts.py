"""From a case and its FE samples to verdicts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict

from cases.model import Formula
from stressproof.case import Case
from stressproof.convergence import estimate
from stressproof.execution.task import Outcome
from stressproof.inputs.fields import fields
from stressproof.inputs.formulas import OWN, slip_of_unit
from stressproof.inputs.part.wording import assumptions
from stressproof.results import CaseResult, Check, Estimate, Number, Verdict
from stressproof.yielding import yield_warnings

_ACROSS_THE_TOLERANCE = "the error bar reaches across the tolerance"
_NEGLIGIBLE = 0.02  # Of the largest value in the same unit. A value and a bar under it are a zero.


def verdict(deviation: float, error_bar: float, tolerance: float) -> Verdict:
    """A verdict is given only if it holds over the whole error bar."""
    if abs(deviation) + error_bar <= tolerance:
        return "agrees"
    return "disagrees" if abs(deviation) - error_bar > tolerance else "inconclusive"


def judge(case: Case, quality: str, outcome: Outcome) -> CaseResult:
    """The result of a case, before it is compared with accepted values."""
    quantities = _quantities(case, outcome, quality)
    warnings = [*case.calculation.warnings, *outcome.warnings, *_withheld_warnings(quantities)]
    warnings += yield_warnings(case, outcome, quantities)
    checks = [
        _check(
            case,
            formula,
            quantities.get(formula.quantity),
            _advice(outcome, formula.quantity, quality),
        )
        for formula in case.calculation.formulas
    ]
    missed = [check for check in checks if check.expected and check.verdict not in check.expected]
    for check in checks:
        if check.source.startswith(OWN) and check.fe_value:
            warnings += slip_of_unit(check.id, check.formula_value, check.fe_value)
    return CaseResult(
        name=case.name,
        model=case.model.name,
        status="error" if outcome.error else "failed" if missed else "passed",
        sound=bool(missed)
        and not outcome.error
        and all(check.id not in case.named for check in missed),
        title=case.title,
        note=case.note,
        quality=quality,
        **case.inputs,
        warnings=list(dict.fromkeys(warnings)),
        problems=[outcome.error]
        if outcome.error
        else [_missed(check, check.id in case.named) for check in missed],
        quantities=quantities,
        checks=[] if outcome.error else checks,
        values={key: Number(**asdict(value)) for key, value in case.calculation.values.items()},
        meshes=outcome.meshes,
        impossible=outcome.refused,
        units={
            key: field.unit
            for key, field in fields(case.model.parameters).items()
            if case.parameters.users_own
        },
        assumptions=assumptions(case.description)
        if case.description and case.parameters.users_own
        else [],
        reactions=outcome.reactions if case.parameters.users_own else {},
    )


def _advice(outcome: Outcome, name: str, quality: str) -> str:
    """What can narrow a quantity's error bar."""
    if name in outcome.advice:
        return outcome.advice[name]
    if quality == "fine":
        return "no quality is finer, so only a wider tolerance can decide it"
    return "a higher --quality may decide it"


def _quantities(case: Case, outcome: Outcome, quality: str) -> dict[str, Estimate]:
    quantities, densities = {}, [level.density for level in outcome.meshes]
    for name in {**outcome.samples, **outcome.withheld}:
        about, samples = case.model.quantities[name], outcome.samples.get(name, [])
        if reason := outcome.withheld.get(name):
            found = Estimate(
                value=None, uncertainty=None, method="withheld", samples=samples, reason=reason
            )
        elif name in outcome.causes:
            found = Estimate(
                value=None,
                uncertainty=None,
                method="singular",
                samples=samples,
                reason=outcome.causes[name],
            )
        elif name in outcome.bars:
            found = Estimate(value=samples[-1], uncertainty=outcome.bars[name], samples=samples)
        else:
            found = estimate(
                densities, samples, name in outcome.singular, bounded=about.unit != "MPa"
            )
            if found.uncertainty is not None:
                found.uncertainty += outcome.margins.get(name, 0.0)
                if about.judged_by_loss:
                    found = _by_its_loss(densities, samples)
        quantities[name] = found.model_copy(
            update={
                "unit": about.unit,
                "label": about.label,
                "from_equilibrium": about.from_equilibrium,
            }
        )
    if outcome.bars:  # A part has judged its own values against its loads.
        return quantities
    return {
        name: _unless_unsettled(found, quantities, quality) for name, found in quantities.items()
    }


def _by_its_loss(densities: list[float], samples: list[float]) -> Estimate:
    """An efficiency, with the error bar of its loss."""
    loss = estimate(densities, [1 - sample for sample in samples], bounded=True)
    return loss.model_copy(update={"value": 1 - (loss.value or 0.0), "samples": samples})


def _unless_unsettled(found: Estimate, others: Mapping[str, Estimate], quality: str) -> Estimate:
    """A value whose error bar is wider than itself is withheld, unless both are negligible."""
    if found.value is None or (found.uncertainty or 0.0) <= abs(found.value):
        return found
    largest = max(abs(other.value or 0.0) for other in others.values() if other.unit == found.unit)
    if (found.uncertainty or 0.0) <= _NEGLIGIBLE * largest:
        return found
    values = ", ".join(f"{sample:.3g}" for sample in found.samples)
    reason = f"it has not converged, and its error bar is wider than itself. The meshes give {values} {found.unit}"
    if quality != "fine":
        reason = f"{reason.rstrip()}: try a higher --quality"
    update = {"value": None, "uncertainty": None, "method": "withheld", "reason": reason.rstrip()}
    return found.model_copy(update=update)


def _withheld_warnings(quantities: Mapping[str, Estimate]) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for name, found in quantities.items():
        if found.reason:
            by_reason.setdefault(found.reason, []).append(name)
    return [f"FE gives no {', '.join(names)}: {reason}." for reason, names in by_reason.items()]


def _check(case: Case, formula: Formula, fe: Estimate | None, advice: str) -> Check:
    check = Check(
        id=formula.id,
        quantity=formula.quantity,
        formula_value=formula.value,
        tolerance=case.tolerance,
        expected=list(case.expect.get(formula.id, ())),
        source=formula.source,
        latex=formula.latex,
        aside=formula.aside,
    )
    if fe is None or not fe.value or fe.uncertainty is None:
        if fe is None or fe.value == 0:
            check.reason = "FE gives no such value for this design"
        else:
            check.reason = fe.reason or "the FE value is singular: it grows as the mesh is refined"
        return check
    about = case.model.quantities[formula.quantity]
    predicted, found = formula.value, fe.value
    if about.judged_by_loss and found < 1:
        predicted, found = 1 - predicted, 1 - found
    check.fe_value = fe.value
    check.deviation = (predicted - found) / found
    check.error_bar = fe.uncertainty / abs(found)
    check.verdict = verdict(check.deviation, check.error_bar, case.tolerance)
    if about.unsafe:
        check.unsafe = ((formula.value - fe.value) / fe.value < 0) == (about.unsafe == "low")
    if check.verdict == "inconclusive":
        check.reason = f"{_ACROSS_THE_TOLERANCE}; {advice}"
    return check


def _missed(check: Check, named: bool) -> str:
    """In plain words. The verdict that was expected is said only if the case `named` it."""
    if check.deviation is None or check.error_bar is None:
        words = f"FE cannot judge the formula: {check.reason}"
    else:
        limit = f"the tolerance of {100 * check.tolerance:g} %"
        place = {
            "agrees": f"within {limit}",
            "disagrees": f"outside {limit}",
            "inconclusive": f"too near {limit} to tell{check.reason.removeprefix(_ACROSS_THE_TOLERANCE)}",
        }[check.verdict]
        words = (
            f"the formula is {100 * abs(check.deviation):.2f} ± {100 * check.error_bar:.2f} % "
            f"{'above' if check.deviation > 0 else 'below'} FE, {place}"
        )
        if check.verdict == "disagrees" and check.unsafe is not None:
            words += f", on the {'unsafe' if check.unsafe else 'safe'} side"
    if named:
        return f"{check.id}: expected {' or '.join(check.expected)}, got {check.verdict}: {words}"
    return f"{check.id}: {words}"
