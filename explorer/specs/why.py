"""The Why tab: the sums and inner products that make a window a dual."""

from dataclasses import replace

from explorer.results.why import scene as results
from explorer.specs.plot import (
    CANONICAL,
    COMPACT,
    CUT,
    DUAL,
    IMAGE,
    SYSTEM,
    WINDOW,
    ColourScale,
    Layer,
    Plot,
    unless_rebuilt_with_L,
)
from explorer.specs.tab import TabSpec

_TIME, _FREQUENCY = "time x", "frequency (cycles/x)"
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


_PAIR = f"{DUAL} rebuild"

_PLOTS = (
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
        depends=SYSTEM,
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
        depends=_PAIR,
        idle=unless_rebuilt_with_L,
    ),
    Plot("pair", _TIME, "value", (WINDOW, *_GAMMAS), depends=_PAIR, idle=unless_rebuilt_with_L),
    Plot(
        "biorthogonal",
        "k (a shift of k/β in time)",
        "l (l/α in frequency)",
        (*_DOTS, Layer("zero", "dots", label="0 to rounding", width=1, marker="x", size=5)),
        compares=False,
        depends=_PAIR,
        idle=unless_rebuilt_with_L,
    ),
    Plot(
        "weakest",
        _TIME,
        _FREQUENCY,
        (IMAGE, Layer("lattice", "dots", "mark", "atoms", 1, size=6, outline="ink")),
        scale=ColourScale("magma", 0, 1, "size ÷ largest"),
        depends=SYSTEM,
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
        depends=_PAIR,
        idle=unless_rebuilt_with_L,
    ),
)


SPEC = TabSpec(
    _PLOTS,
    lambda request: iter([results.compute(request.settings)]),
    first=("overlap", "partition"),
)
