"""The controls of the Inside tab."""

from collections.abc import Collection, Sequence
from typing import ClassVar

from explorer.specs.inside import SPEC
from explorer.state.families import FAMILIES
from explorer.state.settings import Settings
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Dial
from explorer.views.nodes import Node

_SECTION = "alpha beta weights family K"
_SECTION_PLOTS = frozenset({"pregramian", "row", "singular"})


class InsideTab(Tab):
    spec = SPEC
    acts: ClassVar[dict[str, str]] = {
        "pregramian": f"x L {_SECTION}",
        "row": f"x L {_SECTION}",
        "singular": f"x L {_SECTION}",
        "modulus": "alpha weights family beta K",
        "phase": "alpha weights family",
        "spectra": f"L {_SECTION}",
    }

    def build_tools(self) -> Sequence[Control | Node]:
        return [Dial(self.session, "x")]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        if len(self.idle_plots(settings)) == len(_SECTION_PLOTS):
            return "L", "x"
        return ("L",) if FAMILIES[settings.family].why_no_compact else ()

    def idle_plots(self, settings: Settings) -> Collection[str]:
        """At the critical density there is no section, and the Zak transform is what decides."""
        return _SECTION_PLOTS - {settings.focus} if settings.alpha * settings.beta == 1 else ()
