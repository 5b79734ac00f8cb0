"""A layer as a Bokeh glyph, and its columns as they travel to the browser."""

from typing import Any

import numpy as np
from bokeh.core.property.vectorization import Field
from bokeh.models import (
    ColumnDataSource,
    HSpan,
    Image,
    Line,
    LinearColorMapper,
    LinearInterpolator,
    MultiLine,
    Patch,
    Patches,
    Quad,
    Scatter,
    Segment,
    VStrip,
)
from bokeh.models.glyph import Glyph
from bokeh.models.renderers.glyph_renderer import GlyphRenderer

from explorer.results.scene import Columns
from explorer.specs.plot import COLUMNS, HATCH_OPACITY, SHADES, Layer, Plot

#: Longer columns go in single precision, if no point then moves by a millionth of their range.
EXACT_POINTS = 128
_GLYPHS: dict[str, Any] = {
    "line": Line,
    "level": HSpan,
    "band": VStrip,
    "area": Patch,
    "patches": Patches,
    "paths": MultiLine,
    "segments": Segment,
}


def glyph_for(plot: Plot, layer: Layer, looks: dict[str, Any]) -> Glyph:
    if plot.scale and layer.is_scaled:
        colours = LinearColorMapper(palette=plot.scale.palette(), low=-0.5, high=SHADES - 0.5)
        if layer.kind == "image":
            return Image(color_mapper=colours)
        # The outline closes the hairline gaps between neighbours.
        looks = dict.fromkeys(("fill_color", "line_color"), Field("value", colours))
    if layer.kind == "cells":
        return Quad(left="x0", bottom="y0", right="x1", top="y1", **looks)
    if layer.kind == "dots":
        return Scatter(marker=layer.marker or "circle", **looks)
    return _GLYPHS[layer.kind](line_join="round", **looks)


def plain_renderer(source: ColumnDataSource, glyph: Glyph) -> GlyphRenderer:
    # Nothing is selected or muted here, and each spare glyph would slow every page load.
    return GlyphRenderer(
        data_source=source,
        glyph=glyph,
        selection_glyph=None,
        nonselection_glyph=None,
        muted_glyph=None,
    )


def painted(layer: Layer, thickness: float, *, faint: bool) -> dict[str, Any]:
    """The properties of the layer's glyph that say how it looks."""
    if layer.is_scaled:
        return {}
    paint = layer.paint(thickness, faint=faint)
    looks: dict[str, Any] = {
        "line_color": paint.outline,
        "line_alpha": paint.stroke,
        "line_width": paint.width,
    }
    if paint.dashes:
        looks["line_dash"] = list(paint.dashes)
    if layer.is_filled or layer.kind == "dots":
        looks |= {"fill_color": paint.colour, "fill_alpha": paint.fill}
    if layer.hatch:
        looks |= {
            "hatch_pattern": layer.hatch,
            "hatch_color": paint.colour,
            "hatch_alpha": HATCH_OPACITY,
        }
    if layer.sized:
        looks["size"] = Field("share", LinearInterpolator(x=[0, 1], y=[0, paint.size], clip=False))
    elif layer.kind == "dots":
        looks["size"] = paint.size
    return looks


def packed(plot: Plot, layer: Layer, columns: Columns | None) -> dict[str, Any]:
    """The columns that the glyph and its tooltip read, in the smallest type that looks the same."""
    names = [*COLUMNS[layer.kind], *(column for _, column in layer.hover)]
    names += ["share"] * layer.sized + ["value"] * (layer.is_scaled and layer.kind == "cells")
    data: dict[str, Any] = {name: columns[name] if columns else [] for name in names}
    if "paths" in data:
        paths = [np.asarray(path, float) for path in data.pop("paths")]
        data |= {"xs": [p[:, 0].tolist() for p in paths], "ys": [p[:, 1].tolist() for p in paths]}
    if plot.scale and "image" in data:
        data["image"] = [plot.scale.shades(picture) for picture in data["image"]]
    if plot.scale and "value" in data:
        data["value"] = plot.scale.shades(data["value"])
    return {
        name: _narrowed(values, on_log_axis=plot.is_logarithmic(name))
        for name, values in data.items()
    }


def _narrowed(values: Any, *, on_log_axis: bool) -> Any:
    if not (
        isinstance(values, np.ndarray) and values.dtype == float and len(values) > EXACT_POINTS
    ):
        return values
    with np.errstate(over="ignore", under="ignore"):
        single = values.astype(np.float32)
    allowed = 1e-6 * (np.abs(values) if on_log_axis else np.ptp(values))
    return single if (np.abs(single - values) <= allowed).all() else values
