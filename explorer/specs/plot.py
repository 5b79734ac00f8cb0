"""How plots are described, for the page and for exported figures alike."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, NamedTuple

import matplotlib as mpl
import numpy as np

from explorer.results.scene import Drawing
from explorer.state.resources import help_tables, help_text
from explorer.state.settings import KINDS, Settings
from numerics.checks import Array

#: One colour for each quantity, from palettes that stay apart for colour-blind eyes
#: (Okabe–Ito and Tol), at a lightness that shows on both white and black.
COLOURS = {
    "g": "#009E73",
    "compact": "#D55E00",
    "canonical": "#2F8FD5",
    "cut": "#CC79A7",
    "difference": "#C99700",
    "tight": "#7A6FDB",
    "predicted": "#44AA99",
    "chosen": "#7A6FDB",
    "baseline": "#B5835A",
    "aim": "#7A6FDB",
    "front": "#44AA99",
    "neutral": "#8A8A8A",
    "frame": "#999933",
    "cg": "#44AA99",
    "schulz-operator": "#7A6FDB",
    "schulz-vector": "#B5835A",
    "schulz-janssen": "#EE3377",
    # Marks on images lie on the colour map, not on the page.
    "mark": "#FFFFFF",
    "ink": "#000000",
    "hole": "#EE3377",
}
PIN_OPACITY, HATCH_OPACITY = 0.42, 0.3
#: The colours in a scale. An image is sent as one byte a pixel, so there can be at most 256.
SHADES = 128

Shape = Literal[
    "line", "dots", "level", "band", "image", "area", "patches", "paths", "segments", "cells"
]
#: The columns that each kind of layer needs. "paths" holds lists of (x, y) points.
COLUMNS: dict[Shape, tuple[str, ...]] = {
    "line": ("x", "y"),
    "dots": ("x", "y"),
    "level": ("y",),
    "band": ("x0", "x1"),
    "image": ("image", "x", "y", "dw", "dh"),
    "area": ("x", "y"),
    "patches": ("paths",),
    "paths": ("paths",),
    "segments": ("x0", "y0", "x1", "y1"),
    "cells": ("x0", "y0", "x1", "y1"),
}
#: The opacity of the inside and of the outline, for the kinds that have an inside.
_FILLED = {"band": (0.1, 0.5), "area": (0.2, 0), "patches": (0.2, 0), "cells": (1, 0)}


class Paint(NamedTuple):
    """How a layer looks: all that the page, a printed figure and a legend know of it."""

    colour: str
    #: The opacity of the inside.
    fill: float
    outline: str
    #: The opacity of the line or outline.
    stroke: float
    #: In pixels, as are `size` and `dashes`.
    width: float
    size: float
    dashes: tuple[float, ...]


@dataclass(frozen=True)
class Layer:
    """One named set of columns in a `Drawing`, and how it looks."""

    key: str
    kind: Shape
    colour: str = "neutral"
    label: str = ""
    width: float = 2
    dash: Literal["solid", "dashed", "dotted"] = "solid"
    marker: Literal["circle", "square", "triangle", "x", "diamond"] | None = None
    size: float = 6
    opacity: float = 1
    #: The colour of a rim round dots or a filled shape.
    outline: str = ""
    #: The opacity of the inside, in place of the kind's own; 0 leaves it hollow.
    fill: float | None = None
    #: Hatching over a filled shape, in its colour.
    hatch: Literal["", "/", ".", "x"] = ""
    #: Whether each dot has its own diameter, as the share of `size` in the column "share".
    sized: bool = False
    #: (label, column) of each line that shows under the pointer.
    hover: tuple[tuple[str, str], ...] = ()

    @property
    def hex(self) -> str:
        return COLOURS[self.colour]

    @property
    def is_filled(self) -> bool:
        return self.kind in _FILLED

    @property
    def is_scaled(self) -> bool:
        """Whether the plot's colour scale colours it: an image, or "cells" by their "value"."""
        return self.kind == "image" or self.key == "cells"

    def paint(self, thickness: float = 1, *, faint: bool = False) -> Paint:
        fill, stroke = _FILLED.get(self.kind, (1, 1))
        opacity = self.opacity * (PIN_OPACITY if faint else 1)
        dashes = {"solid": (), "dashed": (6, 4), "dotted": (2, 3)}[self.dash]
        return Paint(
            self.hex,
            opacity * (fill if self.fill is None else self.fill),
            COLOURS[self.outline or self.colour],
            opacity * (1 if self.outline else stroke),
            self.width * thickness,
            self.size * thickness**0.6,
            tuple(round(length * max(thickness, 1)) for length in dashes),
        )


@dataclass(frozen=True)
class ColourScale:
    """`name` is a Matplotlib colour map."""

    name: str
    low: float
    high: float
    label: str
    #: Evenly spaced from `low` to `high`; by default their values.
    ticks: tuple[str, ...] = ()
    #: Whether the page draws it as one grey of rising opacity, which suits both themes.
    see_through: bool = False

    def palette(self) -> list[str]:
        if self.see_through:
            return [f"#707070{place * 255 // (SHADES - 1):02x}" for place in range(SHADES)]
        return list(_palette(self.name))

    def tick_labels(self) -> tuple[str, ...]:
        count = 5 if (self.high - self.low) % 4 == 0 else 3
        values = np.linspace(self.low, self.high, count)
        return self.ticks or tuple(f"{value:.3g}".replace("-", "−") for value in values)

    def shades(self, values: Array) -> Array:
        """The place of each value in the palette."""
        places = (np.asarray(values) - self.low) * (SHADES / (self.high - self.low))
        return np.clip(places, 0, SHADES - 1).astype(np.uint8)


@cache
def _palette(name: str) -> tuple[str, ...]:
    colours = mpl.colormaps[name].resampled(SHADES)
    return tuple(mpl.colors.to_hex(colours(place)) for place in range(SHADES))


@dataclass(frozen=True)
class Plot:
    """`key` names its `Drawing`, and its title and caption in help.toml.

    A plot with no layers shows the drawing's table.
    """

    key: str
    x_label: str
    y_label: str
    layers: tuple[Layer, ...]
    log_y: bool = False
    scale: ColourScale | None = None
    #: Whether a pinned design is drawn behind its lines.
    compares: bool = True
    log_x: bool = False
    #: The names of the settings that can change its drawing, with spaces between; by default all.
    depends: str = ""
    #: Gives those of them that have no effect at some settings.
    idle: Callable[[Settings], Collection[str]] = lambda settings: ()

    def depends_on(self, settings: Settings) -> frozenset[str]:
        return frozenset(self.depends.split() or KINDS) - {*self.idle(settings)}

    @property
    def title(self) -> str:
        return help_text("plots", self.key)["title"]

    @property
    def caption(self) -> str:
        return help_text("plots", self.key)["caption"]

    @property
    def hint(self) -> str:
        return help_text("plots", self.key).get("hint", "")

    def fitted(self, drawing: Drawing) -> "Plot":
        """The plot with the kinds of axes and the colour bar's words that this drawing asks for."""
        plot = self
        if drawing.log_axes:
            plot = replace(plot, log_x=drawing.log_axes[0], log_y=drawing.log_axes[1])
        if self.scale and drawing.scale_labels:
            label, ticks = drawing.scale_labels
            plot = replace(plot, scale=replace(self.scale, label=label, ticks=ticks))
        return plot

    def is_logarithmic(self, column: str) -> bool:
        return {"x": self.log_x, "y": self.log_y}.get(column, False)

    def axis_labels(self, drawing: Drawing) -> tuple[str, str]:
        return drawing.axis_labels or (self.x_label, self.y_label)

    def named_layers(self, drawing: Drawing) -> list[Layer]:
        """Those that the legend of this drawing lists."""
        named = (
            replace(layer, label=drawing.labels[layer.key])
            if layer.key in drawing.labels
            else layer
            for layer in self.layers
        )
        return [layer for layer in named if layer.label and drawing.has(layer.key)]

    def rows(self, drawing: Drawing) -> list[tuple[str, str, list[str]]]:
        """The label, the help and the cells of each row that the drawing's table fills."""
        words = help_tables()[self.key]
        return [
            (words[key]["label"], words[key]["help"], cells)
            for key, cells in self.cells_by_row(drawing).items()
        ]

    def cells_by_row(self, drawing: Drawing) -> dict[str, list[str]]:
        """The cells of each row that the drawing's table fills, by the row's key."""
        columns = drawing.table.values()
        return {
            key: [cells.get(key, "–") for cells in columns]
            for key in help_tables()[self.key]
            if any(key in cells for cells in columns)
        }

    def pinned_layers(self) -> tuple[Layer, ...]:
        compared = self.compares and self.scale is None
        return tuple(layer for layer in self.layers if compared and layer.kind in ("line", "dots"))

    def comparable(self, drawing: Drawing, pinned: Drawing | None) -> Drawing | None:
        """The pinned design's drawing, if it has the same quantities on its axes."""
        alike = pinned is not None and self.axis_labels(pinned) == self.axis_labels(drawing)
        return pinned if alike and self.pinned_layers() else None


WINDOW = Layer("g", "line", "g", "g")
COMPACT = Layer("compact", "line", "compact", "γ_L")
CANONICAL = Layer("canonical", "line", "canonical", "γ°")
#: γ° as a broad, pale stroke, for a curve that nearly equals it to be drawn on.
CANONICAL_BENEATH = replace(CANONICAL, width=6, opacity=0.6)
CUT = Layer("cut", "line", "cut", "cut γ°")
FLOOR = Layer("floor", "level", label="rounding floor", width=1, dash="dotted")
IMAGE = Layer("image", "image")

#: What a plot of the sampled system depends on, and what a plot of γ_L does.
SYSTEM = "family weights alpha beta K"
DUAL = f"{SYSTEM} L section"


def unless_rebuilt_with_L(settings: Settings) -> Collection[str]:
    """The idle settings of a plot that shows only the window chosen by `rebuild`."""
    uses_L = settings.alpha * settings.beta < 1 and settings.rebuild in ("compact", "cut")
    return () if uses_L else ("L", "section")
