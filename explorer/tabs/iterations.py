"""The controls of the Iterations tab."""

from collections.abc import Collection, Sequence
from typing import ClassVar

from explorer.specs.iterations import SPEC, unless_current
from explorer.state.settings import Settings
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Dial, Pick, fold
from explorer.views.nodes import Node

_SYSTEM = "alpha beta weights family K"


class IterationsTab(Tab):
    spec = SPEC
    columns = 2
    areas: ClassVar[dict[str, str]] = {"errors": "span 2 / auto"}
    acts: ClassVar[dict[str, str]] = {
        "errors": f"step method steps relax source {_SYSTEM}",
        "subject": f"source {_SYSTEM}",
        "iterate": f"step method steps relax source {_SYSTEM}",
    }

    def build_tools(self) -> Sequence[Control | Node]:
        return [
            Pick(self.session, "source"),
            Pick(self.session, "method"),
            Dial(self.session, "step"),
            Dial(self.session, "relax"),
            fold("more", Dial(self.session, "steps")),
        ]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        return unless_current(settings)
