"""The Sound tab's own controls."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from explorer.results.sound.duals import heard_dual
from explorer.results.sound.lab import SoundScene
from explorer.session import Session
from explorer.state.families import FAMILIES
from explorer.state.settings import DUALS, Settings
from explorer.state.sound import channels_for
from explorer.views.controls.inputs import Control, Dial, Field, labelled, options_html
from explorer.views.sheet import Node


class _Following(Field):
    """Where the settings leave its value open, it shows the one that the plots were made with."""

    scene: SoundScene | None = None

    def learn(self, scene: SoundScene) -> None:
        before = self._value(self.session.settings)
        self.scene = scene
        # Otherwise a refused entry, or one half typed, stays in the field.
        if self._value(self.session.settings) != before:
            self.show(self.session.settings)


class Size(_Following):
    """The hop or M. Typing one fixes both, and 0 leaves both to the time scale again."""

    def _sizes(self, settings: Settings) -> dict[str, int]:
        a, M = (self.scene.sampling.a, self.scene.sampling.M) if self.scene else (0, 0)
        return {"hop": settings.hop or a, "M": settings.M or M}

    def _value(self, settings: Settings) -> int:
        return self._sizes(settings)[self.name]

    def _write(self, value: int) -> str:
        return str(value or "")

    def _values(self, value: int) -> dict[str, Any]:
        if value == 0:
            return {"hop": 0, "M": 0}
        return self._sizes(self.session.settings) | {self.name: value}


class TimeScale(_Following, Dial):
    """It follows a hop that is set, and then moves the hop and M in whole samples."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "scale", (1, 100, 0.5))

    def _value(self, settings: Settings) -> Fraction:
        if self.scene is None or not (settings.hop or settings.M):
            return settings.scale
        hop = settings.hop or self.scene.sampling.a
        return Fraction(f"{float(1000 * hop / (settings.alpha * self.scene.rate)):.4g}")

    def _values(self, value: Fraction) -> dict[str, Any]:
        settings = self.session.settings
        if not (settings.hop or settings.M):
            return {"scale": value}
        hop = max(round(settings.alpha * value * self.session.lab.rate(settings) / 1000), 1)
        return {"scale": value, "hop": hop, "M": channels_for(hop, settings)}


class DualPick(Control):
    """The duals that the family has. `latency` gives the one to start the dual by latency at."""

    def __init__(self, session: Session, latency: Callable[[], int]) -> None:
        super().__init__(session)

        def chosen(dual: str) -> None:
            session.change(hear=dual, **({"latency": latency()} if dual == "latency" else {}))

        self._select = Node("select", on=chosen)
        self.view = labelled("hear", self._select)

    def show(self, settings: Settings) -> None:
        lacking = "compact" if FAMILIES[settings.family].why_no_compact else None
        options = {key: label for key, label in DUALS.items() if key != lacking}
        self._select.set(html=options_html(options), value=heard_dual(settings))
