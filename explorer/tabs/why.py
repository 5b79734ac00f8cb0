"""The controls of the Why tab."""

from collections.abc import Collection, Sequence
from typing import ClassVar

from explorer.specs.why import SPEC
from explorer.state.settings import Settings
from explorer.tabs.base import Tab, idle_rebuild_controls
from explorer.views.controls.inputs import Control, Pick
from explorer.views.nodes import Node

_SYSTEM = "alpha beta weights family K"


class WhyTab(Tab):
    spec = SPEC
    acts: ClassVar[dict[str, str]] = {
        "overlap": _SYSTEM,
        "partition": f"rebuild L {_SYSTEM}",
        "pair": f"rebuild L {_SYSTEM}",
        "biorthogonal": f"rebuild L {_SYSTEM}",
        "weakest": _SYSTEM,
        "spreads": f"weights rebuild L {_SYSTEM}",
    }

    def build_tools(self) -> Sequence[Control | Node]:
        return [Pick(self.session, "rebuild")]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        return idle_rebuild_controls(settings)
