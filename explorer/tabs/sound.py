"""The controls of the Sound tab."""

import math
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import partial
from typing import ClassVar

from explorer.results.scene import Scene, Span, Zoom
from explorer.results.sound.lab import SoundLab, SoundScene
from explorer.session import Session
from explorer.specs.sound import SPEC, idle_settings
from explorer.state.settings import Settings
from explorer.state.sound import window_span
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Dial, Field, Group, Pick, Toggle, button, fold
from explorer.views.controls.sound import (
    DualPick,
    Latency,
    SampleRate,
    Size,
    TimeScale,
    WindowLength,
)
from explorer.views.controls.upload import UploadStatus, upload_tools
from explorer.views.nodes import Node

_DUAL = "hear latency smooth knee L"
_SIZES = "hop M length fs"
_DESIGN = "alpha weights family beta scale"
_SOUND = "upload built_in column rate start duration"
_PLAY = "original noisy result residual"


class SoundTab(Tab):
    spec = SPEC
    acts: ClassVar[dict[str, str]] = {
        "sonogram": f"result edit box level {_PLAY} {_SIZES} {_DUAL} {_DESIGN} {_SOUND}",
        "residual": f"edit level box {_DUAL} {_PLAY} {_SIZES} {_DESIGN} {_SOUND}",
        "latency": f"latency {_DUAL} {_SIZES} {_PLAY} {_DESIGN}",
        "bank": f"{_SIZES} {_DUAL} {_DESIGN} edit level",
        "taps": f"{_DUAL} {_SIZES} {_DESIGN}",
        "response": f"{_DUAL} {_SIZES} {_DESIGN}",
    }

    def __init__(self, session: Session) -> None:
        self._from_scene = (
            Size(session, "hop"),
            Size(session, "M"),
            WindowLength(session),
            TimeScale(session),
        )
        self._player = Node("audio", controls="")
        self._playing: tuple[Settings, SoundLab] | None = None
        super().__init__(session)
        sonogram, residual, recording = (
            self.live[k] for k in ("sonogram", "residual", "recording")
        )
        sonogram.figure.x_range = residual.figure.x_range
        sonogram.view.on_zoom(lambda view: session.zoom("sound", view))
        # Resetting a linked plot reports the old ranges as if they were a zoom.
        for plot in (residual, recording):
            plot.view.on_reset(lambda: session.zoom("sound", None))
        sonogram.on_box(self._erase)

    def build_tools(self) -> Sequence[Control | Node]:
        session, (hop, M, length, scale) = self.session, self._from_scene
        upload, *of_file = upload_tools(session)
        clips = (button(clip, partial(self._play, clip), "play_arrow") for clip in _PLAY.split())
        return [
            Group(hop, M, length, SampleRate(session)),
            DualPick(session, self._first_latency),
            Latency(session),
            Toggle(session, "smooth"),
            Pick(session, "edit"),
            Dial(session, "level"),
            Field(session, "box"),
            Group(*clips),
            self._player,
            *of_file,
            fold(
                "own_sound",
                upload,
                Field(session, "start"),
                Field(session, "duration"),
                Field(session, "knee"),
                scale,
            ),
            UploadStatus(session),
        ]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        acting = {
            "length": window_span(settings) is not None,
            "noisy": settings.edit == "wiener",
            # A true dual of unedited coefficients leaves a residual that is silent.
            "residual": settings.edit != "none" or settings.hear == "cut",
        }
        return [*idle_settings(settings), *(name for name, acts in acting.items() if not acts)]

    def show(self, settings: Settings) -> None:
        super().show(settings)
        self.live["sonogram"].draws_boxes(settings.edit == "erase")
        # Hide a clip that was made with other settings than those of the plots.
        if self._playing != (settings, self.session.lab):
            self._playing = None
            self._player.set(hidden=True)

    def draw(self, scene: Scene, pinned: Scene | None) -> None:
        assert isinstance(scene, SoundScene)
        # A zoom into another excerpt could show nothing at all.
        if self.scene and self.scene.drawings["sonogram"].x != scene.drawings["sonogram"].x:
            self.reset_zoom()
        for control in self._from_scene:
            control.learn(scene, self.state.settings)
        super().draw(scene, pinned)

    def _first_latency(self) -> int:
        return self.changes_with("hear", "latency").get("latency", self.session.settings.latency)

    def _erase(self, drawn: Zoom) -> None:
        self.session.change(box=tuple(edge for span in drawn for edge in _rounded(span)))

    def _play(self, clip: str) -> None:
        asked = settings, lab = self.session.settings, self.session.lab

        def play(wav: bytes) -> None:
            if asked == (self.session.settings, self.session.lab):
                self._playing = asked
                self._player.set(hidden=False, aria_label=clip)
                self.pane.play(self._player, wav)

        self.session.errand(
            lambda: lab.wav(settings, clip, to_play=True), play, doing="Making the sound"
        )


def _rounded(span: Span) -> tuple[Fraction, Fraction]:
    """The span widened to about three significant digits of its width, for a short link."""
    unit = Fraction(10) ** max(math.floor(math.log10(span[1] - span[0])) - 2, -12)
    low = max(math.floor(span[0] / unit), 0)
    return low * unit, max(math.ceil(span[1] / unit), low + 1) * unit
