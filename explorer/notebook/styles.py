"""The HoloViews options that give an element the page's looks, in Bokeh and in Matplotlib.

Opacities, dashes and markers are Cycles. HoloViews takes a Cycle's next value for each further
element of one group in an overlay, which tells two overlaid designs apart.
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # The first backend to be imported becomes the current one.
import holoviews.plotting.mpl
from bokeh.models.annotations.legends import ColorBar
from matplotlib.colors import to_rgba

from explorer.export.printed import MARKERS, filling_of, stroke_of, tick_plainly, ticks_of, typeset
from explorer.results.scene import Drawing
from explorer.specs.plot import ColourScale, Layer, Plot
from explorer.views.plots.glyphs import painted

# This makes builders such as `hv.opts.Curve`, which a script otherwise gets from `hv.extension`.
hv.Store.set_current_backend(hv.Store.current_backend)

#: Options by backend.
_Options = dict[str, dict[str, Any]]
#: Points in Matplotlib for one pixel of the page.
_THICKNESS = 0.75
_ASPECT = 1.6
#: Where a legend starts in Matplotlib, in heights of the axes.
_BELOW = -0.24
#: For the second, third and fourth design in one overlay. The first looks as on the page.
_OTHER_DASHES = ((7, 3), (2, 2), (8, 3, 2, 3))
_OTHER_MARKERS = {"inverted_triangle": "v", "star": "*", "hex": "h"}
_OTHER_OPACITY = 0.55
# The width that HoloViews gives a plot for which none is chosen.
_UNCHOSEN_WIDTH = 300


@dataclass(frozen=True)
class Look:
    """What depends on where a plot is shown."""

    #: Added to each name in the legend once the plot is overlaid with something else.
    design: str = ""
    #: In a grid, a plot is smaller, and its legend stands below in Bokeh too.
    in_grid: bool = False
    #: The label of each element, by its group. HoloViews matches the frames of a map by both.
    labels: Mapping[str, str] = field(default_factory=dict)
    is_map: bool = False
    has_moving_axes: bool = False


def lettered(text: str) -> str:
    """Set γ_L and ℂ^K with Unicode's small letters, since Bokeh's legends take no mathematics."""
    # Bokeh would take what stands between two pairs of dollar signs for TeX.
    plain = text.replace("$$", "$\N{ZERO WIDTH SPACE}$")
    return re.sub(r"(?<=[γP])_L(?![A-Za-z])", "ʟ", plain).replace("ℂ^K", "ℂᴷ")


def frame_options(plot: Plot, drawing: Drawing, look: Look) -> _Options:
    """These go on every element, from which an overlay takes them, so that they survive `*`."""
    title = _title(plot, drawing)
    x_label, y_label = plot.axis_labels(drawing)
    both = {"logx": plot.log_x, "logy": plot.log_y, "axiswise": True, "framewise": True}
    return {
        "bokeh": {
            **both,
            "title": lettered(title),
            "xlabel": lettered(x_label),
            "ylabel": lettered(y_label),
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
        "bokeh": {
            "legend_labels": {label: lettered(name) for label, name in names.items()},
            "legend_opts": {**looks, **sizes},
            "hooks": [_keep_chosen_width],
            "axiswise": True,
        },
        "matplotlib": {
            "legend_labels": {label: typeset(name) for label, name in names.items()},
            "legend_opts": _printed_legend(plot, _legend_columns(look)),
            "hooks": [lambda rendered, overlay: tick_plainly(rendered.handles["axis"])],
        },
    }


def table_options(plot: Plot, drawing: Drawing, rows: int) -> _Options:
    title = _title(plot, drawing)
    whole_cells = {"max_value_len": 200, "max_rows": rows + 1}
    return {
        "bokeh": {"title": title, "width": 480, "height": 26 * rows + 30, "index_position": None},
        "matplotlib": {"title": typeset(title), "aspect": 1.3, "fig_size": 250, **whole_cells},
    }


def _finish_figure(look: Look, names: Mapping[str, str], rendered: Any, element: Any) -> None:
    """Set what HoloViews has no option for, and hide the legend's rows for empty elements."""
    figure = rendered.state
    # As an option, a width would rule out `responsive=True`.
    if figure.width == _UNCHOSEN_WIDTH and not rendered.drawn:
        figure.width = 440 if look.in_grid else 760
    # Under two decades, Bokeh spaces the ticks of a logarithmic axis as on a linear one.
    low, high = figure.y_range.start, figure.y_range.end
    if (
        rendered.logy
        and 5 * low < high < 100 * low
        and not (look.has_moving_axes or rendered.drawn)
    ):
        first = math.floor(math.log10(low))
        ticks = [n * 10.0**k for k in range(first, first + 3) for n in (1, 2, 5)]
        figure.yaxis.ticker = figure.ygrid.ticker = ticks
    items = [item for legend in figure.legend for item in legend.items]
    for item in items:
        if item.label.value in names:
            item.visible = bool(names[item.label.value])
    varying = [(item, name) for item in items for name in ("visible", "label")]
    varying += [(axis, "axis_label") for axis in figure.axis] + [(figure.title, "text")]
    if look.has_moving_axes:
        ends = "start", "end", "reset_start", "reset_end"
        varying += [(span, end) for span in (figure.x_range, figure.y_range) for end in ends]
    _announce(varying if look.is_map else [])


def _announce(properties: Iterable[tuple[Any, str]]) -> None:
    """A saved map records changes only, so each frame reports all that can vary as changed."""
    for model, name in properties:
        model.trigger(name, getattr(model, name), getattr(model, name))


def _keep_chosen_width(rendered: Any, overlay: Any) -> None:
    if overlay.opts.get("plot", "bokeh").kwargs.get("width") == _UNCHOSEN_WIDTH:
        rendered.state.width = _UNCHOSEN_WIDTH


def _finish_axes(plot: Plot, look: Look, rendered: Any, element: Any) -> None:
    axes = rendered.handles["axis"]
    if plot.log_x or plot.log_y:
        axes.set_box_aspect(1 / _ASPECT)
    # HoloViews leaves the last legend standing in a frame that has none.
    if legend := axes.get_legend():
        legend.set_visible(False)
    if rendered.drawn:
        return
    labels = [str(artist.get_label()) for artist in (*axes.lines, *axes.collections)]
    labels = [label for label in labels if label and not label.startswith("_")]
    is_overlaid = len(labels) > sum(map(bool, look.labels.values()))
    rows = (
        len("\n".join(labels).split("\n")) if is_overlaid else len(labels) / _legend_columns(look)
    )
    # HoloViews cuts a film to the size of one frame, and gives each row of a Layout the mean
    # height of all. A blank text claims the room that the longest legend needs in spite of that.
    if is_overlaid and (cell := axes.get_subplotspec()) and not cell.is_last_row():
        rows *= cell.get_gridspec().nrows
    elif not look.is_map:
        return
    axes.annotate(
        " \n" * math.ceil(rows), (0.5, _BELOW), xycoords="axes fraction", va="top", size=11
    )


def _update_glyph(looks: dict[str, Any], rendered: Any, element: Any) -> None:
    rendered.handles["glyph"].update(**looks)


def _update_artist(looks: dict[str, Any], rendered: Any, element: Any) -> None:
    style = rendered.style[rendered.cyclic_index]
    opacity = style.get("alpha", looks["facecolor"][3])
    if other := rendered.cyclic_index % (len(_OTHER_DASHES) + 1):
        opacity *= _OTHER_OPACITY
        looks = looks | {"linestyle": (0, _OTHER_DASHES[other - 1])}
    face = to_rgba(style["facecolor"], opacity)
    rendered.handles["artist"].set(**looks | {"facecolor": face})


def _legend_ground(plot: Plot) -> str:
    """White marks, which lie on images, need a grey legend."""
    return "#d9d9d9" if any(layer.colour == "mark" for layer in plot.layers) else "#ffffff"


def legend_options(plot: Plot, look: Look, names: Mapping[str, str]) -> _Options:
    """The legend stands outside the axes. These options survive `*`, which makes labels long."""
    side, columns = ("bottom", 3) if look.in_grid else ("right", 1)
    hook = partial(_finish_figure, look, names)
    return {
        "bokeh": {"legend_position": side, "legend_cols": columns, "hooks": [hook]},
        "matplotlib": {
            "legend_opts": _printed_legend(plot, 1),
            "hooks": [partial(_finish_axes, plot, look)],
        },
    }


def _legend_columns(look: Look) -> int:
    """As many as fit under one plot of a Layout."""
    return 2 if any(len(label) > 12 for label in look.labels.values()) else 3


def _printed_legend(plot: Plot, columns: int) -> dict[str, Any]:
    """A Layout makes room for what stands under a plot, but not for what stands beside it."""
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, _BELOW), "ncols": columns}
    looks = {"facecolor": _legend_ground(plot), "edgecolor": "none", "fontsize": 8}
    return {**place, **looks, "columnspacing": 1, "labelspacing": 0.3, "markerscale": 0.7}


def layer_options(plot: Plot, layer: Layer, is_faint: bool) -> _Options:
    if plot.scale and layer.is_scaled:
        return _scale_options(plot, layer)
    paint = layer.paint(_THICKNESS, faint=is_faint)
    bokeh = painted(replace(layer, sized=False), 1, faint=is_faint)
    patterns = layer.paint().dashes, *_OTHER_DASHES
    dashes = hv.Cycle([" ".join(map(str, pattern)) or "solid" for pattern in patterns])
    # A user's `color` and `alpha` would give way to the more specific options.
    bokeh["color"] = bokeh.pop("fill_color", paint.outline)
    if layer.is_filled:
        # Polygons take no options for hatching in Bokeh, nor for a see-through fill in Matplotlib.
        hatch = {key: bokeh.pop(key) for key in list(bokeh) if key.startswith("hatch")}
        bokeh |= {"line_dash": dashes, "fill_alpha": _fading(paint.fill)}
        hook = partial(_update_artist, filling_of(layer, paint))
        return {
            "bokeh": bokeh | {"hooks": [partial(_update_glyph, hatch)]},
            "matplotlib": {"facecolor": paint.colour, "hooks": [hook]},
        }
    if paint.outline == bokeh["color"]:
        del bokeh["line_color"]
    bokeh["alpha"] = _fading(bokeh.pop("line_alpha"))
    if layer.kind == "dots":
        marker, share = layer.marker or "circle", hv.dim("share") if layer.sized else 1
        bokeh |= {"size": share * bokeh["size"], "marker": hv.Cycle([marker, *_OTHER_MARKERS])}
        if (fill := bokeh.pop("fill_alpha")) != paint.stroke:
            bokeh["fill_alpha"] = _fading(fill)
        looks = filling_of(layer, paint)
        # In a film HoloViews mistakes `facecolors` for the edges, and loses a cross of mere lines.
        printed = {
            "s": (share * paint.size) ** 2,
            "marker": hv.Cycle([(MARKERS | {"x": "X"})[marker], *_OTHER_MARKERS.values()]),
            "color": _fading(paint.fill, looks["facecolor"]),
            "edgecolors": looks["edgecolor"] if layer.outline or not paint.fill else "none",
            "linewidth": paint.width,
        }
        return {"bokeh": bokeh, "matplotlib": printed}
    printed = stroke_of(paint)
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
    scale, ticks = plot.scale, list(ticks_of(plot.scale).items())
    both = {"cmap": scale.palette(), "clim": (scale.low, scale.high), "colorbar": True}
    options: _Options = {
        "bokeh": {**both, "cticks": ticks, "clabel": scale.label, "colorbar_opts": {"width": 12}},
        "matplotlib": {**both, "cbar_ticks": ticks, "clabel": typeset(scale.label)},
    }
    options["bokeh"]["hooks"] = [partial(_label_bokeh_bar, scale)]
    options["matplotlib"]["hooks"] = [partial(_label_printed_bar, scale)]
    if layer.kind == "cells":
        options["bokeh"] |= {"fill_color": "value", "line_color": "value"}
        options["matplotlib"] |= {"color": "value", "linewidth": 0}
    return options


def _label_bokeh_bar(scale: ColourScale, rendered: Any, element: Any) -> None:
    """HoloViews labels a colour bar once, though the labels may differ from frame to frame."""
    for bar in rendered.state.select(ColorBar) if rendered.drawn else ():
        bar.ticker.ticks, bar.major_label_overrides = list(ticks_of(scale)), ticks_of(scale)
        bar.title = rendered.clabel
        _announce([(bar.ticker, "ticks"), (bar, "major_label_overrides"), (bar, "title")])


def _label_printed_bar(scale: ColourScale, rendered: Any, element: Any) -> None:
    if (bar := rendered.handles.get("cbar")) and rendered.drawn:
        bar.set_ticks(list(ticks_of(scale)), labels=list(ticks_of(scale).values()))
        bar.set_label(rendered.clabel)


def panel_options(*, has_legend: bool) -> _Options:
    """For the panels of a comparison. The legend stands beside the last, where none follows."""
    beside = {"loc": "upper left", "bbox_to_anchor": (1.02, 1), "borderaxespad": 0}
    sizes = {"title": 10, "labels": 9, "ticks": 8}
    return {
        "bokeh": {
            "show_legend": has_legend,
            "frame_width": 330,
            "frame_height": 240,
            "legend_position": "right",
            "legend_cols": 1,
            "legend_opts": {"glyph_width": 44, "border_line_color": None, "location": "top_left"},
        },
        "matplotlib": {
            "show_legend": has_legend,
            "fontsize": sizes,
            "legend_opts": {**beside, "frameon": False, "handlelength": 3.6, "fontsize": 9},
        },
    }


def styled(element: Any, *options: _Options, **both: Any) -> Any:
    for backend in ("bokeh", "matplotlib"):
        merged = {key: value for each in options for key, value in each[backend].items()}
        element.opts(backend=backend, **merged, **both)
    return element


def _title(plot: Plot, drawing: Drawing) -> str:
    """A format string, to which HoloViews adds the value of a HoloMap's slider."""
    literal = (drawing.title or plot.title).replace("{", "{{").replace("}", "}}")
    return literal + "\n{dimensions}"
