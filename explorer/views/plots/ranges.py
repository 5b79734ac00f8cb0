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

#: A held range is given up once the data take less than this share of it. Curves that go on
#: past their own range are computed at least that far. An image must fill more of its frame.
LEAST_SHARE, LEAST_IMAGE_SHARE = 1 / 3, 1 / 2
#: A held range that must grow does so by this share more, so that it does not grow at every move.
HEADROOM = 0.2

_UNIT = Drawing().x, Drawing().y


def held_span(held: Span, wanted: Span, *, is_log: bool, headroom: float, least: float) -> Span:
    """The range that follows `held` when the data need `wanted`, and a share `least` of it."""
    if is_log:
        if min(*held, *wanted) <= 0:
            return wanted
        before, needed = ((math.log(low), math.log(high)) for low, high in (held, wanted))
        after = held_span(before, needed, is_log=False, headroom=headroom, least=least)
        if after in (before, needed):
            return held if after == before else wanted
        return math.exp(after[0]), math.exp(after[1])
    width = wanted[1] - wanted[0]
    slack = 1e-9 * width
    low = held[0] if wanted[0] >= held[0] - slack else wanted[0] - headroom * width
    high = held[1] if wanted[1] <= held[1] + slack else wanted[1] + headroom * width
    return wanted if width < least * (high - low) else (low, high)


def axes_columns(plot: Plot, drawing: Drawing, spans: Zoom) -> dict[str, list[Any]]:
    """The data of the source "<plot>.axes", which assets/scripts/axes.js and the ranges follow.

    "x" and "y" hold two unseen corners. The other columns hold one value for each axis.
    """
    fitted = plot.fitted(drawing)
    return {
        "x": list(map(float, spans[0])),
        "y": list(map(float, spans[1])),
        "label": list(plot.axis_labels(drawing)),
        "is_log": [int(fitted.log_x), int(fitted.log_y)],
    }


class View:
    """The ranges follow `show` until the user zooms, and again after a reset."""

    def __init__(self, canvas: figure, plot: Plot) -> None:
        self._figure, self._plot = canvas, plot
        #: Whether the next drawing keeps the ranges if it fits them, and whether it narrows
        #: them if it has become a small part of them.
        self.holds, self.shrinks = False, True
        #: While it is set, nothing is drawn or reset.
        self.is_frozen = False
        #: The axis labels of the last drawing, or None after the browser has played a run.
        self._labels: tuple[str, str] | None = None
        #: The ranges of the last drawing that had data.
        self.spans: Zoom | None = None
        self._sent: dict[str, list[Any]] | None = axes_columns(plot, Drawing(), _UNIT)
        self._corners = ColumnDataSource(dict(self._sent), name=f"{plot.key}.axes")
        self.corners = plain_renderer(self._corners, Scatter(size=0, fill_alpha=0, line_alpha=0))
        canvas.renderers.append(self.corners)
        canvas.x_range, canvas.y_range = (
            DataRange1d(renderers=[self.corners], range_padding=0) for _ in "xy"
        )
        canvas.js_on_change("tags", CustomJS(code="cb_obj.reset.emit()"))

    def show(self, drawing: Drawing, pinned: Drawing | None) -> None:
        plot, (x, y) = self._plot.fitted(drawing), drawing.spans_with(pinned)
        held = self.spans if self.holds else None
        if held and not drawing.layers:
            # Nothing is seen of an empty plot, so held ranges wait for its data to come back.
            return
        if held and self._labels in (None, plot.axis_labels(drawing)):
            # A picture fills its frame, so room to grow would be a blank margin.
            headroom, least = (0, LEAST_IMAGE_SHARE) if plot.scale else (HEADROOM, LEAST_SHARE)
            x, y = (
                held_span(was, wanted, is_log=is_log, headroom=headroom, least=least * self.shrinks)
                for was, wanted, is_log in zip(held, (x, y), (plot.log_x, plot.log_y), strict=True)
            )
        self._labels, self.spans = plot.axis_labels(drawing), (x, y) if drawing.layers else None
        if (columns := axes_columns(plot, drawing, (x, y))) != self._sent:
            self._sent, self._corners.data = columns, dict(columns)

    def adopt(self, spans: Zoom | None) -> None:
        """Hold these ranges, which the browser has set by itself."""
        self.spans, self._sent, self._labels = spans, None, None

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
