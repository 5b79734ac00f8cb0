"""The Sound tab's own controls."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from explorer.results.sound.duals import heard_dual
from explorer.results.sound.lab import SoundScene
from explorer.session import Session
from explorer.state.entry import EntryError, format_number
from explorer.state.families import FAMILIES
from explorer.state.settings import DUALS, Settings
from explorer.state.sound import (
    channels_for,
    file_step,
    read_samples,
    window_span,
    with_hop,
    with_length,
)
from explorer.views.controls.inputs import Dial, Field, Pick, options_html


class _Following(Field):
    """A field that shows the value in use where the settings leave it open."""

    scene: SoundScene | None = None

    def learn(self, scene: SoundScene, settings: Settings) -> None:
        before, self.scene = self._value(settings), scene
        # Showing an unchanged value would wipe out an entry that was refused or is half typed.
        if self._value(settings) != before:
            self.show(settings)

    def _sizes(self, settings: Settings) -> tuple[int, int]:
        """The hop and M in use, or 0 for one that is not known yet."""
        a, M = (self.scene.sampling.a, self.scene.sampling.M) if self.scene else (0, 0)
        return settings.hop or a, settings.M or M


class _InSamples(_Following):
    """A whole number of samples, which may be typed in milliseconds."""

    def _read(self, text: str) -> Fraction | int:
        return read_samples(text, self.session.lab.rate(self.session.settings))

    def _write(self, value: int) -> str:
        return str(value or "")


class Size(_InSamples):
    """The hop or M. Typing one fixes both, and 0 leaves both to the time scale again."""

    def _value(self, settings: Settings) -> int:
        return self._sizes(settings)[self.name == "M"]

    def _values(self, value: int) -> dict[str, Any]:
        settings = self.session.settings
        hop, M = self._sizes(settings)
        if value == 0:
            return {"hop": 0, "M": 0}
        if self.name == "hop" and hop and M:
            return with_hop(settings, value, hop, M)
        return {"hop": hop, "M": M, self.name: value}

    def _typed(self, text: str) -> None:
        before, hop = self.session.settings, self._sizes(self.session.settings)[0]
        super()._typed(text)
        after = self.session.settings
        if (
            hop
            and after.hop
            and not file_step(after)
            and after.alpha / after.hop != before.alpha / hop
        ):
            self.session.notify(
                f"The window could not keep its length in samples, since α stops at "
                f"{format_number(after.alpha)}. Undo brings it back."
            )


class WindowLength(_InSamples):
    """The samples from one end of the window to the other. It sets α."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "length")

    def _value(self, settings: Settings) -> int:
        return round((window_span(settings) or 0) * self._sizes(settings)[0] / settings.alpha)

    def _values(self, value: int) -> dict[str, Any]:
        settings = self.session.settings
        if not all(sizes := self._sizes(settings)):
            raise EntryError("The window's length depends on the hop and M. Type those first.")
        return with_length(settings, value, *sizes)


class Latency(Field):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "latency")

    def _read(self, text: str) -> Fraction | int:
        # A latency is a limit, so it is rounded down.
        return read_samples(text, self.session.lab.rate(self.session.settings), math.floor)


class SampleRate(Field):
    """The sample rate of the built-in sound. It is hidden while a file is in use."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "fs")

    def show(self, settings: Settings) -> None:
        super().show(settings)
        self.view.set(hidden=self.session.lab.upload is not None)


class TimeScale(_Following, Dial):
    """The milliseconds in one unit of x. Once a hop is set, it moves the hop and M together."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "scale")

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


class DualPick(Pick):
    """The duals that the family has. `latency` gives the latency that "By latency" starts at."""

    def __init__(self, session: Session, latency: Callable[[], int]) -> None:
        def also(dual: str) -> dict[str, int]:
            return {"latency": latency()} if dual == "latency" else {}

        super().__init__(session, "hear", also=also)

    def show(self, settings: Settings) -> None:
        lacking = "compact" if FAMILIES[settings.family].why_no_compact else None
        options = {key: label for key, label in DUALS.items() if key != lacking}
        self._select.set(html=options_html(options), value=heard_dual(settings))
