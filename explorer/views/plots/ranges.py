"""A figure's ranges: they follow its data, hold still during a drag, and yield to a zoom."""

import math
from collections.abc import Callable
from typing import Any

from bokeh.events import RangesUpdate, Reset
from bokeh.models import ColumnDataSource, CustomJS, DataRange1d, Scatter
from bokeh.plotting import figure

from explorer.results.scene import Drawing, Span, Zoom
from explorer.specs.plot import Plot
from explorer.views.plots.glyphs import plain_renderer

#: A held range is given up once the data take less than this share of it.
LEAST_SHARE = 0.25
#: A held range that must grow does so by this share more, so that it does not grow at every move.
HEADROOM = 0.2


def held_span(held: Span, wanted: Span, *, is_log: bool, headroom: float, shrinks: bool) -> Span:
    """The range that follows `held` when the data need `wanted`."""
    if is_log:
        if min(*held, *wanted) <= 0:
            return wanted
        before, needed = ((math.log(low), math.log(high)) for low, high in (held, wanted))
        after = held_span(before, needed, is_log=False, headroom=headroom, shrinks=shrinks)
        if after in (before, needed):
            return held if after == before else wanted
        return math.exp(after[0]), math.exp(after[1])
    width = wanted[1] - wanted[0]
    slack = 1e-9 * width
    low = held[0] if wanted[0] >= held[0] - slack else wanted[0] - headroom * width
    high = held[1] if wanted[1] <= held[1] + slack else wanted[1] + headroom * width
    return wanted if shrinks and width < LEAST_SHARE * (high - low) else (low, high)


def axes_columns(x: Span, y: Span, labels: tuple[str, str]) -> dict[str, list[Any]]:
    """The data of the source "<plot>.axes": two unseen corners, which the ranges follow."""
    return {"x": list(map(float, x)), "y": list(map(float, y)), "label": list(labels)}


class View:
    """The ranges follow `show` until the user zooms, and again after a reset."""

    def __init__(self, canvas: figure, plot: Plot) -> None:
        self._figure, self._plot = canvas, plot
        #: Whether the next drawing keeps the ranges if it fits them, and whether it narrows
        #: them if it has become a small part of them.
        self.holds, self.shrinks = False, True
        #: While it is set, nothing is drawn or reset.
        self.is_frozen = False
        self._labels = plot.x_label, plot.y_label
        #: The ranges of the last drawing that had data.
        self.spans: Zoom | None = None
        self._sent: dict[str, list[Any]] | None = axes_columns((0.1, 1), (0.1, 1), self._labels)
        self._corners = ColumnDataSource(dict(self._sent), name=f"{plot.key}.axes")
        self.corners = plain_renderer(self._corners, Scatter(size=0, fill_alpha=0, line_alpha=0))
        canvas.renderers.append(self.corners)
        canvas.x_range, canvas.y_range = (
            DataRange1d(renderers=[self.corners], range_padding=0) for _ in "xy"
        )
        canvas.js_on_change("tags", CustomJS(code="cb_obj.reset.emit()"))

    def show(self, drawing: Drawing, pinned: Drawing | None) -> None:
        x, y = drawing.spans_with(pinned)
        labels = self._plot.axis_labels(drawing)
        if not drawing.layers:
            # Nothing is seen of an empty plot, so held ranges wait for its data to come back.
            if not (self.holds and self.spans):
                self.frame(x, y)
                self.spans = None
            return
        if labels != self._labels:
            self._labels = labels
            self._figure.xaxis.axis_label, self._figure.yaxis.axis_label = labels
        elif self.holds and self.spans:
            # A picture fills its frame, so room to grow would be a blank margin.
            headroom = 0 if self._plot.scale else HEADROOM
            x, y = (
                held_span(held, wanted, is_log=is_log, headroom=headroom, shrinks=self.shrinks)
                for held, wanted, is_log in zip(
                    self.spans, (x, y), (self._plot.log_x, self._plot.log_y), strict=True
                )
            )
        self.frame(x, y)

    def frame(self, x: Span, y: Span) -> None:
        self.spans = x, y
        if (columns := axes_columns(x, y, self._labels)) != self._sent:
            self._sent, self._corners.data = columns, dict(columns)

    def adopt(self, spans: Zoom | None) -> None:
        """Hold these ranges, which the browser has set by itself."""
        self.spans, self._sent = spans, None

    def reset(self) -> None:
        if not self.is_frozen:
            self.spans = None
            self._figure.tags = [self._figure.tags[0] + 1 if self._figure.tags else 1]

    def on_zoom(self, callback: Callable[[Zoom | None], None]) -> None:
        """Tell `callback` the ranges that the user zoomed to, or None after a reset."""

        def zoomed(event: Any) -> None:
            view = (event.x0, event.x1), (event.y0, event.y1)
            home = self._corners.data["x"], self._corners.data["y"]
            at_home = all(
                abs(end - start) <= 1e-9 * (span[1] - span[0])
                for ends, span in zip(view, home, strict=True)
                for end, start in zip(ends, span, strict=True)
            )
            callback(None if at_home else view)

        self._figure.on_event(RangesUpdate, zoomed)
        self.on_reset(lambda: callback(None))

    def on_reset(self, callback: Callable[[], None]) -> None:
        self._figure.on_event(Reset, lambda event: callback())
