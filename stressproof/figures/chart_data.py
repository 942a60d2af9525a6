"""A chart's numbers, for another program to draw."""

from __future__ import annotations

import csv
import io
import math

from cases.figures import Chart
from stressproof.figures.canvas import Canvas
from stressproof.files import as_text


def as_csv(chart: Chart, canvas: Canvas) -> str:
    """A row for each point of each curve, in the canvas's units."""
    (x_label, x_size), (y_label, y_size) = map(canvas.axis, (chart.x_label, chart.y_label))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["Curve", as_text(x_label), as_text(y_label), "Error bar"])
    for curve in chart.series:
        for k, (x, y) in enumerate(zip(curve.x, curve.y, strict=True)):
            if math.isfinite(x) and math.isfinite(y):
                bar = f"{curve.error[k] / y_size:.3g}" if curve.error else ""
                writer.writerow(
                    [as_text(curve.label), f"{x / x_size:.8g}", f"{y / y_size:.8g}", bar]
                )
    return text.getvalue()
