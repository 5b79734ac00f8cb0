"""The controls of the Tune tab."""

from collections.abc import Collection, Sequence
from typing import ClassVar

from explorer.results.scene import Scene
from explorer.results.tune.choices import idle_settings
from explorer.results.tune.scene import TuneScene
from explorer.session import Session
from explorer.specs.tune import SPEC
from explorer.state.settings import Settings
from explorer.state.sound import window_span
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Field, Group, Toggle, fold
from explorer.views.controls.sound import DualPick, Latency, SampleRate, Size, WindowLength
from explorer.views.controls.tune import AimPick, AxisPicks, Improve
from explorer.views.nodes import Node

_FIRST = "aim improve weights alpha beta limits along"
_REST = "free hold family L hop M fs length hear latency smooth knee K tolerance"


class TuneTab(Tab):
    spec = SPEC
    columns = 2
    areas: ClassVar[dict[str, str]] = {"landscape": "span 2 / auto"}
    acts: ClassVar[dict[str, str]] = {
        "along": f"{_FIRST} {_REST}",
        **dict.fromkeys(("landscape", "tradeoff"), f"{_FIRST} across {_REST}"),
    }

    def __init__(self, session: Session) -> None:
        self._sizes = Size(session, "hop"), Size(session, "M"), WindowLength(session)
        self._axes, self._improve = AxisPicks(session), Improve(session)
        super().__init__(session)
        self.live["landscape"].view.on_zoom(lambda view: session.zoom("tune", view))

    def build_tools(self) -> Sequence[Control | Node]:
        session = self.session
        return [
            AimPick(session),
            Field(session, "limits"),
            self._axes,
            self._improve,
            self._improve.ticks,
            Node("div.line-break", data_control="hop"),
            Group(*self._sizes, SampleRate(session)),
            DualPick(session, self._first_latency),
            Latency(session),
            Toggle(session, "smooth"),
            fold("more", Field(session, "knee"), Field(session, "tolerance")),
        ]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        has_length = settings.tunes_bank and window_span(settings) is not None
        # These two also act on the design's readouts in the sidebar.
        in_sidebar = set() if settings.tunes_bank else {"L", "tolerance"}
        return (*idle_settings(settings) - in_sidebar, *("length",) * (not has_length))

    def show(self, settings: Settings) -> None:
        before = self._axes.names
        super().show(settings)
        if before and self._axes.names != before:
            # A zoom means nothing on other axes.
            self.reset_zoom()

    def draw(self, scene: Scene, pinned: Scene | None) -> None:
        if isinstance(scene, TuneScene) and scene.bank:
            for control in self._sizes:
                control.learn(scene.bank, self.state.settings)
        super().draw(scene, pinned)

    def close(self) -> None:
        self._improve.stop()

    def _first_latency(self) -> int:
        """Where no latency has been typed, that of the textbook pair."""
        bank = self.scene.bank if isinstance(self.scene, TuneScene) else None
        return self.session.settings.latency or (bank.sampling.M - 1 if bank else 0)
