"""The Why tab: the sums and inner products that make a window a dual."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from explorer.results.redraw import Request
from explorer.results.scene import Scene
from explorer.results.why import scene as results
from explorer.specs.plot import (
    CANONICAL,
    COMPACT,
    CUT,
    IMAGE,
    WINDOW,
    ColourScale,
    Layer,
    Plot,
)
from explorer.state.settings import Settings
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Pick
from explorer.views.nodes import Node

_TIME, _FREQUENCY = "time x", "frequency (cycles/x)"
_SYSTEM = "alpha beta weights family K"
#: One layer for each choice of γ, so that each keeps its colour.
_GAMMAS = (Layer("window", "line", "g", "γ = g, scaled", dash="dashed"), CUT, COMPACT, CANONICAL)
_SUMS = tuple(
    replace(layer, label=f"sum with {layer.label.removeprefix('γ = ')}", width=3.5, dash="solid")
    for layer in _GAMMAS
)
_DOTS = tuple(
    Layer(layer.key, "dots", layer.colour, "not 0", size=24, sized=True, hover=(("size", "size"),))
    for layer in _GAMMAS
)


class WhyTab(Tab):
    plots = (
        Plot(
            "overlap",
            _TIME,
            "g²/β",
            (
                Layer("copies", "paths", "g", width=1, opacity=0.45),
                Layer("copy", "line", "g", "g²/β", 1.5),
                Layer("sum", "line", "difference", "sum", 3.5),
                Layer("A", "level", label="A", width=1.5, dash="dashed"),
                Layer("B", "level", label="B", width=1.5, dash="dotted"),
            ),
        ),
        Plot(
            "partition",
            _TIME,
            "γg/β",
            (
                Layer("one", "level", width=1, dash="dotted"),
                Layer("copies", "paths", width=1, opacity=0.5),
                Layer("copy", "line", label="γg/β", width=1.5),
                *_SUMS,
                Layer("others", "paths", "tight", "sums for k ≠ 0", dash="dashed"),
            ),
        ),
        Plot("pair", _TIME, "value", (WINDOW, *_GAMMAS)),
        Plot(
            "biorthogonal",
            "k (a shift of k/β in time)",
            "l (l/α in frequency)",
            (*_DOTS, Layer("zero", "dots", label="0 to rounding", width=1, marker="x", size=5)),
            compares=False,
        ),
        Plot(
            "weakest",
            _TIME,
            _FREQUENCY,
            (IMAGE, Layer("lattice", "dots", "mark", "atoms", 1, size=6, outline="ink")),
            scale=ColourScale("magma", 0, 1, "size ÷ largest"),
        ),
        Plot(
            "spreads",
            "spread in time",
            "spread in frequency",
            (
                Layer("cell", "line", label="a cell, α × β", width=1, dash="dashed"),
                WINDOW,
                CUT,
                COMPACT,
                CANONICAL,
            ),
        ),
    )
    acts: ClassVar[dict[str, str]] = {
        "overlap": _SYSTEM,
        "partition": f"rebuild L {_SYSTEM}",
        "pair": f"rebuild L {_SYSTEM}",
        "biorthogonal": f"rebuild L {_SYSTEM}",
        "weakest": _SYSTEM,
        "spreads": f"weights rebuild L {_SYSTEM}",
    }
    first = ("overlap", "partition")

    @staticmethod
    def scenes(request: Request) -> Iterator[Scene]:
        yield results.compute(request.settings)

    def build_tools(self) -> Sequence[Control | Node]:
        return [Pick(self.session, "rebuild")]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        density = settings.alpha * settings.beta
        is_L_idle = density >= 1 or settings.rebuild not in ("compact", "cut")
        return ("L",) * is_L_idle + ("rebuild",) * (density > 1)
