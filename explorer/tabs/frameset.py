"""The controls of the Frame set tab."""

from collections.abc import Sequence
from typing import ClassVar

from explorer.results.frameset import scene as results
from explorer.session import Session
from explorer.specs.frameset import SPEC
from explorer.state.settings import Settings
from explorer.state.sound import changed
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Pick, button
from explorer.views.nodes import Node
from numerics import Lattice


class FrameSetTab(Tab):
    spec = SPEC
    columns = 2
    acts: ClassVar[dict[str, str]] = {
        "map": "alpha beta weights family axes best",
        "boxes": "alpha beta weights family",
        "shape": "weights family",
    }

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._axes = session.settings.axes
        self.live["map"].view.on_zoom(lambda view: session.zoom("frameset", view))

    def build_tools(self) -> Sequence[Control | Node]:
        return [Pick(self.session, "axes"), button("best", self._find_best)]

    def show(self, settings: Settings) -> None:
        super().show(settings)
        if settings.axes != self._axes:
            # A zoom means nothing on the other axes.
            self._axes = settings.axes
            self.reset_zoom()

    def _find_best(self) -> None:
        asked = self.session.settings

        def found(best: tuple[Lattice, str]) -> None:
            lattice, notice = best
            if self.session.settings.design == asked.design:
                steps = {"alpha": lattice.alpha, "beta": lattice.beta}
                self.session.go(changed(self.session.settings, steps), notice)

        self.session.errand(lambda: results.best_with_notice(asked), found)
