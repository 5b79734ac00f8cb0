"""The HoloViews options that give an element the page's looks, in Bokeh and in Matplotlib.

Opacities, dashes and markers are Cycles. HoloViews takes a Cycle's next value for each further
element of one group in an overlay, which tells two overlaid designs apart.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # The first backend to be imported becomes the current one.
import holoviews.plotting.mpl
import numpy as np

from explorer.export.printed import MARKERS, filling_of, stroke_of, typeset
from explorer.results.scene import Drawing
from explorer.specs.plot import Layer, Plot
from explorer.views.plots.glyphs import painted

#: Options by backend.
_Options = dict[str, dict[str, Any]]
#: Points in Matplotlib for one pixel of the page.
_THICKNESS = 0.75
_ASPECT = 1.6
#: For the second, third and fourth design in one overlay. The first looks as on the page.
_OTHER_DASHES = ((7, 3), (2, 2), (8, 3, 2, 3))
_OTHER_MARKERS = {"inverted_triangle": "v", "star": "*", "hex": "h"}
_OTHER_OPACITY = 0.55


@dataclass(frozen=True)
class Look:
    """What depends on where a plot is shown."""

    #: Added to each name in the legend once the plot is overlaid with something else.
    design: str = ""
    #: In a grid of plots, the legend stands below instead of beside.
    in_grid: bool = False
    #: The layers whose name changes between the frames of a map. Their elements keep one label,
    #: by which HoloViews matches the frames, and only the legend follows the name.
    renamed: Collection[str] = ()


def frame_options(plot: Plot, drawing: Drawing, look: Look) -> _Options:
    """These go on every element, from which an overlay takes them, so that they survive `*`."""
    title = _title(plot, drawing)
    x_label, y_label = plot.axis_labels(drawing)
    both = {"logx": plot.log_x, "logy": plot.log_y, "axiswise": True, "framewise": True}
    return {
        "bokeh": {
            **both,
            "title": title,
            "xlabel": x_label,
            "ylabel": y_label,
            "width": 440 if look.in_grid else 760,
            "height": 350 if look.in_grid else 380,
            "show_grid": plot.scale is None,
            "fontsize": {"legend": "9pt"},
            "active_tools": ["box_zoom"],
        },
        "matplotlib": {
            **both,
            "title": typeset(title),
            "xlabel": typeset(x_label),
            "ylabel": typeset(y_label),
            # HoloViews miscalculates a numeric aspect on logarithmic axes.
            "aspect": "auto" if plot.log_x or plot.log_y else _ASPECT,
            "fig_size": 170,
        },
    }


def overlay_options(plot: Plot, look: Look, names: dict[str, str]) -> _Options:
    """`names` shortens the elements' labels. `*` drops these options, so the long ones show."""
    looks = {"background_fill_color": _legend_ground(plot), "border_line_color": None}
    sizes = {"margin": 0, "padding": 4, "label_height": 14, "glyph_height": 16}
    sizes["spacing"] = 8 if look.in_grid else 2
    return {
        "bokeh": {"legend_labels": names, "legend_opts": {**looks, **sizes}},
        "matplotlib": {"legend_labels": {label: typeset(name) for label, name in names.items()}},
    }


def table_options(plot: Plot, drawing: Drawing, rows: int) -> _Options:
    title = _title(plot, drawing)
    whole_cells = {"max_value_len": 200, "max_rows": rows + 1}
    return {
        "bokeh": {"title": title, "width": 480, "height": 26 * rows + 30, "index_position": None},
        "matplotlib": {"title": typeset(title), "aspect": 1.3, "fig_size": 250, **whole_cells},
    }


def _set_shape(rendered: Any, element: Any) -> None:
    rendered.handles["axis"].set_box_aspect(1 / _ASPECT)


def _update_glyph(looks: dict[str, Any], rendered: Any, element: Any) -> None:
    rendered.handles["glyph"].update(**looks)


def _update_artist(looks: dict[str, Any], rendered: Any, element: Any) -> None:
    if other := rendered.cyclic_index % (len(_OTHER_DASHES) + 1):
        *colour, opacity = looks["facecolor"]
        faded = (*colour, _OTHER_OPACITY * opacity)
        looks = looks | {"facecolor": faded, "linestyle": (0, _OTHER_DASHES[other - 1])}
    rendered.handles["artist"].set(**looks)


def _legend_ground(plot: Plot) -> str:
    """White marks, which lie on images, need a grey legend."""
    return "#d9d9d9" if any(layer.colour == "mark" for layer in plot.layers) else "#ffffff"


def legend_options(plot: Plot, look: Look) -> _Options:
    """The legend stands outside the axes, where it covers no data."""
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.22), "ncols": 3}
    beside = {"loc": "upper left", "bbox_to_anchor": (1.3 if plot.scale else 1.02, 1)}
    looks = {
        "facecolor": _legend_ground(plot),
        "edgecolor": "none",
        "fontsize": 9,
        "columnspacing": 1,
    }
    side, columns, place = ("bottom", 3, below) if look.in_grid else ("right", 1, beside)
    hooks = [_set_shape] if plot.log_x or plot.log_y else []
    return {
        "bokeh": {"legend_position": side, "legend_cols": columns},
        "matplotlib": {"legend_opts": place | looks, "hooks": hooks},
    }


def layer_options(plot: Plot, layer: Layer, is_faint: bool) -> _Options:
    if plot.scale and layer.is_scaled:
        return _scale_options(plot, layer)
    paint = layer.paint(_THICKNESS, faint=is_faint)
    bokeh = painted(replace(layer, sized=False), 1, faint=is_faint)
    dashes = hv.Cycle([" ".join(map(str, d)) or "solid" for d in (paint.dashes, *_OTHER_DASHES)])
    if layer.is_filled:
        # Polygons take no options for hatching in Bokeh, nor for a see-through fill in Matplotlib.
        hatch = {key: bokeh.pop(key) for key in list(bokeh) if key.startswith("hatch")}
        bokeh |= {"line_dash": dashes, "fill_alpha": _fading(paint.fill)}
        return {
            "bokeh": bokeh | {"hooks": [partial(_update_glyph, hatch)]},
            "matplotlib": {"hooks": [partial(_update_artist, filling_of(layer, paint))]},
        }
    if layer.kind == "dots":
        marker, share = layer.marker or "circle", hv.dim("share") if layer.sized else 1
        bokeh |= {"size": share * bokeh["size"], "marker": hv.Cycle([marker, *_OTHER_MARKERS])}
        bokeh["fill_alpha"] = _fading(paint.fill)
        looks = filling_of(layer, paint)
        printed = {
            "s": (share * paint.size) ** 2,
            "marker": hv.Cycle([MARKERS[marker], *_OTHER_MARKERS.values()]),
            "facecolors": _fading(paint.fill, looks["facecolor"]),
            "edgecolors": None if marker == "x" else looks["edgecolor"],
            "linewidth": paint.width,
        }
        return {"bokeh": bokeh, "matplotlib": printed}
    printed = stroke_of(paint)
    bokeh["line_alpha"] = _fading(paint.stroke)
    bokeh["line_dash"] = dashes
    printed["color"] = _fading(paint.stroke, printed["color"])
    printed["linestyle"] = hv.Cycle([printed["linestyle"], *((0, d) for d in _OTHER_DASHES)])
    return {"bokeh": bokeh, "matplotlib": printed}


def _fading(opacity: float, colour: tuple[float, ...] = ()) -> Any:
    """The opacity, or the colour with it, for each design in turn."""
    opacities = [opacity, *[_OTHER_OPACITY * opacity] * len(_OTHER_DASHES)]
    return hv.Cycle([(*colour[:3], each) if colour else each for each in opacities])


def _scale_options(plot: Plot, layer: Layer) -> _Options:
    assert plot.scale
    scale, labels = plot.scale, plot.scale.tick_labels()
    ticks = list(zip(np.linspace(scale.low, scale.high, len(labels)).tolist(), labels, strict=True))
    both = {"cmap": scale.palette(), "clim": (scale.low, scale.high), "colorbar": True}
    options: _Options = {
        "bokeh": {**both, "cticks": ticks, "clabel": scale.label, "colorbar_opts": {"width": 12}},
        "matplotlib": {**both, "cbar_ticks": ticks, "clabel": typeset(scale.label)},
    }
    if layer.kind == "cells":
        options["bokeh"] |= {"fill_color": "value", "line_color": "value"}
        options["matplotlib"] |= {"color": "value", "linewidth": 0}
    return options


def styled(element: Any, *options: _Options, **both: Any) -> Any:
    for backend in ("bokeh", "matplotlib"):
        merged = {key: value for each in options for key, value in each[backend].items()}
        element.opts(backend=backend, **merged, **both)
    return element


def _title(plot: Plot, drawing: Drawing) -> str:
    """A format string, to which HoloViews adds the value of a HoloMap's slider."""
    literal = (drawing.title or plot.title).replace("{", "{{").replace("}", "}}")
    return literal + "\n{dimensions}"
