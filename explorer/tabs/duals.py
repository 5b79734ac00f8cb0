"""The controls of the Duals tab."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import ClassVar

from explorer.results.duals import scene as results
from explorer.session import Session
from explorer.specs.duals import SPEC
from explorer.state.families import FAMILIES
from explorer.state.settings import Settings
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Field, Group, Toggle, button, fold
from explorer.views.controls.own_window import Handles
from explorer.views.nodes import Node
from explorer.views.plots.card import Card

_SYSTEM = "alpha beta weights family K"


class DualsTab(Tab):
    spec = SPEC
    acts: ClassVar[dict[str, str]] = {
        "window": "weights family axis",
        "duals": f"L {_SYSTEM} tight show_g section axis",
        "difference": f"L {_SYSTEM} section axis",
        "decay": f"L {_SYSTEM} section tolerance search",
        "spectrogram": f"signal {_SYSTEM} mosaic",
        "error": f"L signal {_SYSTEM} show_cut section",
    }

    def __init__(self, session: Session) -> None:
        self._handles = Handles(session, "window")
        super().__init__(session)

    def build_cards(self) -> list[Card]:
        cards = super().build_cards()
        next(card for card in cards if card.plot.key == "window").children += (self._handles.view,)
        return cards

    def show(self, settings: Settings) -> None:
        super().show(settings)
        self._handles.show(settings)

    def build_tools(self) -> Sequence[Control | Node]:
        switches = (
            Toggle(self.session, name)
            for name in ("show_g", "show_cut", "mosaic", "axis", "section")
        )
        search = Group(Field(self.session, "tolerance"), button("search", self._search))
        return [Toggle(self.session, "tight"), fold("more", *switches, search)]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        return ("section",) if len(FAMILIES[settings.family].window.sections) == 1 else ()

    def _search(self) -> None:
        asked = self.session.settings

        def found(result: tuple[int, str]) -> None:
            L, notice = result
            if self.session.settings.design == asked.design:
                self.session.go(replace(self.session.settings, L=L), notice)

        self.session.errand(lambda: results.search(asked), found, doing="Searching for L")
