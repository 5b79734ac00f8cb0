"""Plots as Matplotlib figures: a journal's page of them, a slide, or the pictures of a film.

Importing this costs half a second, so it is left until a figure is asked for.
"""

import io
import re
import textwrap
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from matplotlib import font_manager, style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import offset_copy

from explorer.export.caption import Drawn
from explorer.results.scene import Columns, Drawing
from explorer.runtime.scheduler import checkpoint
from explorer.specs.plot import HATCH_OPACITY, ColourScale, Layer, Paint, Plot
from numerics.checks import Array


class _Paper(NamedTuple):
    inches: float
    dpi: int
    #: In points.
    text: float
    small_text: float
    #: Points on paper for one pixel of the page.
    thickness: float
    #: How many characters fit in a row of one plot's legend.
    legend_room: int


class Picture(NamedTuple):
    """One picture of a film."""

    #: The moving value, as in "L = 7".
    heading: str
    drawn: Sequence[Drawn]
    summary: str


_PAGE = _Paper(7.2, 300, 7, 6.5, 0.6, 60)
#: By the number of plots that stand side by side.
_SLIDES = {
    1: _Paper(10, 192, 16, 11, 1.3, 95),
    2: _Paper(10, 192, 13, 11, 1.1, 56),
    3: _Paper(10, 192, 11, 10, 0.9, 40),
}
MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "d", "x": "x"}
# Matplotlib's settings are global to the process.
_ONE_AT_A_TIME = threading.Lock()


def printed(
    drawn: Sequence[Drawn],
    summary: str,
    kind: str,
    metadata: dict[str, str],
    legend: Sequence[Layer] = (),
) -> bytes:
    """One plot fills a 16:9 slide, and several stand in two columns. `legend` goes above all."""
    alone = len(drawn) == 1
    paper, columns = (_SLIDES[1], 1) if alone else (_PAGE, 2)
    rows = -(-len(drawn) // columns)
    footer = _footer(drawn, summary, paper)
    height = paper.inches * 9 / 16 if alone else 2.4 * rows + 0.12 * (footer.count("\n") + 2)
    widths = [len(layer.label) + 10 for layer in legend]
    per_row = _columns(widths, columns * paper.legend_room)
    if legend:
        lines = -(-len(legend) // per_row) + (footer.count("\n") if alone else 0)
        height += lines * 1.5 * paper.small_text / 72
    file = io.BytesIO()
    with _own_style(paper):
        figure = Figure(figsize=(paper.inches, height), layout="constrained")
        if handles := [_legend_handle(layer, paper) for layer in legend]:
            looks = {"frameon": False, "handlelength": 3.6, "fontsize": paper.small_text + 1}
            figure.legend(handles=handles, loc="outside upper center", ncols=per_row, **looks)
        for place, (letter, entry) in enumerate(zip(_letters(drawn), drawn, strict=True), 1):
            checkpoint("the figures")
            axes = figure.add_subplot(rows, columns, place)
            _fill(axes, letter, entry, paper)
            _label_colour_bar(_add_colour_bar(axes, entry[0]), entry)
        figure.supxlabel(footer, fontsize=paper.small_text, ma="left" if legend else "center")
        figure.savefig(file, format=kind, dpi=paper.dpi, metadata=metadata)
    return file.getvalue()


def filmed(pictures: Sequence[Picture], width: int) -> Iterator[Array]:
    """The RGBA pixels of each picture, as a 16:9 slide whose plots keep their place."""
    letters = _letters(pictures[0].drawn)
    paper = _SLIDES[len(letters)]
    footers = [_footer(picture.drawn, picture.summary, paper) for picture in pictures]
    with _own_style(paper):
        size = paper.inches, paper.inches * 9 / 16
        figure = Figure(figsize=size, dpi=width / paper.inches, layout="constrained")
        canvas = FigureCanvasAgg(figure)
        places = figure.subplots(1, len(letters), squeeze=False)[0]
        # The layout is made once, for the longest legends and the longest caption.
        by_plot = zip(*(picture.drawn for picture in pictures), strict=True)
        bars = []
        for axes, letter, entries in zip(places, letters, by_plot, strict=True):
            _fill(axes, letter, fullest := max(entries, key=_legend_length), paper)
            bars.append(_add_colour_bar(axes, fullest[0]))
            _label_colour_bar(bars[-1], fullest)
        lines = max(footer.count("\n") for footer in footers) + 1
        top = (1.25 * paper.small_text * lines + 5) / 72 / size[1]
        footer = figure.text(0.012, top, "", fontsize=paper.small_text, va="top")
        heading = figure.text(0.39, 0.945, "", fontsize=18, weight="bold", ha="right")
        figure.add_artist(Line2D([0.42, 0.8], [0.96, 0.96], color="0.8", linewidth=3))
        knob = Line2D([], [], color="0.2", marker="o", markersize=11)
        figure.add_artist(knob)
        figure.set_layout_engine("constrained", rect=(0.008, top + 0.01, 0.984, 0.91 - top))
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
    for picture, text, x in zip(
        pictures, footers, np.linspace(0.42, 0.8, len(footers)), strict=True
    ):
        checkpoint("the film")
        with _own_style(paper):
            for axes, bar, letter, entry in zip(places, bars, letters, picture.drawn, strict=True):
                _fill(axes, letter, entry, paper)
                _label_colour_bar(bar, entry)
            heading.set_text(typeset(picture.heading))
            footer.set_text(text)
            knob.set_data([x], [0.96])
            canvas.draw()
        yield np.array(canvas.buffer_rgba())


@contextmanager
def _own_style(paper: _Paper) -> Iterator[None]:
    """Matplotlib's defaults and ours. The user's settings come back afterwards."""
    ours = {
        "font.size": paper.text,
        "axes.titlesize": 1.15 * paper.text,
        "axes.linewidth": paper.thickness,
        "lines.scale_dashes": False,
        # Journals ask for embedded TrueType rather than Type 3 fonts.
        "pdf.fonttype": 42,
    }
    with _ONE_AT_A_TIME, style.context(["default", ours]):
        yield


def _letters(drawn: Sequence[Drawn]) -> list[str]:
    return [""] if len(drawn) == 1 else [f"({chr(97 + place)}) " for place in range(len(drawn))]


def _footer(drawn: Sequence[Drawn], summary: str, paper: _Paper) -> str:
    findings = [
        letter + drawing.finding
        for letter, (_, drawing, _) in zip(_letters(drawn), drawn, strict=True)
        if drawing.finding and drawing.layers
    ]
    return _wrapped(" ".join([summary, *findings]), int(126 * paper.inches / paper.small_text))


def _wrapped(text: str, characters: int) -> str:
    """No line ends beside an equals sign, or inside a number such as 1e-9."""
    joined = text.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    fill = textwrap.TextWrapper(characters, break_on_hyphens=False).fill
    return typeset("\n".join(map(fill, joined.split("\n"))).replace("\N{NO-BREAK SPACE}", " "))


def _legend_length(entry: Drawn) -> tuple[bool, int]:
    plot, drawing, _ = entry
    return bool(drawing.layers), sum(len(layer.label) + 6 for layer in plot.named_layers(drawing))


def _fill(axes: Axes, letter: str, entry: Drawn, paper: _Paper) -> None:
    """Replace what the axes show. An empty drawing leaves their ranges, and says why."""
    plot, drawing, pinned = entry
    drawn = *axes.lines, *axes.collections, *axes.patches, *axes.images, *axes.texts
    for artist in filter(None, (*drawn, axes.get_legend())):
        artist.remove()
    axes.set_title(letter + typeset(drawing.title or plot.title), loc="left")
    if drawing.layers:
        _draw(axes, plot.fitted(drawing), *on_common_axes(plot, drawing, pinned), paper)
        _add_legend(axes, plot, drawing, paper)
    else:
        why = _wrapped(drawing.why_empty("the caption"), int(0.6 * paper.legend_room))
        axes.text(0.5, 0.5, why, size="small", ha="center", va="center", transform=axes.transAxes)


def on_common_axes(
    plot: Plot, drawing: Drawing, pinned: Drawing | None
) -> tuple[Drawing, Drawing | None]:
    """Frame both drawings on ranges that hold them, and drop a pin that cannot be compared."""
    if not (pinned := plot.comparable(drawing, pinned)) or not pinned.layers:
        return drawing, None
    spans = drawing.spans_with(pinned)
    return drawing.framed(*spans), pinned.framed(*spans)


def _draw(axes: Axes, plot: Plot, drawing: Drawing, pinned: Drawing | None, paper: _Paper) -> None:
    x, y = drawing.x, drawing.y
    faint = [(layer, pinned) for layer in plot.pinned_layers() if pinned]
    for order, (layer, source) in enumerate([*faint, *((layer, drawing) for layer in plot.layers)]):
        paint = layer.paint(paper.thickness, faint=order < len(faint))
        if source.has(layer.key) and (paint.fill or paint.stroke or layer.hatch):
            _artist(axes, plot, layer, source.layers[layer.key], paint).set_zorder(order / 100)
    x_label, y_label = map(typeset, plot.axis_labels(drawing))
    x_scale, y_scale = ("log" if is_log else "linear" for is_log in (plot.log_x, plot.log_y))
    axes.set(xscale=x_scale, yscale=y_scale, xlabel=x_label, ylabel=y_label)
    axes.set(xlim=x, ylim=y)
    tick_plainly(axes)


def tick_plainly(axes: Axes) -> None:
    """Tick a logarithmic axis with plain numbers, unless it is a y axis of many decades."""
    for axis in (axes.xaxis, axes.yaxis):
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log" and (high < 500 * low or axis is axes.xaxis):
            steps = LogLocator(subs=(1, 2, 5) if high < 500 * low else (1,))
            axis.set_major_locator(MaxNLocator(5) if high < 5 * low else steps)
            axis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())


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
        return axes.plot(columns["x"], columns["y"], **stroke_of(paint))[0]
    if layer.kind == "level":
        return axes.axhline(columns["y"][0], **stroke_of(paint))
    if layer.kind == "band":
        return axes.axvspan(columns["x0"][0], columns["x1"][0], **filling_of(layer, paint))
    if layer.kind == "dots":
        sizes = (0.75 * paint.size * np.asarray(columns["share"] if layer.sized else 1)) ** 2
        marker = MARKERS[layer.marker or "circle"]
        looks = stroke_of(paint) if marker == "x" else filling_of(layer, paint)
        return axes.scatter(columns["x"], columns["y"], sizes, marker=marker, **looks)
    shapes = shapes_of(layer, columns)
    if not layer.is_filled:
        return axes.add_collection(LineCollection(shapes, **stroke_of(paint)))
    if colours:
        looks = {"array": columns["value"], "antialiased": False, "rasterized": True, **colours}
        return axes.add_collection(PolyCollection(shapes, **looks))
    # Smoothed edges would show as hairlines between neighbouring cells.
    looks = {"antialiased": layer.kind != "cells", **filling_of(layer, paint)}
    return axes.add_collection(PolyCollection(shapes, **looks))


def shapes_of(layer: Layer, columns: Columns) -> Any:
    """The outlines or paths of a layer, each as (x, y) points."""
    if layer.kind == "area":
        return [np.column_stack([columns["x"], columns["y"]])]
    if layer.kind in ("paths", "patches"):
        return columns["paths"]
    corners = ("00", "11") if layer.kind == "segments" else ("00", "10", "11", "01")
    points = [[columns[f"x{x}"], columns[f"y{y}"]] for x, y in map(tuple, corners)]
    return np.array(points, float).transpose(2, 0, 1)


def stroke_of(paint: Paint) -> dict[str, Any]:
    dashes = (0, paint.dashes) if paint.dashes else "solid"
    colour = to_rgba(paint.outline, paint.stroke)
    return {"color": colour, "linewidth": paint.width, "linestyle": dashes}


def filling_of(layer: Layer, paint: Paint) -> dict[str, Any]:
    looks = stroke_of(paint)
    looks |= {"edgecolor": looks.pop("color"), "facecolor": to_rgba(paint.colour, paint.fill)}
    if layer.hatch:
        looks |= {"hatch": 3 * layer.hatch, "hatchcolor": to_rgba(paint.colour, HATCH_OPACITY)}
    return looks


def _add_colour_bar(axes: Axes, plot: Plot) -> Colorbar | None:
    figure: Any = axes.figure
    if not (scale := plot.scale):
        return None
    colours = ScalarMappable(Normalize(scale.low, scale.high), scale.name)
    return figure.colorbar(colours, ax=axes, aspect=30, pad=0.02)


def _label_colour_bar(bar: Colorbar | None, entry: Drawn) -> None:
    plot, drawing, _ = entry
    if bar and (scale := plot.fitted(drawing).scale):
        bar.set_label(typeset(scale.label))
        bar.set_ticks(list(ticks_of(scale)), labels=list(ticks_of(scale).values()))


def ticks_of(scale: ColourScale) -> dict[float, str]:
    labels = scale.tick_labels()
    return dict(zip(np.linspace(scale.low, scale.high, len(labels)).tolist(), labels, strict=True))


def _add_legend(axes: Axes, plot: Plot, drawing: Drawing, paper: _Paper) -> None:
    """Under the plot, where it covers no data."""
    figure: Any = axes.figure
    if named := plot.named_layers(drawing):
        axes.legend(
            handles=[_legend_handle(layer, paper) for layer in named],
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=offset_copy(axes.transAxes, figure, y=-3.4 * paper.text, units="points"),
            ncols=_columns([len(layer.label) + 6 for layer in named], paper.legend_room),
            fontsize=0.85 * paper.text,
            columnspacing=1,
            facecolor="0.85" if any(layer.colour == "mark" for layer in named) else "white",
            edgecolor="none",
        )


def _columns(widths: Sequence[int], room: int) -> int:
    """Return how many of a legend's entries, with these widths in characters, stand in a row."""
    return max(len(widths) if sum(widths) <= room else room // max(widths), 1)


def _legend_handle(layer: Layer, paper: _Paper) -> Artist:
    paint, label = layer.paint(paper.thickness), typeset(layer.label)
    if layer.is_filled:
        return Patch(label=label, **filling_of(layer, paint))
    if layer.kind != "dots":
        return Line2D([], [], label=label, **stroke_of(paint._replace(width=2 * paper.thickness)))
    return Line2D(
        [],
        [],
        label=label,
        linestyle="",
        marker=MARKERS[layer.marker or "circle"],
        markersize=0.5 * paper.text,
        color=paint.colour,
        markeredgecolor=paint.outline,
        fillstyle="full" if paint.fill else "none",
    )


def unprintable(text: str) -> str:
    """Return the characters that the figures' font cannot draw."""
    known = font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap()
    return "".join(c for c in text if ord(c) not in known and not c.isspace())


def typeset(text: str) -> str:
    """Set γ_L, ℂ^K and the like with sub- and superscripts. A dollar sign stays literal."""
    plain = text.replace("$", r"\$").replace("ℂ^K", "ℂ$^K$").replace("γ_L", "γ$_L$")
    return re.sub(r"(?<=[γPCSZ])_([LKgkα])(?![A-Za-z])", r"$_\1$", plain)
