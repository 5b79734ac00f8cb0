"""What a tab is given to draw, and the reduction of long arrays to screen size."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from explorer.released import renamed
from numerics.checks import Array, Floats

#: The columns of one layer. A layer that is the same object as last time is not sent again.
Columns = Mapping[str, Any]
#: Cells by the heading of their column, then by the key of their row.
Table = Mapping[str, Mapping[str, str]]
Span = tuple[float, float]
#: The x and y ranges that a plot is zoomed to.
Zoom = tuple[Span, Span]

MOST_POINTS = 4000
DECIBEL_RANGE = 80
_SAYS_WHY = "{lack}; {where} says why."

#: A remark is good to know. A doubt says that the result is not quite what was asked for, or has
#: lost digits. A problem says that something is missing or cannot be trusted.
Gravity = Literal["remark", "doubt", "problem"]


class Note(str):
    """A sentence for the user, with what it concerns and how grave it is.

    `about` names settings and plot keys, with spaces between. A figure shows the note if `about`
    is empty, or names one of the figure's plots or a setting that one of them depends on.
    The name "readouts" stands for the sidebar's numbers.
    """

    about: frozenset[str]
    gravity: Gravity

    def __new__(cls, text: str, about: str = "", gravity: Gravity = "remark") -> "Note":
        note = super().__new__(cls, text)
        note.about, note.gravity = frozenset(about.split()), gravity
        return note

    @classmethod
    def of(cls, text: str, gravity: Gravity = "remark") -> "Note":
        """Return a note unchanged, and make a plain string a note that concerns every plot."""
        return text if isinstance(text, Note) else cls(text, gravity=gravity)


def hull(spans: Iterable[Span]) -> Span:
    """The shortest span that holds all of these."""
    lows, highs = zip(*spans, strict=True)
    return float(min(lows)), float(max(highs))


def problem(text: object, about: str = "") -> Note:
    """Make a problem of a sentence or of a refusal."""
    return Note(str(text), about, "problem")


@dataclass(frozen=True)
class Drawing:
    """One plot's data. With no layers and no table, the plot is empty and `finding` says why."""

    layers: Mapping[str, Columns] = field(default_factory=dict)
    x: Span = (0.1, 1)
    y: Span = (0.1, 1)
    finding: str = ""
    #: These replace the plot's own words, where those would not be true of this drawing.
    title: str = ""
    caption: str = ""
    axis_labels: tuple[str, str] | None = None
    #: By layer, for the legend.
    labels: Mapping[str, str] = field(default_factory=dict)
    #: For a plot that has no layers. The help table named by the plot's key lists the rows.
    table: Table = field(default_factory=dict)
    #: Gives the layers that depend on the view, such as arrows at its edge, for its x and y ranges.
    edge_marks: Callable[[Span, Span], Mapping[str, Columns]] | None = field(
        default=None, compare=False
    )
    #: What is missing, if the scene's problems say why. `Drawing.lacking` sets it.
    lack: str = ""
    #: Whether x and y are logarithmic, and the colour bar's label and ticks, for a plot whose
    #: quantities vary. `Plot.fitted` applies them.
    log_axes: tuple[bool, bool] | None = None
    scale_labels: tuple[str, tuple[str, ...]] | None = None

    @classmethod
    def lacking(cls, lack: str) -> "Drawing":
        """Make an empty drawing whose finding points to the scene's problems."""
        return cls(finding=_SAYS_WHY.format(lack=lack, where="the message above"), lack=lack)

    def why_empty(self, where: str) -> str:
        """Return the finding, with `where` as the place that shows the scene's problems."""
        return _SAYS_WHY.format(lack=self.lack, where=where) if self.lack else self.finding

    @property
    def is_empty(self) -> bool:
        return not (self.layers or self.table)

    def has(self, layer: str) -> bool:
        return layer in self.layers and all(map(len, self.layers[layer].values()))

    def framed(self, x: Span, y: Span) -> "Drawing":
        """Return the drawing on other ranges, such as those that a drag holds."""
        marks = self.edge_marks(x, y) if self.edge_marks else {}
        return replace(self, x=x, y=y, layers={**self.layers, **marks})

    def spans_with(self, other: "Drawing | None") -> tuple[Span, Span]:
        """The x and y ranges that hold this drawing and the other."""
        shown = [drawing for drawing in (self, other) if drawing and drawing.layers] or [self]
        return hull(drawing.x for drawing in shown), hull(drawing.y for drawing in shown)


@dataclass(frozen=True)
class Readouts:
    #: By the keys of [readouts] in help.toml.
    values: Mapping[str, str]
    notes: tuple[str, ...]
    #: Unrounded, for those values that are one number. A lesson's goal is judged on these.
    numbers: Mapping[str, float] = field(default_factory=dict)
    #: Whether the open step's goal is on A or B/A, and ℝ has no frame.
    lacks_frame: bool = False


@dataclass(frozen=True)
class Scene:
    drawings: Mapping[str, Drawing]
    #: Why something is missing or cannot be trusted. Here and in `notes`, a `Note` states its
    #: subject, and a plain string concerns every plot.
    problems: tuple[str, ...] = ()
    #: What the user should know besides.
    notes: tuple[str, ...] = ()
    #: Where the tab works on another system than that of the sidebar's controls.
    readouts: Readouts | None = None
    #: What the plots are of, if not of the sidebar's design at all.
    subject: str = ""


def points(x: ArrayLike, y: ArrayLike) -> Columns:
    return {"x": np.asarray(x, float), "y": np.asarray(y, float)}


def curve(y: Floats, start: float, step: float, most: int = MOST_POINTS) -> Columns:
    """Evenly spaced values. Of very many, each stretch keeps its lowest and highest."""
    index = np.arange(len(y))
    if len(y) > most:
        size = -(-2 * len(y) // most)
        stretches = np.append(y, np.full(-len(y) % size, y[-1])).reshape(-1, size)
        extremes = np.array([stretches.argmin(axis=1), stretches.argmax(axis=1)])
        is_kept = np.zeros(len(y), bool)
        is_kept[extremes + size * np.arange(len(stretches))] = True
        index = index[is_kept]
    return points(start + step * index, y[index])


def level(y: float) -> Columns:
    """A list, which travels inside the message where an array takes two frames of its own."""
    return {"y": [float(y)]}


def band(span: Span) -> Columns:
    return {"x0": [float(span[0])], "x1": [float(span[1])]}


def image(values: Array, x: Span, y: Span) -> Columns:
    """Rows run upward along y."""
    corner = {"x": [x[0]], "y": [y[0]], "dw": [x[1] - x[0]], "dh": [y[1] - y[0]]}
    return {"image": [np.ascontiguousarray(values, np.float32)], **corner}


def pooled(values: Floats, sizes: tuple[int, int]) -> Floats:
    """The largest value in each tile, so that a click or a thin line never drops out."""
    for axis, size in enumerate(sizes):
        if size > 1:
            values = np.maximum.reduceat(values, np.arange(0, values.shape[axis], size), axis=axis)
    return values


def spectrogram(magnitudes: Floats, peak: float, origin: Span, cell: Span) -> Columns:
    """Magnitudes by frequency and time, in dB below `peak`; `origin` is the first cell's centre."""
    sizes = (-(-len(magnitudes) // 400), -(-magnitudes.shape[1] // 900))
    tiles = pooled(magnitudes, sizes)
    left, bottom = origin[0] - cell[0] / 2, origin[1] - cell[1] / 2
    return image(
        decibels(tiles / (peak or 1), -DECIBEL_RANGE),
        (left, left + tiles.shape[1] * sizes[1] * cell[0]),
        (bottom, bottom + tiles.shape[0] * sizes[0] * cell[1]),
    )


def decibels(magnitudes: Array, lowest: float) -> Floats:
    return 20 * np.log10(np.maximum(magnitudes, 10 ** (lowest / 20)))


def linear_span(*layers: Columns) -> Span:
    """A y range that holds these layers and zero, with a margin."""
    values = np.concatenate([[0.0], *(layer["y"] for layer in layers)])
    low, high = float(values.min()), float(values.max())
    margin = 0.06 * (high - low) or 1.0
    return low - margin, high + margin


def L_span(end: int) -> Span:
    """An x range for L = 0..end, with a margin."""
    return -0.03 * end, 1.03 * end


def log_span(floor: float, *layers: Columns) -> Span:
    """A y range from under the rounding floor to over these layers."""
    return floor / 100, 10 * max([1e3 * floor, *(float(layer["y"].max()) for layer in layers)])


def readable(value: float, digits: int = 2) -> str:
    """A number for a sentence: 0.0086, 174, 4.0e-9."""
    if not np.isfinite(value):
        return "∞"
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return f"{value:.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


__getattr__ = renamed(__name__, figure="readable")
