"""A scene as pixels, in parallel projection so that it has a scale."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

import matplotlib
import numpy as np
import pyvista as pv
from matplotlib.colors import ListedColormap

from cases.figures import View
from geometry.mesh import Floats
from stressproof.figures.canvas import SCALES
from stressproof.figures.scene import Scene
from stressproof.figures.surfaces import outline_of, shaded
from stressproof.saved.catalogue import LABELS

BANDS = 20


@cache
def scale_of(name: str = "blue-red") -> ListedColormap:
    """The bands of one of the canvas's scales."""
    colours, start, end = SCALES[name]
    return ListedColormap(matplotlib.colormaps[colours](np.linspace(start, end, BANDS)))


COLOURS = scale_of()
"""ColorBrewer's blue to red, which readers with any colour vision can follow."""
GREY = "#cfd2d6"
_LINES = "#2b3138"
_LIT: dict[str, Any] = {"ambient": 0.45, "diffuse": 0.62, "specular": 0.08, "specular_power": 20}
_LIFT = 2e-3  # Of half the picture. Lines lie this far before their surface, and unsolved shapes behind.


@dataclass(frozen=True, eq=False)
class Camera:
    """`frame` has the directions right, up and towards the eye. `half` is half the picture's height."""

    frame: Floats
    centre: Floats
    half: float

    @classmethod
    def on(cls, scene: Scene, view: View, aspect: float) -> Camera:
        """On the view's focus if it has a radius, or else on all."""
        eye = np.array(view.eye) / np.linalg.norm(view.eye)
        right = np.cross(view.up, eye)
        if np.linalg.norm(right) < 1e-6:
            right = np.cross(np.roll(view.up, 1), eye)
        right /= np.linalg.norm(right)
        frame = np.array([right, np.cross(eye, right), eye])
        if view.radius:
            return cls(frame, np.array(view.focus, float), view.radius / min(aspect, 1.25))
        shown = [part.points for part in (scene.surface, scene.unsolved) if part is not None]
        seen = np.vstack(shown) @ frame.T
        size = np.ptp(seen, axis=0)
        margin = 0.63 if view.marks else 0.52
        centre = (seen.min(axis=0) + size / 2) @ frame
        return cls(frame, centre, margin * float(max(size[1], size[0] / aspect)))


def render(
    scene: Scene,
    view: View,
    camera: Camera,
    pixels: list[int],
    line_width: float,
    colours: str = "blue-red",
) -> Any:
    """The picture, as (row, column, colour)."""
    plotter = _renderer()
    _, up, eye = camera.frame
    plotter.window_size = pixels
    plotter.clear_actors()
    add_scene(plotter, scene, view, eye * _LIFT * camera.half, line_width, colours=colours)
    plotter.camera_position = [camera.centre + eye * 2 * plotter.length, camera.centre, up]
    plotter.camera.parallel_scale = camera.half
    plotter.reset_camera_clipping_range()
    plotter.suppress_rendering = False
    plotter.render()
    plotter.suppress_rendering = True  # Until the next scene is complete.
    return plotter.screenshot()


def add_scene(
    plotter: Any,
    scene: Scene,
    view: View,
    lift: Floats,
    line_width: float = 1.0,
    bar: bool = False,
    colours: str = "blue-red",
) -> None:
    """Add the coloured surface, the unsolved one, and their lines moved by `lift` towards the eye."""
    # A cut that faces the eye is not lit, so that its colours are exactly those of the scale.
    lit = not scene.flat and (bar or sorted(np.abs(view.eye))[1] != 0)
    look = {"lighting": lit, "reset_camera": False, **(_LIT if lit else {})}
    surface = shaded(scene.surface) if lit else scene.surface.copy(deep=False)
    # Where nothing presses, the surface is grey, so that its shape shows.
    if untouched := view.field == "contact_pressure":
        surface["value"] = surface["value"] - 2e-3 * scene.limits[1]
    else:
        surface["value"] = np.clip(surface["value"], *scene.limits)
    actor = plotter.add_mesh(
        surface,
        scalars="value",
        cmap=scale_of(colours),
        n_colors=BANDS,
        clim=scene.limits,
        below_color=GREY if untouched else None,
        log_scale=view.log,
        show_scalar_bar=bar,
        scalar_bar_args={"title": LABELS[view.field]},
        **look,
    )
    actor.prop.interpolation = "phong"
    lines = [(scene.lines, lift, 0.35 if view.edges else 1.0)]
    if scene.unsolved is not None:
        behind = scene.unsolved.translate(-2 * lift)
        opacity = 0.22 if view.ghost else 1.0
        actor = plotter.add_mesh(
            shaded(behind) if lit else behind, color=GREY, opacity=opacity, **look
        )
        actor.prop.interpolation = "phong"
        lines.append((outline_of(behind, scene.flat), lift, 0.6))
    for line, shift, opacity in lines:
        if line.n_points:
            look = {"color": _LINES, "opacity": opacity, "lighting": False, "reset_camera": False}
            plotter.add_mesh(line.translate(shift), line_width=line_width, **look)


@cache
def _renderer() -> Any:
    """One window serves every figure of a process."""
    plotter = pv.Plotter(off_screen=True)
    plotter.set_background("white")
    plotter.enable_parallel_projection()
    plotter.disable_anti_aliasing()
    plotter.show(auto_close=False)
    return plotter
