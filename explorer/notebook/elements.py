"""Converts a plot's drawing to HoloViews elements, styled for both Bokeh and Matplotlib.

Each element's group is its layer's key, and its dimensions are named x and y.

A saved HoloMap replays only what differs from the next frame, in whatever order it is stepped. So
all frames of a map have the same elements under the same labels, and some are empty.
"""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np

from explorer.export.printed import on_common_axes, shapes_of
from explorer.notebook.styles import (
    Look,
    frame_options,
    layer_options,
    legend_options,
    lettered,
    overlay_options,
    styled,
    table_options,
)
from explorer.results.scene import Columns, Drawing, image
from explorer.specs.plot import Layer, Plot

#: The group of the sentence in an empty plot.
REASON = "reason"
# The characters in a line of a legend that is as wide as one plot of a Layout.
_LEGEND_ROOM = 46


def frames_of(plot: Plot, drawn: Sequence[tuple[Drawing, Drawing | None]], look: Look) -> list[Any]:
    """Convert the frames of one map, each a drawing with the pinned design's."""
    full = next((drawing for drawing, _ in drawn if drawing.layers), drawn[0][0])
    # An empty frame keeps the axes of the others.
    drawings = [own if own.layers or own.table else _emptied(full, own) for own, _ in drawn]
    # Bokeh cannot change the kind of an axis, and a linear one suits all values.
    fitted = list(map(plot.fitted, drawings))
    log_axes = all(each.log_x for each in fitted), all(each.log_y for each in fitted)
    drawn = [
        on_common_axes(plot, replace(own, log_axes=log_axes), pinned)
        for own, (_, pinned) in zip(drawings, drawn, strict=True)
    ]
    names: dict[str, set[str]] = defaultdict(set)
    for drawing, pinned in drawn:
        for group, _, source, name in _parts(plot, drawing, pinned):
            if source:
                names[group].add(name)
    usual = {layer.key: layer.label or layer.key for layer in plot.layers}
    labels = {key: usual[key] if len(each) > 1 else min(each) for key, each in names.items()}
    if faint := next((group for group in labels if group not in usual), ""):
        labels[faint] = "faint: pinned"
    if not all(drawing.layers for drawing, _ in drawn):
        labels[REASON] = ""
    spans = {(drawing.x, drawing.y) for drawing, _ in drawn}
    look = replace(look, labels=labels, is_map=len(drawn) > 1, has_moving_axes=len(spans) > 1)
    return [converted(plot, drawing, pinned, look) for drawing, pinned in drawn]


def converted(plot: Plot, drawing: Drawing, pinned: Drawing | None, look: Look) -> Any:
    """Return an Overlay of the elements that `look` lists, or a Table."""
    if not plot.layers:
        return _table(plot, drawing)
    plot, x, y = plot.fitted(drawing), drawing.x, drawing.y
    x_label, y_label = plot.axis_labels(drawing)
    # Ranges on dimensions, unlike xlim and ylim, widen to hold both of two overlaid plots.
    axes = [hv.Dimension("x", label=x_label, range=x), hv.Dimension("y", label=y_label, range=y)]
    frame, elements = frame_options(plot, drawing, look), []
    #: What the legend of this frame calls each label. It leaves out those called "".
    names: dict[str, str] = {}
    for group, layer, columns, name in _parts(plot, drawing, pinned):
        if group not in look.labels:
            continue
        label, is_faint = look.labels[group], group != layer.key
        name, label = label if is_faint else name, lettered(label)
        if label and look.design:
            label = textwrap.fill(f"{label} ({look.design})", _LEGEND_ROOM)
        names[label] = name if columns else names.get(label, "")
        element = _element(plot, layer, columns, axes) if columns else _empty(plot, layer, axes)
        options = layer_options(plot, layer, is_faint)
        elements.append(
            styled(element.relabel(label, group), frame, options, show_legend=bool(label))
        )
    if REASON in look.labels:
        elements.append(styled(_reason(plot, drawing, axes), frame))
    # A Curve takes no options for the legend, so an empty Scatter carries them through `*`.
    carrier = hv.Scatter([], *axes, group="legend")
    elements.append(styled(carrier, frame, legend_options(plot, look, names)))
    return styled(hv.Overlay(elements), overlay_options(plot, look, names))


def _emptied(full: Drawing, empty: Drawing) -> Drawing:
    same = {name: getattr(full, name) for name in ("x", "y", "axis_labels", "log_axes")}
    return replace(empty, **same)


def _parts(
    plot: Plot, drawing: Drawing, pinned: Drawing | None
) -> Iterator[tuple[str, Layer, Columns | None, str]]:
    """Yield the group, layer, columns and name of each element that the plot can have."""
    for layer in plot.pinned_layers():
        columns = pinned.layers[layer.key] if pinned and pinned.has(layer.key) else None
        yield f"pinned {layer.key}", layer, columns, ""
    names = {layer.key: layer.label for layer in plot.named_layers(drawing)}
    for layer in plot.layers:
        paint = layer.paint()
        if paint.fill or paint.stroke or layer.hatch:
            columns = drawing.layers[layer.key] if drawing.has(layer.key) else None
            yield layer.key, layer, columns, names.get(layer.key, "")


def _empty(plot: Plot, layer: Layer, axes: list[Any]) -> Any:
    if layer.kind == "image":
        # An Image cannot be empty, and one of NaN makes NumPy warn. This one is too small to see.
        x, y = ((low, low + 1e-6 * (high - low)) for low, high in (axis.range for axis in axes))
        return _element(plot, layer, image(np.zeros((2, 2)), x, y), axes)
    if layer.kind in ("line", "dots") or layer.is_scaled:
        return _element(plot, layer, defaultdict(list), axes)
    if layer.kind == "level":
        return hv.Curve([], *axes)
    return (hv.Polygons if layer.is_filled else hv.Path)([], axes)


def _element(plot: Plot, layer: Layer, columns: Columns, axes: list[Any]) -> Any:
    x, y = axes
    if layer.kind == "line":
        return hv.Curve((columns["x"], columns["y"]), x, y)
    if layer.kind == "level":
        return hv.Curve((_far_ends(plot, x), [columns["y"][0]] * 2), x, y)
    if layer.kind == "dots":
        extra = ["share"] * layer.sized
        return hv.Scatter(tuple(columns[name] for name in ("x", "y", *extra)), x, [y, *extra])
    if plot.scale and layer.is_scaled:
        value = hv.Dimension("value", label=plot.scale.label)
        if layer.kind == "cells":
            corners = [x, y, x.clone(("x1", "x1")), y.clone(("y1", "y1"))]
            names = "x0", "y0", "x1", "y1", "value"
            return hv.Rectangles(tuple(columns[name] for name in names), corners, value)
        left, bottom, width, height = (columns[name][0] for name in ("x", "y", "dw", "dh"))
        bounds = left, bottom, left + width, bottom + height
        return hv.Image(columns["image"][0][::-1], axes, value, bounds=bounds)
    if layer.kind == "band":
        low, high = _far_ends(plot, y)
        columns = {**columns, "y0": [low], "y1": [high]}
    shapes = [np.asarray(shape, float) for shape in shapes_of(layer, columns)]
    return (hv.Polygons if layer.is_filled else hv.Path)(shapes, axes)


def _far_ends(plot: Plot, axis: Any) -> tuple[float, float]:
    """For a level or a band, which must still cross the plot when an overlay widens its axes."""
    low, high = axis.range
    if plot.is_logarithmic(axis.name):
        return low / 1e15, high * 1e15
    return low - 20 * (high - low), high + 20 * (high - low)


def _reason(plot: Plot, drawing: Drawing, axes: list[Any]) -> Any:
    middle = [
        np.sqrt(np.prod(axis.range)) if plot.is_logarithmic(axis.name) else np.mean(axis.range)
        for axis in axes
    ]
    why = "" if drawing.layers else drawing.why_empty("the warning")
    text = hv.Labels([(*middle, textwrap.fill(why, 44))], axes, "text", group=REASON)
    return styled(
        text,
        {
            "bokeh": {"text_font_size": "10pt", "text_color": "#444444"},
            "matplotlib": {"size": 9, "color": "#444444"},
        },
    )


def _table(plot: Plot, drawing: Drawing) -> Any:
    rows = [(label, *cells) for label, _, cells in plot.rows(drawing)] or [(drawing.finding,)]
    table = hv.Table(rows, "Measure", list(drawing.table), group=plot.key)
    return styled(table, table_options(plot, drawing, len(rows)))
