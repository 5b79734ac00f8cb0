"""The Duals tab: the window, its duals, and what they reconstruct."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from explorer.results.duals import scene as results
from explorer.results.redraw import Request
from explorer.results.scene import DECIBEL_RANGE, Scene
from explorer.session import Session
from explorer.specs.plot import (
    CANONICAL,
    CANONICAL_BENEATH,
    COMPACT,
    CUT,
    FLOOR,
    IMAGE,
    WINDOW,
    ColourScale,
    Layer,
    Plot,
)
from explorer.state.families import FAMILIES
from explorer.state.settings import PAGE_MAX_L, Settings
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Field, Group, Toggle, button, fold
from explorer.views.controls.own_window import Handles
from explorer.views.nodes import Node
from explorer.views.plots.card import Card

SUPPORT = Layer("support", "band", "compact", "support of γ_L", width=1)
#: Arrows at the edges that the support runs past.
BEYOND = Layer("beyond", "paths", "compact", width=1.5)
_TIME = "time x"
_SYSTEM = "alpha beta weights family K"


class DualsTab(Tab):
    plots = (
        Plot("window", _TIME, "g(x)", (WINDOW,)),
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
        ),
        Plot(
            "spectrogram",
            _TIME,
            "frequency (cycles/x)",
            (IMAGE,),
            scale=ColourScale("magma", -DECIBEL_RANGE, 0, "dB from the peak"),
        ),
        Plot("signal", _TIME, "signal", (Layer("signal", "line", width=0.8),), compares=False),
        Plot(
            "error",
            _TIME,
            "size of the error",
            (FLOOR, *(replace(layer, width=1) for layer in (CUT, CANONICAL, COMPACT))),
            log_y=True,
        ),
    )
    strips: ClassVar[dict[str, str]] = {"error": "signal"}
    acts: ClassVar[dict[str, str]] = {
        "window": "weights family axis",
        "duals": f"L {_SYSTEM} tight show_g section axis",
        "difference": f"L {_SYSTEM} section axis",
        "decay": f"L {_SYSTEM} section tolerance search",
        "spectrogram": f"signal {_SYSTEM}",
        "error": f"L signal {_SYSTEM} show_cut section",
    }
    first = ("duals", "error")

    def __init__(self, session: Session) -> None:
        self._handles = Handles(session, "window")
        super().__init__(session)
        self.live["decay"].on_click(self._clicked)

    def build_cards(self) -> list[Card]:
        cards = super().build_cards()
        next(card for card in cards if card.plot.key == "window").children += (self._handles.view,)
        return cards

    def show(self, settings: Settings) -> None:
        super().show(settings)
        self._handles.show(settings)

    @staticmethod
    def scenes(request: Request) -> Iterator[Scene]:
        return results.compute(request.settings)

    def build_tools(self) -> Sequence[Control | Node]:
        switches = (
            Toggle(self.session, name) for name in ("show_g", "show_cut", "axis", "section")
        )
        search = Group(Field(self.session, "tolerance"), button("search", self._search))
        return [Toggle(self.session, "tight"), fold("more", *switches, search)]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        return ("section",) if len(FAMILIES[settings.family].window.sections) == 1 else ()

    def _clicked(self, x: float, y: float) -> None:
        self.session.change(L=min(max(round(x), 0), PAGE_MAX_L))

    def _search(self) -> None:
        asked = self.session.settings

        def found(result: tuple[int, str]) -> None:
            L, notice = result
            if self.session.settings.design == asked.design:
                self.session.go(replace(self.session.settings, L=L), notice)

        self.session.errand(lambda: results.search(asked), found, doing="Searching for L")
