"""The controls of the Atoms tab."""

import math
from bisect import bisect_left
from collections.abc import Collection, Sequence
from typing import ClassVar

from explorer.results.scene import points
from explorer.results.signals import SMALL
from explorer.session import Session
from explorer.specs.atoms import SPEC
from explorer.state.motion import ATOM_COUNTS
from explorer.state.settings import Settings
from explorer.state.sliders import sliders
from explorer.tabs.base import Tab, idle_rebuild_controls
from explorer.views.controls.inputs import Control, Dial, Field, Pick, fold
from explorer.views.nodes import Node
from explorer.views.plots.card import Card

_DESIGN = "alpha beta family weights signal"


class _Count(Dial):
    """Its slider runs through `ATOM_COUNTS`, and ends on all the atoms."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "atoms")

    def show(self, settings: Settings) -> None:
        Field.show(self, settings)
        count, end = settings.atoms, len(ATOM_COUNTS)
        place = end if count is None else min(bisect_left(ATOM_COUNTS, count), end - 1)
        self.slider.stretch(sliders(settings)["atoms"])
        self.slider.set(value=str(place), aria_valuetext=self._write(count))

    def _slid(self, text: str) -> None:
        count = dict(enumerate(ATOM_COUNTS)).get(int(text))
        self.session.enter(lambda: {"atoms": count}, dragging=True)


class AtomsTab(Tab):
    spec = SPEC
    columns = 2
    acts: ClassVar[dict[str, str]] = {
        "dots": f"{_DESIGN} atoms pick",
        "atom": f"pick {_DESIGN}",
        "sum": f"atoms rebuild L {_DESIGN}",
        "progress": f"atoms rebuild L {_DESIGN}",
    }

    def build_cards(self) -> list[Card]:
        cards = super().build_cards()
        # assets/scripts/arrows.js sends the arrow keys here while this card is on screen.
        arrows = Node("div.arrows", on=self._step, hidden=True)
        next(card for card in cards if card.plot.key == "dots").children += (arrows,)
        return cards

    def build_tools(self) -> Sequence[Control | Node]:
        session = self.session
        return [_Count(session), Pick(session, "rebuild"), fold("more", Field(session, "pick"))]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        return idle_rebuild_controls(settings)

    def _step(self, steps: Sequence[int]) -> None:
        """Move the picked dot by so many steps in time and in frequency, within the signal."""
        settings = self.session.settings
        picked = self.scene.drawings["dots"].layers["picked"] if self.scene else points([0], [0])
        axes = zip(
            [*map(float, settings.pick)] or [picked["x"][0], picked["y"][0]],
            steps,
            (settings.alpha, settings.beta),
            SMALL,
            strict=True,
        )
        place = tuple(
            size * min(max(round(start / size) + int(step), 0), math.floor(end / size))
            for start, step, size, end in axes
        )
        self.session.enter(lambda: {"pick": place}, dragging=True)
