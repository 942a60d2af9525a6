"""The unsolved shapes and the films of a case, in `scenery.npz`.

An array's key is `group/item/part`. An item has the `loop0`, `loop1` … of a skin, or the `points`
and `cells` of a mesh. An actor also has its `poses`, and any `values`.
"""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from cases.scenery import Scenery
from fe.types import Mesh
from geometry.cad_shapes.outlines import Shape
from geometry.cad_shapes.skins import skin
from stressproof.errors import InputError
from stressproof.files import atomic

FILE = "scenery.npz"
Item = dict[str, Any]


def save_scenery(scenery: Scenery, folder: Path) -> None:
    """Write the file, if there is anything to show."""
    groups = {name: list(map(_arrays, shapes)) for name, shapes in scenery.unsolved.items()}
    for film in scenery.films:
        groups[film.view.name] = [
            {**_arrays(actor.body), "poses": actor.poses, "values": actor.values}
            for actor in film.actors
        ]
    arrays = {
        f"{group}/{k}/{part}": array.astype(np.int32 if part == "cells" else np.float64)
        for group, items in groups.items()
        for k, item in enumerate(items)
        for part, array in item.items()
        if array is not None
    }
    if arrays:
        with atomic(folder / FILE) as temporary:
            np.savez(temporary, **arrays)


def load_group(folder: Path, group: str) -> list[Item]:
    """The items of one group."""
    items: dict[str, Item] = defaultdict(dict)
    try:
        with np.load(folder / FILE) as arrays:
            for key in arrays:
                name, item, part = key.split("/")
                if name == group:
                    items[item][part] = arrays[key]
    except (OSError, ValueError, BadZipFile):
        raise InputError(f"{folder / FILE} is missing or damaged: run the case again") from None
    return list(items.values())


def _arrays(body: Shape | Mesh) -> Item:
    if isinstance(body, Shape):
        return {f"loop{k}": loops for k, loops in enumerate(skin(body))}
    return {"points": body.points, "cells": body.cells}
