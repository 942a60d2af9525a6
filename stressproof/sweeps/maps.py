"""Validity maps. This runs in a worker process."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.tri import LinearTriInterpolator, Triangulation

from cases.figures import Chart, Series
from stressproof.figures.canvas import Canvas
from stressproof.figures.charts import line_plot, plain_log_ticks
from stressproof.sweeps.plan import Axis
from stressproof.sweeps.points import Point
from stressproof.sweeps.validity import describe, lines_along

_LABEL = "(formula − FE)/FE, %"


def draw_map(
    axes: Sequence[Axis], points: Sequence[Point], check: str, folder: Path, name: str
) -> Path:
    """Deviation over two `axes` as contours, along one as curves, or else by point.

    Points outside a formula's published range are left out, unless there are no others.
    """
    canvas = Canvas()
    solved = [point for point in points if check in point.readings]
    solved = [point for point in solved if not point.readings[check].outside] or solved
    spread = (
        len(axes) == 2
        and np.linalg.matrix_rank([[1, *(p.values[axis.key] for axis in axes)] for p in solved])
        == 3
    )
    figure = (
        _contours(axes, solved, check, canvas)
        if spread
        else line_plot(_curves(axes, solved, check), canvas)
    )
    return canvas.save(figure, folder, name)


def _curves(axes: Sequence[Axis], points: Sequence[Point], check: str) -> Chart:
    lines = lines_along(axes[0], points) if axes else {(): list(points)}
    if len(lines) > 7:
        lines = {(): list(points)}
    curves = [
        Series(
            describe(others) or check,
            [point.values[axes[0].key] if axes else k for k, point in enumerate(line, 1)],
            [100 * point.readings[check].deviation for point in line],
            "marked"
            if axes and len({point.values[axes[0].key] for point in line}) == len(line)
            else "points",
            [100 * point.readings[check].error_bar for point in line],
        )
        for others, line in lines.items()
    ]
    band = 100 * points[0].readings[check].tolerance
    return Chart(
        "map",
        f"{check[:60]} against FE, on the band of ±{band:g} %",
        axes[0].label if axes else "Solved point",
        _LABEL,
        curves,
        log_x=bool(axes) and axes[0].log,
        band=(-band, band),
    )


def _contours(axes: Sequence[Axis], points: Sequence[Point], check: str, canvas: Canvas) -> Figure:
    place = np.array([[point.values[axis.key] for point in points] for axis in axes])
    deviation = np.array([100 * point.readings[check].deviation for point in points])
    even = np.array(
        [np.log(row) if axis.log else row for axis, row in zip(axes, place, strict=True)]
    )
    even = (even - even.min(axis=1, keepdims=True)) / np.ptp(even, axis=1, keepdims=True)
    fine = LinearTriInterpolator(Triangulation(*even), deviation)(
        *np.meshgrid(*[np.linspace(1e-9, 1 - 1e-9, 200)] * 2)
    )
    grid = [
        (np.geomspace if axis.log else np.linspace)(row.min(), row.max(), 200)
        for axis, row in zip(axes, place, strict=True)
    ]
    band = 100 * points[0].readings[check].tolerance
    reach = max(np.abs(deviation).max(), 1.5 * band)
    figure = canvas.figure()
    figure.set_layout_engine("constrained")
    plot = figure.subplots()
    figure.colorbar(
        plot.contourf(*grid, fine, levels=16, cmap="RdBu_r", vmin=-reach, vmax=reach), label=_LABEL
    )
    if edges := [edge for edge in (-band, band) if deviation.min() < edge < deviation.max()]:
        plot.clabel(
            plot.contour(*grid, fine, levels=edges, colors="black", linestyles="solid"),
            fmt="%+g %%",
        )
    verdicts = np.array([point.readings[check].verdict for point in points])
    for verdict, marker in (("agrees", "o"), ("inconclusive", "D"), ("disagrees", "X")):
        if verdict not in verdicts:
            continue
        plot.plot(
            *place[:, verdicts == verdict],
            marker,
            color="white",
            markeredgecolor="black",
            markersize=5,
            markeredgewidth=0.7,
            label=verdict,
            clip_on=False,
        )
    plot.set(
        xlabel=axes[0].label,
        ylabel=axes[1].label,
        title=textwrap.shorten(f"{check} against FE", 60),
    )
    for axis, set_scale, ticks in zip(
        axes, (plot.set_xscale, plot.set_yscale), (plot.xaxis, plot.yaxis), strict=True
    ):
        if axis.log:
            set_scale("log")
            plain_log_ticks(ticks)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure
