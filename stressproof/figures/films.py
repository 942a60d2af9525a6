"""Animations, as GIF files, from a case's saved scenery."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from cases.figures import View
from stressproof.figures.canvas import Canvas
from stressproof.figures.contours import Panel, panels_figure
from stressproof.figures.scene import Scene
from stressproof.figures.surfaces import outline_of, surface_of
from stressproof.files import atomic
from stressproof.saved.scenery import Item, load_group

_SECONDS = 2.4  # For one loop.


def draw_film(folder: Path, view: View, target: Path, canvas: Canvas) -> Path:
    """Write the animation into the folder `target`."""
    actors = [(item, surface_of(item)) for item in load_group(folder, view.name)]
    highest = max(item["values"].max() for item, _ in actors if "values" in item)
    low, high = view.limits or (0.0, highest)
    pictures = []
    for frame in range(len(actors[0][0]["poses"])):
        panel = Panel(_scene(actors, frame, (low, high)), view, highest=highest)
        page = FigureCanvasAgg(panels_figure([panel], canvas))
        page.draw()
        pictures.append(Image.fromarray(np.asarray(page.buffer_rgba())).convert("RGB"))
    # One palette for all frames, so that no colour flickers.
    palette = pictures[0].quantize(method=Image.Quantize.FASTOCTREE)
    first, *rest = (
        picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures
    )
    with atomic(path := target / f"{view.name}.gif") as temporary:
        duration = 1000 * _SECONDS / len(pictures)
        first.save(
            temporary,
            save_all=True,
            append_images=rest,
            duration=duration,
            loop=0,
            comment=canvas.maker,
        )
    return path


def _scene(actors: list[tuple[Item, Any]], frame: int, limits: tuple[float, float]) -> Scene:
    coloured = list[Any]()
    grey = list[Any]()
    for item, surface in actors:
        placed = surface.transform(item["poses"][frame], inplace=False)
        if "values" in item:
            placed["value"] = np.zeros(placed.n_points) + item["values"][frame]
        (coloured if "values" in item else grey).append(placed)
    surface = pv.merge(coloured, merge_points=False)
    flat = bool(np.ptp(surface.points[:, 2]) == 0)
    unsolved = pv.merge(grey, merge_points=False) if grey else None
    return Scene(surface, outline_of(surface, flat), limits, (np.zeros(3), 0.0), flat, unsolved)
