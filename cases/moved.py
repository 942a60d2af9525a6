"""The names that `cases` had at commit 90c48c9, which still import."""

from __future__ import annotations

from fe import moved
from fe.moved import former_names_of

__all__ = ["MODULES", "NAMES", "former_names_of"]
MODULES: dict[str, tuple[str, ...]] = {
    "cases.part.adaptive": ("cases.part.adapt.loop",),
    "cases.part.bars": ("cases.error_bars.remeshing",),
    "cases.part.corners": ("cases.part.adapt.singularities",),
    "cases.part.description": (
        "cases.part.description",
        "cases.part.field_names",
        "cases.part.outputs.table",
    ),
    "cases.part.layout": ("cases.part.named_regions",),
    "cases.part.loading": ("cases.part.loading",),
    "cases.part.measuring": ("cases.part.outputs.table", "cases.part.outputs.measure"),
    "cases.part.sizing": ("cases.part.adapt.sizes",),
    "cases.srp_roller.seated": ("cases.srp_roller.figures",),
}
"""Each former module, and the modules that hold its names now."""
NAMES = {
    "Touch": "ContactPair",
    "Spread": "FaceQuadrature",
}
"""Each former name of a class, and its name now."""

moved.MODULES.update(MODULES)
moved.NAMES.update(NAMES)
