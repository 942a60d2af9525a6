"""A figure's words, as a journal sets them."""

from __future__ import annotations

import re

from matplotlib.figure import Figure
from matplotlib.text import Text

# One letter, perhaps after Δ or δ, and its index.
_SYMBOL = re.compile(r"(?<![^\W_])(?<!_)([Δδ]?[^\W\d_])_([A-Za-z0-9]+)(?!\w)")
_NAME = re.compile(r"(?<=[^\W_])_(?=[^\W_])")


def typeset(text: str) -> str:
    """With real subscripts, and spaces in names. All else stays text, though Matplotlib reads it for mathematics."""
    pieces = _SYMBOL.split(text)
    plain = [_NAME.sub(" ", piece).replace("$", r"\$") for piece in pieces[::3]]
    symbols = [
        rf"{letter}$_\mathrm{{{index}}}$"
        for letter, index in zip(pieces[1::3], pieces[2::3], strict=True)
    ]
    return "".join(words + symbol for words, symbol in zip(plain, [*symbols, ""], strict=True))


def typeset_all(figure: Figure) -> None:
    """Set each text of a figure that has an underscore."""
    for text in figure.findobj(Text):
        if "_" in (words := text.get_text()) and not text.get_parse_math() and "\\" not in words:
            text.set(text=typeset(words), parse_math=True)
