"""A Bokeh plot that is built once; a redraw only writes to its data sources."""

from collections.abc import Callable, Iterator
from typing import Any

from bokeh.events import SelectionGeometry, Tap
from bokeh.models import (
    BasicTicker,
    BoxSelectTool,
    BoxZoomTool,
    ColumnDataSource,
    CustomJSTicker,
    CustomJSTickFormatter,
    HoverTool,
)
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from bokeh.plotting import figure

from explorer.results.scene import Columns, Drawing, Zoom
from explorer.specs.plot import Layer, Plot
from explorer.state.resources import read_text
from explorer.views.plots.glyphs import glyph_for, packed, painted, plain_renderer
from explorer.views.plots.ranges import View

PRESENTATION_WIDTH = 1.9
# Room for the widest labels, so that a plot stands still while they change.
_LEFT_BORDER = 68
# Equal to no layer, so that the next drawing is sent whole.
_UNKNOWN: Columns = {}


def layer_columns(
    plot: Plot, drawing: Drawing, pinned: Drawing | None, spans: Zoom | None = None
) -> Iterator[tuple[str, Layer, Columns | None]]:
    """The name, the layer and the data of each of the plot's sources, on these ranges."""
    pinned = plot.comparable(drawing, pinned)
    spans = spans or drawing.spans_with(pinned)
    layers, faint = drawing.framed(*spans).layers, pinned.framed(*spans).layers if pinned else {}
    for layer in plot.layers:
        yield layer.key, layer, layers.get(layer.key)
    for layer in plot.pinned_layers():
        yield f"{layer.key}.pin", layer, faint.get(layer.key)


class LivePlot:
    """Its sources are named "<plot>.<layer>", and "<plot>.<layer>.pin" for a pinned design."""

    def __init__(self, plot: Plot, *, bare_x: bool = False) -> None:
        self.plot = plot
        self.figure = figure(
            name=plot.key,
            x_axis_label=plot.x_label,
            y_axis_label=plot.y_label,
            x_axis_type="log" if plot.log_x else "linear",
            y_axis_type="log" if plot.log_y else "linear",
            x_axis_location=None if bare_x else "below",
            tools="box_zoom,pan,wheel_zoom,reset",
            active_drag="box_zoom",
            toolbar_location="right",
            toolbar_inner=True,
            sizing_mode="stretch_both",
            min_border_left=_LEFT_BORDER,
            min_border_right=8,
            min_border_top=6,
        )
        self.figure.toolbar.update(logo=None, autohide=True)
        if bare_x:
            self.figure.yaxis.ticker = BasicTicker(desired_num_ticks=2)
        self.view = View(self.figure, plot)
        self._renderers: dict[str, tuple[Layer, GlyphRenderer]] = {}
        self._shown: dict[str, Columns | None] = {}
        self._thickness = 1.0
        self._box_tool: BoxSelectTool | None = None
        self.can_show_pin = False
        #: What `on_click` was given.
        self.click: Callable[[float, float], None] | None = None
        self.figure.renderers += [self._renderer(layer, layer.key) for layer in plot.layers]
        if plot.scale:
            self.figure.grid.visible = False
        for tooltips in dict.fromkeys(layer.hover for layer in plot.layers if layer.hover):
            under: Any = [r for layer, r in self._renderers.values() if layer.hover == tooltips]
            lines = [(label, f"@{column}") for label, column in tooltips]
            self.figure.add_tools(
                HoverTool(renderers=under, tooltips=lines, limit=1, visible=False)
            )

    @classmethod
    def standalone(cls, plot: Plot, drawing: Drawing, pinned: Drawing | None) -> figure:
        """Draw a figure for a document that lacks assets/scripts/axes.js to set its axes."""
        live = cls(plot := plot.fitted(drawing))
        live.add_pin_layers()
        live.draw(drawing, pinned)
        functions = read_text("scripts/ticks.js").replace("export function", "function")
        labels = f"{functions}return tickLabel(tick, ticks, is_log)"
        ticks = f"{functions}return logTicks(cb_data.start, cb_data.end)"
        axes = live.figure.xaxis, live.figure.yaxis
        for axis, label, is_log in zip(
            axes, plot.axis_labels(drawing), (plot.log_x, plot.log_y), strict=True
        ):
            axis.axis_label = label
            axis.formatter = CustomJSTickFormatter(args={"is_log": is_log}, code=labels)
            if is_log:
                axis.ticker = CustomJSTicker(major_code=ticks)
        return live.figure

    def add_pin_layers(self) -> None:
        """Not done at the start, which they would slow for every visitor."""
        self.can_show_pin = True
        faint = [self._renderer(layer, f"{layer.key}.pin") for layer in self.plot.pinned_layers()]
        self.figure.renderers = [*faint, *self.figure.renderers]

    def draw(self, drawing: Drawing, pinned: Drawing | None) -> None:
        if self.view.is_frozen:
            return
        self.view.show(drawing, self.plot.comparable(drawing, pinned))
        plot, spans = self.plot.fitted(drawing), self.view.spans or (drawing.x, drawing.y)
        for name, layer, columns in layer_columns(plot, drawing, pinned, spans):
            if name in self._renderers and self._shown.get(name) is not columns:
                self._shown[name] = columns
                self._renderers[name][1].data_source.update(data=packed(plot, layer, columns))

    def adopt(self, spans: Zoom | None) -> None:
        """The browser has played a run on these ranges, and holds other data than were sent."""
        self._shown = dict.fromkeys(self._renderers, _UNKNOWN)
        self.view.adopt(spans)

    def present(self, large: bool) -> None:
        if (thickness := PRESENTATION_WIDTH if large else 1.0) == self._thickness:
            return
        self._thickness = thickness
        self.figure.min_border_left = _LEFT_BORDER + 14 * large
        for name, (layer, renderer) in self._renderers.items():
            renderer.glyph.update(**painted(layer, thickness, faint=name != layer.key))

    def on_click(self, callback: Callable[[float, float], None]) -> None:
        def clicked(event: Any) -> None:
            if event.x is not None and event.y is not None:
                callback(event.x, event.y)

        self.click = callback
        self.figure.on_event(Tap, clicked)

    def on_box(self, callback: Callable[[Zoom], None]) -> None:
        """Tell `callback` the x and y ranges of each box drawn while `draws_boxes` is on."""

        def drawn(event: Any) -> None:
            corners = event.geometry
            x, y = (sorted((corners[f"{axis}0"], corners[f"{axis}1"])) for axis in "xy")
            if event.final and x[0] < x[1] and y[0] < y[1]:
                callback(((x[0], x[1]), (y[0], y[1])))

        self._box_tool = BoxSelectTool(renderers=[self.view.corners], visible=False)
        self.figure.add_tools(self._box_tool)
        self.figure.on_event(SelectionGeometry, drawn)

    def draws_boxes(self, drawing: bool) -> None:
        """Whether a drag draws a box for `on_box`, or zooms."""
        zoom = next(tool for tool in self.figure.tools if isinstance(tool, BoxZoomTool))
        self.figure.toolbar.update(active_drag=self._box_tool if drawing else zoom)

    @property
    def is_drawing_boxes(self) -> bool:
        return self._box_tool is not None and self.figure.toolbar.active_drag is self._box_tool

    def _renderer(self, layer: Layer, name: str) -> GlyphRenderer:
        source = ColumnDataSource(packed(self.plot, layer, None), name=f"{self.plot.key}.{name}")
        looks = painted(layer, self._thickness, faint=name != layer.key)
        renderer = plain_renderer(source, glyph_for(self.plot, layer, looks))
        self._renderers[name] = layer, renderer
        return renderer
