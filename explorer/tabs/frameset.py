"""The Frame set tab: a map of B/A and of what is proved, over the plane of lattices."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from explorer.results.frameset import scene as results
from explorer.results.frameset.cells import DECADES
from explorer.results.frameset.plane import Plane
from explorer.results.readouts import short
from explorer.results.redraw import Request
from explorer.results.scene import Drawing, Scene
from explorer.session import Session
from explorer.specs.plot import WINDOW, ColourScale, Layer, Plot
from explorer.state.settings import Settings
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Pick, button
from explorer.views.nodes import Node
from numerics import Lattice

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
)


class FrameSetTab(Tab):
    plots = (_MAP, Plot("shape", "time x", "g(x)", (WINDOW,), compares=False))
    columns = 2
    acts: ClassVar[dict[str, str]] = {
        "map": "alpha beta weights family axes best",
        "shape": "weights family",
    }
    # The map's finding gives the estimate.
    warns_on_line = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._drawing, self._axes = Drawing(), session.settings.axes
        self.live["map"].on_click(self._clicked)
        self.live["map"].view.on_zoom(lambda view: session.zoom("frameset", view))

    @staticmethod
    def scenes(request: Request) -> Iterator[Scene]:
        # The pinned lattice is a mark on the live map, and needs no map of its own.
        return iter(()) if request.pinned else results.compute(request.settings, request.zoom)

    def build_tools(self) -> Sequence[Control | Node]:
        return [Pick(self.session, "axes"), button("best", self._find_best)]

    def show(self, settings: Settings) -> None:
        super().show(settings)
        if settings.axes != self._axes:
            # A zoom means nothing on the other axes.
            self._axes = settings.axes
            self.reset_zoom()

    def draw(self, scene: Scene, pinned: Scene | None) -> None:
        self._drawing = scene.drawings["map"]
        super().draw(scene, pinned)

    def _clicked(self, x: float, y: float) -> None:
        request = self.session.request()
        plane = Plane.of(request.settings, request.zoom)
        if lattice := results.lattice_at(self._drawing, plane, x, y, request.settings.window()):
            self.session.change(alpha=lattice.alpha, beta=lattice.beta)

    def _find_best(self) -> None:
        asked = self.session.settings

        def found(lattice: Lattice) -> None:
            if self.session.settings.design == asked.design:
                moved = replace(self.session.settings, alpha=lattice.alpha, beta=lattice.beta)
                notice = (
                    f"At αβ = {short(lattice.density)} the estimated B/A is least near {lattice}."
                )
                self.session.go(moved, notice)

        self.session.errand(lambda: results.best_lattice(asked), found)
