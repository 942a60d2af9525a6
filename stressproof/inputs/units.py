"""Conversion of users' units to those of bare numbers."""

from __future__ import annotations

import math
import re
from functools import cache
from typing import Any

from stressproof.errors import InputError
from stressproof.inputs.numbers import split_number

# Common spellings, in lower case, are converted here, since pint takes a second to load. Speeds and
# angles are converted only here: pint would read 1 Hz as one radian a second.
_COMMON: dict[str, dict[str, float]] = {
    "mm": {
        "mm": 1,
        "cm": 10,
        "m": 1e3,
        "um": 1e-3,
        "µm": 1e-3,
        "μm": 1e-3,
        "in": 25.4,
        '"': 25.4,
        "″": 25.4,
        "mil": 0.0254,
        "mils": 0.0254,
    },
    "N": {"n": 1, "kn": 1e3},
    "MPa": {"mpa": 1, "gpa": 1e3, "kpa": 1e-3, "pa": 1e-6, "n/mm^2": 1},
    "N·m": {"n*m": 1, "nm": 1, "n*mm": 1e-3, "nmm": 1e-3, "kn*m": 1e3, "knm": 1e3},
    "kW": {"kw": 1, "w": 1e-3},
    "rpm": {
        "rpm": 1,
        "1/min": 1,
        "/min": 1,
        "min^-1": 1,
        "rev/min": 1,
        "r/min": 1,
        "rev/s": 60,
        "rps": 60,
        "hz": 60,
        "rad/s": 30 / math.pi,
    },
    "deg": {
        "deg": 1,
        "°": 1,
        "º": 1,
        "degree": 1,
        "degrees": 1,
        "rad": 180 / math.pi,
        "radian": 180 / math.pi,
        "radians": 180 / math.pi,
    },
    "": {"%": 0.01, "percent": 0.01},
}
_CYRILLIC = {
    "мм": "mm", "см": "cm", "м": "m", "мкм": "um", "н": "N", "кн": "kN", "кгс": "kgf", "тс": "tf", "кг": "kg",
    "па": "Pa", "кпа": "kPa", "мпа": "MPa", "гпа": "GPa", "нм": "N*m", "нмм": "N*mm", "кнм": "kN*m",
    "вт": "W", "квт": "kW", "об": "rev", "хв": "min", "мин": "min", "с": "s", "рад": "rad", "град": "deg",
}  # fmt: skip
_EXAMPLES = {
    "mm": "mm, m or in",
    "N": "N, kN, kgf or lbf",
    "MPa": "MPa, GPa or psi",
    "N·m": "N·m, kgf·m or lbf·ft",
    "kW": "kW, W or hp",
    "rpm": "rpm or rad/s",
    "deg": "deg or rad",
    "": "a bare number",
}


def quantity(value: object, unit: str, decimal_comma: bool = False) -> float:
    """A number, or a text with a number and any unit, in `unit`."""
    if isinstance(value, str):
        number, given = split_number(value, decimal_comma)
        return float(f"{number * factor(given, unit):.15g}") if given else number
    try:
        if isinstance(value, bool) or math.isnan(value):  # type: ignore[arg-type]
            raise TypeError
    except (TypeError, OverflowError):
        raise InputError(
            f"{str(value)[:60]} is not a number: give one, in {_EXAMPLES[unit]}"
        ) from None
    return float(value)  # type: ignore[arg-type]


def factor(given: str, unit: str) -> float:
    """How many of `unit` are in one of `given`."""
    if given == "mPa":
        raise InputError("'mPa' is a millipascal: write MPa if you mean a megapascal")
    latin = re.sub(
        "[а-яіїє]+",
        lambda word: _CYRILLIC.get(word[0].lower(), word[0]),
        given,
        flags=re.IGNORECASE,
    )
    latin = re.sub(r"\s*/\s*", "/", latin.rstrip(".").replace("**", "^"))
    latin = re.sub(r"(?<=[A-Za-z])(?=-?\d)", "^", latin)
    latin = re.sub(r"\s*[·⋅∙•×*.]\s*|\s+|(?<=[A-Za-z])-(?=[A-Za-z])", "*", latin)
    if latin.lower() in _COMMON[unit]:
        return _COMMON[unit][latin.lower()]
    if unit not in ("rpm", "deg", "") and re.fullmatch(
        r"([^\W\d]{1,20}(\^-?\d)?([*/]|$)){1,4}", latin
    ):
        for spelling in (latin, latin.lower()):
            try:
                return float(_registry().Quantity(1.0, spelling).m_as(unit.replace("·", "*")))
            except Exception:  # pint raises many unrelated types on text that it cannot parse.
                continue
    raise InputError(
        f"the unit {given[:40]!r} is unknown or of the wrong kind here: use {_EXAMPLES[unit]}"
    )


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
