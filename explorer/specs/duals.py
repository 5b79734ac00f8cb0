"""The Duals tab: the window, its duals, and what they reconstruct."""

from dataclasses import replace

from explorer.results.duals import scene as results
from explorer.results.duals.spectrogram import DEPTH
from explorer.results.redraw import Request
from explorer.results.scene import Scene
from explorer.specs.plot import (
    CANONICAL,
    CANONICAL_BENEATH,
    COMPACT,
    CUT,
    DUAL,
    FLOOR,
    IMAGE,
    SYSTEM,
    WINDOW,
    ColourScale,
    Layer,
    Plot,
)
from explorer.specs.tab import Changes, TabSpec
from explorer.state.settings import PAGE_MAX_L

SUPPORT = Layer("support", "band", "compact", "support of γ_L", width=1)
#: Arrows at the edges that the support runs past.
BEYOND = Layer("beyond", "paths", "compact", width=1.5)
_TIME = "time x"

_PLOTS = (
    Plot(
        "window",
        _TIME,
        "g(x)",
        (WINDOW,),
        depends="family weights axis alpha beta K",
        idle=lambda settings: () if settings.axis == "period" else ("alpha", "beta", "K"),
    ),
    Plot(
        "duals",
        _TIME,
        "γ(x)",
        (
            SUPPORT,
            BEYOND,
            WINDOW,
            CANONICAL_BENEATH,
            COMPACT,
            Layer("tight", "line", "tight", "tight window"),
        ),
        depends=f"{DUAL} tight show_g axis",
    ),
    Plot(
        "difference",
        _TIME,
        "size of the difference",
        (
            SUPPORT,
            BEYOND,
            FLOOR,
            Layer("difference", "line", "difference", "|γ_L − γ°|", 1.2),
        ),
        log_y=True,
        depends=f"{DUAL} axis",
    ),
    Plot(
        "decay",
        "L",
        "distance from γ°",
        (
            FLOOR,
            Layer("periodic", "dots", "difference", "in ℂ^K", width=0.5, size=5),
            Layer("huge", "dots", label="no dual", marker="x", size=8),
            Layer("line", "line", "difference", "in L²(ℝ)", width=1),
            Layer("fit", "line", label="fit", width=1.5, dash="dashed"),
            Layer("predicted", "line", "predicted", "predicted slope", dash="dashed"),
            Layer("cut", "dots", "cut", "cut γ°", width=0.5),
            Layer("hidden", "dots", "cut", "under rounding", marker="x"),
            Layer("exact", "dots", "compact", "γ_L", width=0.5, marker="square", size=7),
            Layer("current", "dots", "compact", "this L", marker="diamond", size=14),
        ),
        log_y=True,
        depends=DUAL,
    ),
    Plot(
        "spectrogram",
        _TIME,
        "frequency (cycles/x)",
        (IMAGE, Layer("lattice", "dots", "mark", width=0.5, size=3, opacity=0.6, outline="ink")),
        scale=ColourScale("magma", -DEPTH, 0, "dB from the peak"),
        depends=f"{SYSTEM} signal mosaic",
    ),
    Plot(
        "signal",
        _TIME,
        "signal",
        (Layer("signal", "line", width=0.8),),
        compares=False,
        depends=f"{SYSTEM} signal",
    ),
    Plot(
        "error",
        _TIME,
        "size of the error",
        (FLOOR, *(replace(layer, width=1) for layer in (CUT, CANONICAL, COMPACT))),
        log_y=True,
        depends=f"{DUAL} signal show_cut",
    ),
)


def _choose_L(request: Request, scene: Scene, x: float, y: float) -> Changes:
    return {"L": min(max(round(x), 0), PAGE_MAX_L)}


SPEC = TabSpec(
    _PLOTS,
    lambda request: results.compute(request.settings),
    strips={"error": "signal"},
    first=("duals", "error"),
    clicks={"decay": _choose_L},
)
