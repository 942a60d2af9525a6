"""Numbers as people type them: decimal commas, grouped digits, fractions and powers of ten."""

from __future__ import annotations

import math
import re

from stressproof.errors import InputError

_PLAIN = str.maketrans("−–⁰¹²³⁴⁵⁶⁷⁸⁹⁻\u00a0\u202f\u2009’", "--0123456789-   '")
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?)\s*(?:
        (?P<infinite>inf(?:inity)?\b|∞)
      | (?:(?P<whole>\d+)\s+)?(?P<over>\d+)/(?P<under>[1-9]\d*)(?![\d.,])
      | (?P<digits>[.,]?\d(?:[\d.,_]|'(?=\d)|\ (?=\d{3}(?!\d)))*)
        (?:(?:e|\s*[·×*x]\s*10\s*(?:\^|\*\*))(?P<power>[+-]?\d+))?
    )\s*(?P<unit>.*)""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)


def split_number(text: str, decimal_comma: bool = False) -> tuple[float, str]:
    """The number at the start of `text`, and the rest, which is its unit.

    `decimal_comma` says that the text comes from a table that is known to use them.
    """
    plain = re.sub("([⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)", r"^\1", text.strip()).translate(_PLAIN)
    found = _NUMBER.fullmatch(plain) if len(plain) <= 100 else None
    if not found:
        raise InputError(f'{text[:60]!r} is not a number: write it like 3.6 or "3.6 mm"')
    if found["infinite"]:
        value = math.inf
    elif found["over"]:
        value = int(found["whole"] or 0) + int(found["over"]) / int(found["under"])
    else:
        value = float(f"{_decimal(found['digits'], decimal_comma)}e{found['power'] or 0}")
    return -value if found["sign"] == "-" else value, found["unit"].strip()


def _decimal(digits: str, decimal_comma: bool) -> str:
    """Digits with a decimal point and no grouping."""
    grouped = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", digits)
    if grouped and (grouped[1] == ",") != decimal_comma:
        large = digits.replace(grouped[1], "")
        small = digits.replace(",", ".")
        small = (
            small.rstrip("0").rstrip(".") if small.endswith("0") else small + "0" * decimal_comma
        )
        raise InputError(
            f"{digits!r} is ambiguous: is it {large} or {small}? Write the one that you mean"
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    if found := re.fullmatch(
        r"([1-9]\d{0,2}([ ,._'])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?", digits
    ):
        return f"{found[1].replace(found[2], '')}.{found[3] or 0}"
    raise InputError(f"{digits!r} is not one number: use one decimal point and no other separator")
