"""Plots as a Matplotlib figure: a journal's page of them, or one for a slide.

Importing this costs half a second, so it is left until a figure is asked for.
"""

import io
import re
import textwrap
import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullFormatter
from matplotlib.transforms import offset_copy

from explorer.results.scene import Columns, Drawing
from explorer.runtime.scheduler import checkpoint
from explorer.views.plots.spec import HATCH_OPACITY, Layer, Paint, Plot


class _Sheet(NamedTuple):
    inches: float
    dpi: int
    #: In points.
    text: float
    small_text: float
    #: Points on paper for one pixel of the page.
    thickness: float


_PAGE, _SLIDE = _Sheet(7.2, 300, 7, 6.5, 0.6), _Sheet(10, 192, 16, 11, 1.3)
_MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "x": "x"}
# Matplotlib's settings are global to the process.
_ONE_AT_A_TIME = threading.Lock()


def printed(
    drawn: Sequence[tuple[Plot, Drawing, Drawing | None]],
    summary: str,
    kind: str,
    metadata: dict[str, str],
) -> bytes:
    """One plot fills a 16:9 slide; several stand in two columns."""
    alone = len(drawn) == 1
    sheet, columns = (_SLIDE, 1) if alone else (_PAGE, 2)
    rows = -(-len(drawn) // columns)
    letters = [""] if alone else [f"({chr(97 + place)}) " for place in range(len(drawn))]
    findings = [
        letter + drawing.finding
        for letter, (_, drawing, _) in zip(letters, drawn, strict=True)
        if drawing.finding
    ]
    footer = textwrap.fill(
        " ".join([summary, *findings]), int(118 * sheet.inches / sheet.small_text)
    )
    height = sheet.inches * 9 / 16 if alone else 2.4 * rows + 0.12 * (footer.count("\n") + 2)
    settings: dict[Any, Any] = {
        "font.size": sheet.text,
        "axes.titlesize": 1.15 * sheet.text,
        "axes.linewidth": sheet.thickness,
        "lines.scale_dashes": False,
        # Journals ask for embedded TrueType rather than Type 3 fonts.
        "pdf.fonttype": 42,
    }
    file = io.BytesIO()
    with _ONE_AT_A_TIME, mpl.rc_context(settings):
        figure = Figure(figsize=(sheet.inches, height), layout="constrained")
        for place, (plot, drawing, pinned) in enumerate(drawn):
            checkpoint("the figures")
            axes = figure.add_subplot(rows, columns, place + 1)
            axes.set_title(letters[place] + _typeset(drawing.title or plot.title), loc="left")
            _draw(axes, plot, drawing, plot.comparable(drawing, pinned), sheet)
            _add_keys(axes, plot, drawing, sheet)
        figure.supxlabel(_typeset(footer), fontsize=sheet.small_text)
        figure.savefig(file, format=kind, dpi=sheet.dpi, metadata=metadata)
    return file.getvalue()


def _draw(axes: Axes, plot: Plot, drawing: Drawing, pinned: Drawing | None, sheet: _Sheet) -> None:
    faint = [(layer, pinned) for layer in plot.pinned_layers() if pinned]
    for order, (layer, source) in enumerate([*faint, *((layer, drawing) for layer in plot.layers)]):
        paint = layer.paint(sheet.thickness, faint=order < len(faint))
        if source.has(layer.key) and (paint.fill or paint.stroke or layer.hatch):
            _artist(axes, plot, layer, source.layers[layer.key], paint).set_zorder(order / 100)
    x, y = drawing.spans_with(pinned)
    x_label, y_label = map(_typeset, plot.axis_labels(drawing))
    axes.set(yscale="log" if plot.log_y else "linear", xlabel=x_label, ylabel=y_label)
    if plot.log_x:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if x[1] < 500 * x[0] else (1,)))
        axes.xaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())
    axes.set(xlim=x, ylim=y)


def _artist(axes: Axes, plot: Plot, layer: Layer, columns: Columns, paint: Paint) -> Artist:
    colours: dict[str, Any] = {}
    if plot.scale and layer.is_scaled:
        colours = {"cmap": plot.scale.name, "norm": Normalize(plot.scale.low, plot.scale.high)}
    if layer.kind == "image":
        x, y, width, height = (columns[name][0] for name in ("x", "y", "dw", "dh"))
        return axes.imshow(
            columns["image"][0],
            extent=(x, x + width, y, y + height),
            origin="lower",
            aspect="auto",
            interpolation="nearest",
            **colours,
        )
    if layer.kind == "line":
        return axes.plot(columns["x"], columns["y"], **_stroke(paint))[0]
    if layer.kind == "level":
        return axes.axhline(columns["y"][0], **_stroke(paint))
    if layer.kind == "band":
        return axes.axvspan(columns["x0"][0], columns["x1"][0], **_filling(layer, paint))
    if layer.kind == "dots":
        sizes = (0.75 * paint.size * np.asarray(columns["share"] if layer.sized else 1)) ** 2
        marker = _MARKERS[layer.marker or "circle"]
        looks = _stroke(paint) if marker == "x" else _filling(layer, paint)
        return axes.scatter(columns["x"], columns["y"], sizes, marker=marker, **looks)
    shapes = _shapes(layer, columns)
    if not layer.is_filled:
        return axes.add_collection(LineCollection(shapes, **_stroke(paint)))
    if colours:
        looks = {"array": columns["value"], "antialiased": False, "rasterized": True, **colours}
        return axes.add_collection(PolyCollection(shapes, **looks))
    return axes.add_collection(PolyCollection(shapes, **_filling(layer, paint)))


def _shapes(layer: Layer, columns: Columns) -> Any:
    """Lists of (x, y) points."""
    if layer.kind == "area":
        return [np.column_stack([columns["x"], columns["y"]])]
    if layer.kind in ("paths", "patches"):
        return columns["paths"]
    corners = ("00", "11") if layer.kind == "segments" else ("00", "10", "11", "01")
    points = [[columns[f"x{x}"], columns[f"y{y}"]] for x, y in map(tuple, corners)]
    return np.array(points, float).transpose(2, 0, 1)


def _stroke(paint: Paint) -> dict[str, Any]:
    dashes = (0, paint.dashes) if paint.dashes else "solid"
    colour = to_rgba(paint.outline, paint.stroke)
    return {"color": colour, "linewidth": paint.width, "linestyle": dashes}


def _filling(layer: Layer, paint: Paint) -> dict[str, Any]:
    looks = _stroke(paint)
    looks |= {"edgecolor": looks.pop("color"), "facecolor": to_rgba(paint.colour, paint.fill)}
    if layer.hatch:
        looks |= {"hatch": 3 * layer.hatch, "hatchcolor": to_rgba(paint.colour, HATCH_OPACITY)}
    return looks


def _add_keys(axes: Axes, plot: Plot, drawing: Drawing, sheet: _Sheet) -> None:
    """The legend under the plot and the colour bar beside it, so that neither covers data."""
    figure: Any = axes.figure
    if scale := plot.scale:
        colours = ScalarMappable(Normalize(scale.low, scale.high), scale.name)
        bar = figure.colorbar(colours, ax=axes, label=_typeset(scale.label), aspect=30, pad=0.02)
        labels = scale.tick_labels()
        bar.set_ticks(np.linspace(scale.low, scale.high, len(labels)), labels=labels)
    if named := plot.named_layers(drawing):
        widths, room = [len(layer.label) + 6 for layer in named], 95 if sheet is _SLIDE else 60
        axes.legend(
            handles=[_legend_handle(layer, sheet) for layer in named],
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=offset_copy(axes.transAxes, figure, y=-3.4 * sheet.text, units="points"),
            ncols=len(named) if sum(widths) <= room else max(room // max(widths), 1),
            fontsize=0.85 * sheet.text,
            columnspacing=1,
            facecolor="0.85" if any(layer.colour == "mark" for layer in named) else "white",
            edgecolor="none",
        )


def _legend_handle(layer: Layer, sheet: _Sheet) -> Artist:
    paint, label = layer.paint(sheet.thickness), _typeset(layer.label)
    if layer.is_filled:
        return Patch(label=label, **_filling(layer, paint))
    if layer.kind != "dots":
        return Line2D([], [], label=label, **_stroke(paint._replace(width=2 * sheet.thickness)))
    return Line2D(
        [],
        [],
        label=label,
        linestyle="",
        marker=_MARKERS[layer.marker or "circle"],
        markersize=0.5 * sheet.text,
        color=paint.colour,
        fillstyle="full" if paint.fill else "none",
    )


def _typeset(text: str) -> str:
    """Sub- and superscripts of ours are set; a dollar sign in a file's name stays one."""
    plain = text.replace("$", r"\$").replace("ℂ^K", "ℂ$^K$").replace("γ_L", "γ$_L$")
    return re.sub(r"(?<=[γPCSZ])_([LKgkα])(?![A-Za-z])", r"$_\1$", plain)
