"""Contour figures: pyvista renders the scene, and matplotlib sets it with its scale and labels."""

from __future__ import annotations

import math
import textwrap
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pyvista as pv
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from cases.figures import View
from geometry.part import Floats
from stressproof.figures.canvas import Canvas
from stressproof.figures.catalogue import FIELDS
from stressproof.figures.charts import plain_log_ticks
from stressproof.figures.marks import add_marks
from stressproof.figures.scene import Scene, build_scene

_BANDS = 20
_MARGINS = {"left": 3.0, "right": 30.0, "bottom": 10.0, "top": 11.0}  # In mm, round the picture.


def contour_figure(folder: Path, view: View, canvas: Canvas) -> Figure:
    """One view of a saved solution, in parallel projection so that it has a scale."""
    scene = build_scene(folder, view)
    width = canvas.width - _MARGINS["left"] - _MARGINS["right"]
    height = canvas.height - _MARGINS["bottom"] - _MARGINS["top"]
    frame, centre, half = _framing(scene, view, width / height)
    plotter = _renderer()
    plotter.window_size = [round(side / 25.4 * canvas.dpi) for side in (width, height)]
    plotter.clear_actors()
    add_scene(plotter, scene, view, frame[2] * 2e-3 * half, line_width=max(1.0, canvas.dpi / 200))
    plotter.camera_position = [centre + frame[2] * 2 * scene.surface.length, centre, frame[1]]
    plotter.camera.parallel_scale = half
    plotter.reset_camera_clipping_range()
    plotter.suppress_rendering = False
    plotter.render()
    plotter.suppress_rendering = True  # Until the next scene is complete.
    figure = canvas.figure()
    box = (
        _MARGINS["left"] / canvas.width,
        _MARGINS["bottom"] / canvas.height,
        width / canvas.width,
        height / canvas.height,
    )
    axes = figure.add_axes(box)
    reach = half * width / height
    axes.imshow(plotter.screenshot(), extent=(-reach, reach, -half, half), interpolation="none")
    axes.set_axis_off()
    axes.set_title(textwrap.fill(view.title, round(width / 1.9)))
    label, size = canvas.axis(FIELDS[view.field])
    add_marks(axes, view.marks, frame, centre, canvas)
    if view.radius and not view.marks:
        x, y = frame[:2] @ (scene.peak[0] - centre)
        axes.plot(
            x,
            y,
            "+",
            color="#e4002b",
            markersize=9,
            markeredgewidth=1.4,
            scalex=False,
            scaley=False,
        )
        axes.text(
            1,
            -0.03,
            f"+ largest nodal value: {float(f'{scene.peak[1] / size:.4g}'):g}",
            transform=axes.transAxes,
            ha="right",
            va="top",
            color="#e4002b",
        )
    _add_scale(axes, reach, *canvas.axis("mm"))
    bar = figure.add_axes(((canvas.width - 26) / canvas.width, box[1], 4 / canvas.width, box[3]))
    colours = ScalarMappable(
        (LogNorm if view.log else Normalize)(*np.divide(scene.limits, size)),
        matplotlib.colormaps["viridis"].resampled(_BANDS),
    )
    figure.colorbar(
        colours,
        bar,
        label=label,
        extend="max"
        if view.limits and scene.surface["value"].max() > 1.02 * view.limits[1]
        else "neither",
    )
    if view.log:
        plain_log_ticks(bar.yaxis)
    return figure


def add_scene(
    plotter: Any, scene: Scene, view: View, lift: Floats, line_width: float = 1.0, bar: bool = False
) -> None:
    """Add the coloured surface, and the mesh lines moved by `lift` towards the eye."""
    surface = scene.surface.copy(deep=False)
    # Where nothing presses, the surface is grey, so that its shape shows.
    untouched = view.field == "contact_pressure"
    surface["value"] = (
        surface["value"] - 2e-3 * scene.limits[1]
        if untouched
        else np.clip(surface["value"], *scene.limits)
    )
    facing = scene.flat or sorted(np.abs(view.eye))[1] == 0
    plotter.add_mesh(
        surface,
        scalars="value",
        cmap="viridis",
        n_colors=_BANDS,
        clim=scene.limits,
        below_color="#c4c8cc" if untouched else None,
        log_scale=view.log,
        lighting=not facing or bar,
        ambient=0.45,
        diffuse=0.6,
        show_scalar_bar=bar,
        reset_camera=False,
        scalar_bar_args={"title": FIELDS[view.field]},
    )
    if scene.lines.n_points:
        plotter.add_mesh(
            scene.lines.translate(lift),
            color="#d8d8d8" if view.edges else "white",
            opacity=0.45 if view.edges else 1.0,
            line_width=line_width,
            reset_camera=False,
            lighting=False,
        )


def show(folder: Path, view: View) -> None:
    """Open the interactive window."""
    scene, plotter = build_scene(folder, view), pv.Plotter(title=view.title)
    add_scene(plotter, scene, view, np.zeros(3), bar=True)
    plotter.view_vector(view.eye, view.up)
    plotter.show()


@cache
def _renderer() -> Any:
    """One window serves every figure of a process."""
    plotter = pv.Plotter(off_screen=True)
    plotter.set_background("white")
    plotter.enable_parallel_projection()
    plotter.disable_anti_aliasing()
    plotter.show(auto_close=False)
    return plotter


def _framing(scene: Scene, view: View, aspect: float) -> tuple[Floats, Floats, float]:
    """The directions right, up and towards the eye; the picture's centre; and half its height."""
    eye = np.array(view.eye) / np.linalg.norm(view.eye)
    right = np.cross(view.up, eye)
    if np.linalg.norm(right) < 1e-6:
        right = np.cross(np.roll(view.up, 1), eye)
    right /= np.linalg.norm(right)
    frame = np.array([right, np.cross(eye, right), eye])
    if view.radius:
        return frame, np.array(view.focus, float), view.radius / min(aspect, 1.25)
    seen = np.asarray(scene.surface.points) @ frame.T
    size = np.ptp(seen, axis=0)
    return (
        frame,
        (seen.min(axis=0) + size / 2) @ frame,
        (0.6 if view.marks else 0.52) * float(max(size[1], size[0] / aspect)),
    )


def _add_scale(axes: Any, reach: float, unit: str, size: float) -> None:
    reach /= size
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
