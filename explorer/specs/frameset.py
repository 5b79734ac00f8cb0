"""The Frame set tab: a map of B/A and of what is proved, over the plane of lattices."""

from collections.abc import Iterator

from explorer.results.frameset import scene as results
from explorer.results.frameset.cells import DECADES
from explorer.results.frameset.plane import Plane
from explorer.results.redraw import Request
from explorer.results.scene import Scene
from explorer.specs.plot import IMAGE, WINDOW, ColourScale, Layer, Plot
from explorer.specs.tab import Changes, TabSpec

_TOOLTIP = (("at", "at"), ("B/A", "ratio"), ("status", "status"))
_MAP = Plot(
    "map",
    "frequency step β",
    "αβ = 1/redundancy",
    (
        Layer("cells", "cells"),
        Layer("frame", "patches", "ink", "proved frame", 1, outline="ink", fill=0, hatch="."),
        Layer("frame_lines", "paths", "ink", width=2),
        Layer("no_frame", "patches", label="proved no frame", fill=1),
        Layer("found", "paths", "mark", "estimated slit", 2.5),
        Layer("found_alone", "dots", "hole", "estimated hole", size=9, fill=0),
        Layer("slits", "paths", "hole", "proved slit", 2.5),
        Layer("slits_alone", "dots", "hole"),
        # Unseen. One layer for the pointer keeps two tooltips from lying on each other.
        Layer("targets", "cells", fill=0, hover=_TOOLTIP),
        Layer("pin", "dots", label="pinned", marker="diamond", size=14, outline="mark"),
        Layer(
            "current", "dots", "compact", "this lattice", marker="diamond", size=20, outline="mark"
        ),
    ),
    scale=ColourScale("viridis_r", 0, DECADES, "B/A, estimated", ("1", "1e5", "≥ 1e10")),
    depends="family weights alpha beta axes",
)

_BOXES = Plot(
    "boxes",
    "time x ÷ (α/p)",
    "frequency ω × qα",
    (
        IMAGE,
        Layer("clear", "cells", "neutral", "box with σ > 0", 0.8, outline="neutral", fill=0),
        Layer("open", "cells", "hole", "box not cleared", 1.2, outline="hole", fill=0),
        Layer("weakest", "dots", "compact", "least σ found", width=3, size=14, fill=0),
    ),
    scale=ColourScale("viridis", 0, 1, "σ ÷ largest shown"),
    depends="family weights alpha beta",
)

_PLOTS = (
    _MAP,
    _BOXES,
    Plot("shape", "time x", "g(x)", (WINDOW,), compares=False, depends="family weights"),
)


def _scenes(request: Request) -> Iterator[Scene]:
    # The pinned lattice is a mark on the live map, and needs no map of its own.
    return iter(()) if request.pinned else results.compute(request.settings, request.zoom)


def _choose_lattice(request: Request, scene: Scene, x: float, y: float) -> Changes:
    plane = Plane.of(request.settings, request.zoom)
    lattice = results.lattice_at(scene.drawings["map"], plane, x, y, request.settings.window())
    return {"alpha": lattice.alpha, "beta": lattice.beta} if lattice else {}


SPEC = TabSpec(
    _PLOTS,
    _scenes,
    # The map's finding gives the outcome of the check.
    warns_on_line=False,
    clicks={"map": _choose_lattice},
)
