"""Contour figures: pyvista renders the scene, and matplotlib sets it with its scale and labels."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from cases.figures import View
from stressproof.figures.canvas import Canvas
from stressproof.figures.charts import plain_log_ticks
from stressproof.figures.marks import add_axis, add_marks, marks_of
from stressproof.figures.rendering import COLOURS, Camera, add_scene, render
from stressproof.figures.scene import Scene, build_scene
from stressproof.results import CaseResult
from stressproof.saved.catalogue import LABELS

__all__ = ["Panel", "add_scene", "contour_figure", "panels_figure", "show"]

_MARGINS = {"left": 3.0, "right": 30.0, "bottom": 10.0, "top": 11.0}  # In mm, round the pictures.
_LETTER = 1.9  # The mean width of a title's letters, in mm.
_IN_A_ROW = 3


@dataclass(frozen=True, eq=False)
class Panel:
    """One picture of a figure. Its `result` gives the value that its peak is marked with.

    A frame of a film has the `highest` value of all frames, so that its scale stays the same.
    """

    scene: Scene
    view: View
    result: CaseResult | None = None
    highest: float | None = None


def contour_figure(
    folder: Path, view: View, canvas: Canvas, result: CaseResult | None = None
) -> Figure:
    """One view of a saved solution."""
    return panels_figure([Panel(build_scene(folder, view), view, result)], canvas)


def panels_figure(panels: Sequence[Panel], canvas: Canvas) -> Figure:
    """Pictures side by side, on one scale of colour and one of length."""
    rows = math.ceil(len(panels) / _IN_A_ROW)
    columns = math.ceil(len(panels) / rows)
    width = (canvas.width - _MARGINS["left"] - _MARGINS["right"]) / columns
    pitch = (canvas.height - _MARGINS["bottom"]) / rows
    size = width - (columns > 1), pitch - _MARGINS["top"]
    cameras = [Camera.on(panel.scene, panel.view, size[0] / size[1]) for panel in panels]
    half = max(camera.half for camera in cameras)
    lows, highs = zip(*(panel.scene.limits for panel in panels), strict=True)
    limits = (min(lows), max(highs))
    figure = canvas.figure()
    for k, (panel, camera) in enumerate(zip(panels, cameras, strict=True)):
        row, column = divmod(k, columns)
        corner = _MARGINS["left"] + column * width, _MARGINS["bottom"] + (rows - 1 - row) * pitch
        axes = figure.add_axes(_box(canvas, *corner, *size))
        panel = replace(panel, scene=replace(panel.scene, limits=limits))
        _draw(axes, panel, replace(camera, half=half), size, canvas)
        if (row, column) == (rows - 1, 0):
            _add_scale(axes, *canvas.axis("mm"))
    _add_colour_bar(figure, panels, limits, canvas)
    return figure


def show(folder: Path, view: View) -> None:
    """Open the interactive window."""
    scene = build_scene(folder, view)
    plotter = pv.Plotter(title=view.title)
    add_scene(plotter, scene, view, np.zeros(3), bar=True)
    plotter.view_vector(view.eye, view.up)
    plotter.show()


def _box(canvas: Canvas, x: float, y: float, width: float, height: float) -> Any:
    return x / canvas.width, y / canvas.height, width / canvas.width, height / canvas.height


def _draw(
    axes: Any, panel: Panel, camera: Camera, size: tuple[float, float], canvas: Canvas
) -> None:
    scene = panel.scene
    view = panel.view
    half = camera.half
    pixels = [round(side / 25.4 * canvas.dpi) for side in size]
    reach = half * size[0] / size[1]
    picture = render(scene, view, camera, pixels, max(1.0, canvas.dpi / 200))
    axes.imshow(picture, extent=(-reach, reach, -half, half), interpolation="none")
    axes.set_axis_off()
    title = view.title or (panel.result.title if panel.result else "")
    if scene.magnified:
        how = "to scale" if scene.magnified == 1 else f"{scene.magnified:.10g} times"
        title += f", deformed {how}"
    axes.set_title(textwrap.fill(title, round(size[0] / _LETTER), max_lines=2, placeholder="…"))
    axes.set_autoscale_on(False)
    if view.is_round:
        add_axis(axes, camera.frame, camera.centre)
    add_marks(
        axes, marks_of(scene, view, panel.result, canvas), camera.frame, camera.centre, canvas
    )


def _add_colour_bar(
    figure: Figure, panels: Sequence[Panel], limits: tuple[float, float], canvas: Canvas
) -> None:
    view = panels[0].view
    height = canvas.height - _MARGINS["bottom"] - _MARGINS["top"]
    label, size = canvas.axis(LABELS[view.field])
    bar = figure.add_axes(_box(canvas, canvas.width - 26, _MARGINS["bottom"], 4, height))
    colours = ScalarMappable(
        (LogNorm if view.log else Normalize)(*np.divide(limits, size)), COLOURS
    )
    highest = max(panel.highest or panel.scene.surface["value"].max() for panel in panels)
    beyond = view.limits and highest > 1.02 * limits[1]
    figure.colorbar(colours, bar, label=label, extend="max" if beyond else "neither")
    if view.log:
        plain_log_ticks(bar.yaxis)


def _add_scale(axes: Any, unit: str, size: float) -> None:
    reach = axes.get_xlim()[1] / size
    decade = 10 ** math.floor(math.log10(reach / 2))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= reach / 2)
    axes.add_artist(
        AnchoredSizeBar(
            axes.transData,
            length * size,
            f"{length:g} {unit}",
            "upper left",
            frameon=False,
            sep=3,
            borderpad=0.2,
            bbox_to_anchor=(0, 0),
            bbox_transform=axes.transAxes,
        )
    )
