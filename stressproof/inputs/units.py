"""Conversion of users' units to those of bare numbers."""

from __future__ import annotations

import math
import re
from functools import cache, lru_cache, partial
from typing import Any

from stressproof.errors import InputError
from stressproof.inputs.numbers import split_number

_PER_MINUTE = "rpm", "1/min", "/min", "min^-1", "rev/min", "r/min", "u/min", "tr/min"
_PER_SECOND = "rev/s", "r/s", "rps", "hz", "1/s", "/s", "s^-1", "1/sec", "rev/sec"
# Common spellings, in lower case, are converted here, since pint takes a second to load. Speeds and
# angles are converted only here: pint would read 1 Hz as one radian a second.
_COMMON: dict[str, dict[str, float]] = {
    "mm": {
        "mm": 1,
        "cm": 10,
        "m": 1e3,
        **dict.fromkeys(("um", "µm", "μm"), 1e-3),
        **dict.fromkeys(("in", '"', "″", "''"), 25.4),
        **dict.fromkeys(("mil", "mils", "thou"), 0.0254),
    },
    "N": {"n": 1, "kn": 1e3},
    "MPa": {"mpa": 1, "gpa": 1e3, "kpa": 1e-3, "pa": 1e-6, "n/mm^2": 1},
    "N·m": {"n*m": 1, "nm": 1, "n*mm": 1e-3, "nmm": 1e-3, "kn*m": 1e3, "knm": 1e3},
    "kW": {"kw": 1, "w": 1e-3},
    "rpm": {
        **dict.fromkeys(_PER_MINUTE, 1),
        **dict.fromkeys(_PER_SECOND, 60),
        "rad/s": 30 / math.pi,
    },
    "deg": {
        **dict.fromkeys(("deg", "°", "º", "degree", "degrees"), 1),
        **dict.fromkeys(("rad", "radian", "radians"), 180 / math.pi),
        **dict.fromkeys(("mrad", "mm/m"), 0.18 / math.pi),
        **dict.fromkeys(("'", "′", "arcmin"), 1 / 60),
    },
    "kg/m³": {
        "kg/m^3": 1,
        **dict.fromkeys(("g/cm^3", "g/cc", "g/ml", "kg/dm^3", "kg/l", "t/m^3", "tonne/m^3"), 1e3),
        **dict.fromkeys(("g/mm^3", "kg/cm^3"), 1e6),
        "kg/mm^3": 1e9,
        **dict.fromkeys(("t/mm^3", "tonne/mm^3"), 1e12),
        **dict.fromkeys(("lb/in^3", "lbm/in^3", "lbs/in^3", "pci"), 27_679.904_71),
        **dict.fromkeys(("lb/ft^3", "lbm/ft^3", "lbs/ft^3", "pcf"), 16.018_463_37),
    },
    "N/mm": {"n/mm": 1, "kn/m": 1, "n/m": 1e-3, "kn/mm": 1e3},
    "mm²": {"mm^2": 1, "cm^2": 1e2, "m^2": 1e6},
    "mm³": {"mm^3": 1, "cm^3": 1e3, "m^3": 1e9},
    "mm⁴": {"mm^4": 1, "cm^4": 1e4, "m^4": 1e12},
    "kg": {"kg": 1, "t": 1e3, "tonne": 1e3, "gram": 1e-3, "lbm": 0.453_592_37},
    "m/s": {
        "m/s": 1,
        "mm/s": 1e-3,
        "m/min": 1 / 60,
        "km/h": 1 / 3.6,
        "ft/min": 0.00508,
        "ft/s": 0.3048,
    },
    "m/s²": {"m/s^2": 1, "mm/s^2": 1e-3, "g": 9.80665, "ft/s^2": 0.3048, "in/s^2": 0.0254},
    "K": {"k": 1, "kelvin": 1},
    "1/K": {
        spelling.format(degree): share * size
        for degree, size in (("k", 1), ("°c", 1), ("degc", 1), ("°f", 1.8), ("degf", 1.8))
        for spelling, share in (
            *((words, 1) for words in ("1/{}", "/{}", "{}^-1", "in/in/{}", "mm/mm/{}")),
            *((words, 1e-6) for words in ("ppm/{}", "µm/m/{}", "μm/m/{}", "um/m/{}", "µm/(m*{})")),
        )
    },
    "1/in": dict.fromkeys(("1/in", "/in", "in^-1", "1/inch", "/inch", "dp", "teeth/in"), 1),
    "": {"%": 0.01, "percent": 0.01},
}
_NOT_FOR_PINT = "rpm", "deg", "kg/m³", "m/s²", "1/in", "", "kg", "m/s", "K", "1/K"
_CYRILLIC = {
    "мм": "mm", "см": "cm", "м": "m", "мкм": "um", "н": "N", "кн": "kN", "кгс": "kgf", "тс": "tf", "кг": "kg",
    "па": "Pa", "кпа": "kPa", "мпа": "MPa", "гпа": "GPa", "нм": "N*m", "нмм": "N*mm", "кнм": "kN*m",
    "вт": "W", "квт": "kW", "об": "rev", "хв": "min", "мин": "min", "с": "s", "рад": "rad", "град": "deg",
}  # fmt: skip
# Engineers' words, in any letter case, for pint. To it a pound is a mass, kn a knot and PS a petasiemens.
_WORDS = {
    "n": "N", "kn": "kN", "dan": "daN", "kp": "kgf", "lb": "lbf", "lbs": "lbf", "pound": "lbf",
    "pounds": "lbf", "oz": "ozf", "kips": "kip", "mm": "mm", "mpa": "MPa", "gpa": "GPa", "kpa": "kPa",
    "pa": "Pa", "msi": "Mpsi", "mpsi": "Mpsi", "ps": "metric_horsepower", "cv": "metric_horsepower",
    "ncm": "N*cm", "danm": "daN*m", "knmm": "kN*mm", "kncm": "kN*cm", "kgfm": "kgf*m", "kgfcm": "kgf*cm",
    "kgfmm": "kgf*mm", "kpm": "kgf*m", "ftlb": "ft*lbf", "ftlbs": "ft*lbf", "ftlbf": "ft*lbf",
    "lbft": "ft*lbf", "inlb": "inch*lbf", "inlbs": "inch*lbf", "inlbf": "inch*lbf", "lbin": "inch*lbf",
    "ozin": "inch*ozf",
}  # fmt: skip
# After an m or an M, whose own case tells milli from mega.
_PREFIXED = {"n": "N", "nm": "N*m", "w": "W"}
_EXAMPLES = {
    "mm": "mm, m or in",
    "N": "N, kN, kgf or lbf",
    "MPa": "MPa, GPa or psi",
    "N·m": "N·m, kgf·m or lbf·ft",
    "kW": "kW, W, hp or PS",
    "rpm": "rpm, 1/s or rad/s",
    "deg": "deg, rad, mrad, arcmin or 20°30'",
    "kg/m³": "kg/m³, g/cm³ or lb/in³",
    "m/s²": "m/s², g or ft/s²",
    "N/mm": "N/mm, kN/m or lbf/in",
    "mm²": "mm², cm² or in²",
    "mm³": "mm³, cm³ or in³",
    "mm⁴": "mm⁴, cm⁴ or in⁴",
    "kg": "kg, t or lbm",
    "m/s": "m/s, km/h or ft/min",
    "K": 'K. A temperature is the rise, so from 20 °C to 120 °C it is "100 K"',
    "1/K": "1/K, ppm/K or 1/°F",
    "1/in": "teeth per inch, as a bare number",
    "": "a bare number",
}
_POWERS = str.maketrans({"²": "^2", "³": "^3", "⁴": "^4"})
_MINUTES = re.compile(
    r"""(?:°|º|deg)\s*(?P<minutes>\d+(?:[.,]\d+)?)\s*(?:'|′|min)
        (?:\s*(?P<seconds>\d+(?:[.,]\d+)?)\s*(?:"|″|''|”|sec))?""",
    re.VERBOSE,
)


def quantity(value: object, unit: str, decimal_comma: bool = False) -> float:
    """A number, or a text with a number and any unit, in `unit`."""
    if isinstance(value, str):
        number, given = split_number(value, decimal_comma)
        if unit == "deg" and (found := _MINUTES.fullmatch(given)):
            return number + math.copysign(_past_degrees(found), number)
        return float(f"{number * factor(given, unit):.15g}") if given else number
    try:
        if isinstance(value, bool) or math.isnan(value):  # type: ignore[arg-type]
            raise TypeError
    except (TypeError, OverflowError):
        raise InputError(
            f"{str(value)[:60]} is not a number: give one, in {_EXAMPLES[unit]}"
        ) from None
    return float(value)  # type: ignore[arg-type]


def commonly_spells(given: str, unit: str) -> bool:
    """Whether `given` is a usual spelling of a unit of that kind. This needs no pint."""
    return given.lower().replace("·", "*").replace(" ", "*") in _COMMON[unit]


def _past_degrees(found: re.Match[str]) -> float:
    minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.groups())
    if max(minutes, seconds) >= 60:
        raise InputError("minutes and seconds of arc must be under 60: write it like 20°30'")
    return minutes / 60 + seconds / 3600


@lru_cache(maxsize=256)
def factor(given: str, unit: str) -> float:
    """How many of `unit` are in one of `given`."""
    if given == "mPa":
        raise InputError("'mPa' is a millipascal: write MPa if you mean a megapascal")
    latin = re.sub(
        "[а-яіїє]+",
        lambda word: _CYRILLIC.get(word[0].lower(), word[0]),
        re.sub(r"^[лк]\.\s*с\.?$", "PS", given),
        flags=re.IGNORECASE,
    )
    latin = re.sub(r"\s*/\s*", "/", latin.rstrip(".").replace("**", "^").translate(_POWERS))
    latin = re.sub(r"(?<=[A-Za-z])(?=-?\d)", "^", latin.replace("⁻¹", "^-1"))
    latin = re.sub(r"\s*[·⋅∙•×*.]\s*|\s+|(?<=[A-Za-z])-(?=[A-Za-z])", "*", latin)
    if latin.lower() in _COMMON[unit]:
        return _COMMON[unit][latin.lower()]
    if unit not in _NOT_FOR_PINT and re.fullmatch(r"([^\W\d]{1,20}(\^-?\d)?([*/]|$)){1,4}", latin):
        if unit == "N·m":  # Torques are said as "ft/lbs" too, and no other reading is a torque.
            latin = re.sub(
                r"(?i)^(ft|in)/(lb[sf]?)$|^(lb[sf]?)/(ft|in)$",
                lambda m: m[0].replace("/", "*"),
                latin,
            )
        for lower in (False, True):
            spelling = re.sub(r"[^\W\d]+", partial(_spelled, lower=lower), latin)
            try:
                return float(
                    _registry()
                    .Quantity(1.0, spelling)
                    .m_as(unit.replace("·", "*").translate(_POWERS))
                )
            except Exception:  # pint raises many unrelated types on text that it cannot parse.
                continue
    raise InputError(
        f"the unit {given[:40]!r} is unknown or of the wrong kind here: use {_EXAMPLES[unit]}"
    )


def _spelled(found: re.Match[str], lower: bool) -> str:
    """One word of a unit, for pint. In `lower` case, an M that may mean mega never turns into milli."""
    word = found[0]
    if word.lower() in _WORDS:
        return _WORDS[word.lower()]
    if word[0] in "mM" and word[1:].lower() in _PREFIXED:
        if word.islower():
            raise InputError(f"the unit {word!r} may be milli or mega: write mN or MN, mW or MW")
        return word[0] + _PREFIXED[word[1:].lower()]
    if not lower:
        return word
    readings = _registry().parse_unit_name(word.lower())
    milli = any(prefix == "milli" for prefix, _, _ in readings[:1])
    return (
        word if milli and word[0] == "M" and not word.lower().startswith("milli") else word.lower()
    )


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
