"""Converts a plot's drawing to HoloViews elements, styled for both Bokeh and Matplotlib.

Each element's group is its layer's key, and its dimensions are named x and y.
"""

import textwrap
from typing import Any

import holoviews as hv
import numpy as np

from explorer.export.printed import shapes_of
from explorer.notebook.styles import (
    Look,
    frame_options,
    layer_options,
    legend_options,
    overlay_options,
    styled,
    table_options,
)
from explorer.results.scene import Columns, Drawing
from explorer.specs.plot import Layer, Plot


def converted(plot: Plot, drawing: Drawing, pinned: Drawing | None, look: Look) -> Any:
    """An Overlay of the layers, or a Table. An empty drawing shows the reason."""
    if not plot.layers:
        return _table(plot, drawing)
    pinned = plot.comparable(drawing, pinned)
    x, y = drawing.spans_with(pinned)
    x_label, y_label = plot.axis_labels(drawing)
    # Ranges on dimensions, unlike xlim and ylim, widen to hold both of two overlaid plots.
    axes = [hv.Dimension("x", label=x_label, range=x), hv.Dimension("y", label=y_label, range=y)]
    frame, names = frame_options(plot, drawing, look), {}
    labels = {layer.key: layer.label for layer in plot.named_layers(drawing)}
    faint = [(layer, pinned) for layer in plot.pinned_layers() if pinned]
    elements: list[Any] = []
    for order, (layer, source) in enumerate([*faint, *((each, drawing) for each in plot.layers)]):
        is_faint, paint = order < len(faint), layer.paint()
        if not (source.has(layer.key) and (paint.fill or paint.stroke or layer.hatch)):
            continue
        label = name = labels.get(layer.key, "")
        if is_faint:
            label = name = "" if elements else "faint: pinned"
        elif name and layer.key in look.renamed:
            label = layer.label or layer.key
        label += f" ({look.design})" if label and look.design else ""
        names[label] = name
        element = _element(plot, layer, source.layers[layer.key], axes)
        element = element.relabel(label, f"pinned {layer.key}" if is_faint else layer.key)
        legend = {"show_legend": bool(label)}
        elements.append(styled(element, frame, layer_options(plot, layer, is_faint), **legend))
    if not drawing.layers:
        elements.append(styled(_reason(plot, drawing, axes), frame))
    # A Curve takes no options for the legend, so an empty Scatter carries them through `*`.
    carrier = hv.Scatter([], *axes, group="legend")
    elements.append(styled(carrier, frame, legend_options(plot, look)))
    # A DynamicMap ignores the ranges of elements that are new in a frame, but follows these limits.
    return styled(hv.Overlay(elements), overlay_options(plot, look, names), xlim=x, ylim=y)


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
    why = drawing.why_empty("the warning")
    text = hv.Labels([(*middle, textwrap.fill(why, 44))], axes, "text", group="reason")
    return styled(text, {"bokeh": {"text_font_size": "10pt"}, "matplotlib": {"size": 9}})


def _table(plot: Plot, drawing: Drawing) -> Any:
    rows = [(label, *cells) for label, _, cells in plot.rows(drawing)] or [(drawing.finding,)]
    table = hv.Table(rows, "Measure", list(drawing.table), group=plot.key)
    return styled(table, table_options(plot, drawing, len(rows)))
