"""The controls for a visitor's own window: its file, or the points of a drawing."""

from fractions import Fraction
from functools import partial
from html import escape
from typing import Any

import numpy as np

from explorer.results.scene import curve
from explorer.session import Session
from explorer.state.drawn import DRAWN, MOST_POINTS, height_step, traced
from explorer.state.entry import parse_list, parse_number, quoted
from explorer.state.families import FAMILIES
from explorer.state.fields import Number
from explorer.state.own_window import FILE, MIRRORS, OwnWindow
from explorer.state.resources import help_text
from explorer.state.settings import Settings
from explorer.uploads.window import MAX_WINDOW_BYTES, open_window
from explorer.views.controls.file_button import FileButton
from explorer.views.controls.inputs import Control, Field, labelled, options_html
from explorer.views.nodes import Node
from numerics.checks import Floats

_COUNT = Number(1, MOST_POINTS, whole=True)
_HEIGHT = Number(-(10**6), 10**6, decimal=True)


def _drawn(settings: Settings, heights: tuple[Fraction, ...]) -> dict[str, Any]:
    weights = settings.weights[0], *heights
    FAMILIES[DRAWN].check(weights)
    return {"family": DRAWN, "weights": weights}


class _Points(Field):
    """Another count traces the drawing again."""

    def _read(self, text: str) -> Fraction | int:
        _COUNT.check("points", count := _COUNT.read(text))
        return count

    def _write(self, value: int) -> str:
        return str(value)

    def _value(self, settings: Settings) -> int:
        return len(settings.weights) - 1

    def _values(self, value: int) -> dict[str, Any]:
        return {"weights": traced(self.session.settings.window(), value)}


class _Heights(Field):
    def _read(self, text: str) -> tuple[Fraction, ...]:
        heights = parse_list(text)
        _COUNT.check("points", len(heights))
        return heights

    def _write(self, value: tuple[Fraction, ...]) -> str:
        return ", ".join(map(_HEIGHT.write, value))

    def _value(self, settings: Settings) -> tuple[Fraction, ...]:
        return settings.weights[1:]

    def _values(self, value: tuple[Fraction, ...]) -> dict[str, Any]:
        return _drawn(self.session.settings, value)


class _Loaded(Control):
    """The shape of the window from a file, and the other ways to read that file."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._own: OwnWindow | None = None
        self._shape = Node("div.shape", role="img")
        self._reading = Node("select", on=lambda key: self._read_again(key=key))
        mirrors = {"": "No"} | {key: f"Yes, with {label}" for key, label in MIRRORS.items()}
        self._mirror = Node(
            "select", html=options_html(mirrors), on=lambda key: self._read_again(mirror=key)
        )
        self._rows = labelled("window_as", self._reading), labelled("mirror", self._mirror)
        self.view = Node("div.own-window.loaded", self._shape, *self._rows, data_control="weights")

    def show(self, settings: Settings) -> None:
        own = settings.design.own
        self.view.set(hidden=own is None or own.samples is None)
        if own is None or own.samples is None:
            return
        self._own, reading = own, own.readings.get(own.reading)
        self._shape.set(html=_shape(own.samples), aria_label=f"{len(own.samples):,} samples")
        labels = {key: one.label for key, one in own.readings.items()}
        self._reading.set(html=options_html(labels), value=own.reading)
        self._mirror.set(value=own.mirror)
        self._rows[0].set(hidden=len(labels) < 2)
        self._rows[1].set(hidden=not (reading and reading.half))

    def _read_again(self, key: str = "", mirror: str = "") -> None:
        if (own := self._own) and own.readings:
            self.session.errand(
                lambda: OwnWindow.from_readings(own.name, own.readings, key or own.reading, mirror),
                lambda opened: self.session.use_window(*opened),
            )


def _shape(samples: Floats) -> str:
    """A small SVG of the samples over their zero line, with their count and range."""
    low, high = min(samples.min(), 0), max(samples.max(), 0)
    line = curve(samples, 0, 100 / max(len(samples) - 1, 1), most=400)
    heights = 100 * (high - np.asarray(line["y"])) / (high - low)
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(line["x"], heights, strict=True))
    return (
        "<svg viewBox='-1 -3 102 106' preserveAspectRatio='none'>"
        f"<path d='M0,{100 * high / (high - low):.1f}h100'/><polyline points='{points}'/></svg>"
        f"<small>{len(samples):,} samples, from {samples.min():.5g} to {samples.max():.5g}</small>"
    )


class OwnWindowControls(Control):
    """For the sidebar. Each part shows only with its family."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._fields = _Points(session, "points"), _Heights(session, "heights")
        self._drawing = Node(
            "div.own-window", *(field.view for field in self._fields), data_control="weights"
        )
        self._name = Node("small")
        button = FileButton("window_file", MAX_WINDOW_BYTES, self._receive, session.notify)
        self._file = Node("div.own-window", button, self._name, data_control="weights")
        self._hint = Node("small.own-window", help_text("hints", "drawn"), data_control="weights")
        self._loaded = _Loaded(session)
        self.view = Node("div.weights", self._drawing, self._hint, self._file, self._loaded.view)

    def show(self, settings: Settings) -> None:
        self._drawing.set(hidden=settings.family != DRAWN)
        self._hint.set(hidden=settings.family != DRAWN)
        self._file.set(hidden=settings.family != FILE)
        self._name.set(html=escape(quoted(settings.own.name)) if settings.own else "")
        self._loaded.show(settings)
        for field in self._fields if settings.family == DRAWN else ():
            field.show(settings)

    def _receive(self, name: str, content: bytes) -> None:
        self.session.errand(
            lambda: open_window(name, content),
            lambda opened: self.session.use_window(*opened),
            "Reading the window",
        )


class Handles(Control):
    """A slider for each height of a drawing, which assets/scripts/handles.js lays over a plot."""

    def __init__(self, session: Session, plot: str) -> None:
        super().__init__(session)
        self._sliders = [
            Node("input", type="range", aria_label=f"height {i}", on=partial(self._moved, i))
            for i in range(1, MOST_POINTS + 1)
        ]
        self._handles = [Node("span.handle", slider, hidden=True) for slider in self._sliders]
        self.view = Node("div.handles", *self._handles, data_over=plot)

    def show(self, settings: Settings) -> None:
        # Summed over periods, the curve need not pass through the points.
        is_shown = settings.family == DRAWN and settings.axis == "line"
        length, *heights = settings.weights
        count = len(heights) if is_shown else 0
        step = height_step(heights) if count else 1
        for place, (handle, slider) in enumerate(zip(self._handles, self._sliders, strict=True)):
            handle.set(hidden=place >= count)
            if place < count:
                handle.set(data_x=float(length * (Fraction(place + 1, count + 1) - Fraction(1, 2))))
                slider.set(min=_HEIGHT.least, max=_HEIGHT.most, step="any", data_step=float(step))
                slider.set(value=f"{float(heights[place]):.12g}")

    def _moved(self, place: int, text: str) -> None:
        settings = self.session.settings
        if settings.family == DRAWN and place < len(settings.weights):
            before, after = settings.weights[1:place], settings.weights[place + 1 :]
            self.session.enter(
                lambda: _drawn(settings, (*before, parse_number(text), *after)), dragging=True
            )
