"""The Sound tab: a recording through a filter bank, and what each dual gives back."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import ClassVar

from explorer.results.redraw import Request
from explorer.results.scene import DECIBEL_RANGE, Scene, Span, Zoom
from explorer.results.sound.baselines import MAULER_MARTIN, SINE
from explorer.results.sound.duals import FINITE
from explorer.results.sound.grid import as_pinned
from explorer.results.sound.lab import SoundLab, SoundScene
from explorer.results.sound.latency import choice_at
from explorer.session import Session
from explorer.specs.plot import (
    CANONICAL,
    CANONICAL_BENEATH,
    COMPACT,
    CUT,
    FLOOR,
    IMAGE,
    WINDOW,
    ColourScale,
    Layer,
    Plot,
)
from explorer.state.families import FAMILIES
from explorer.state.settings import Settings
from explorer.state.sound import file_step, window_span
from explorer.tabs.base import Tab
from explorer.views.controls.inputs import Control, Dial, Field, Group, Pick, Toggle, button, fold
from explorer.views.controls.sound import DualPick, Latency, Size, TimeScale, WindowLength
from explorer.views.controls.upload import UploadStatus, upload_tools
from explorer.views.nodes import Node

_TIME = "time (s)"
_DUAL = "hear latency smooth knee L"
_SIZES = "hop M length"
_DESIGN = "alpha weights family beta scale"
_SOUND = "upload built_in column rate start duration"
_PLAY = "original noisy result residual"
_CHOSEN = Layer("chosen", "line", "chosen")
#: g and the dual that is heard, over a textbook pair.
_PAIR = (
    Layer("baseline", "line", "baseline", width=1.2, opacity=0.7),
    Layer("baseline_dual", "line", "baseline", width=1.2, opacity=0.7, dash="dashed"),
    WINDOW,
    COMPACT,
    CANONICAL,
    CUT,
    _CHOSEN,
)


class SoundTab(Tab):
    plots = (
        Plot("recording", _TIME, "sound", (Layer("signal", "line", width=0.8),), compares=False),
        Plot(
            "sonogram",
            _TIME,
            "frequency (Hz)",
            (
                IMAGE,
                Layer("box", "line", "mark", dash="dashed"),
                Layer("erased", "dots", "mark", size=2.5),
            ),
            scale=ColourScale("magma", -DECIBEL_RANGE, 0, "dB from the peak"),
        ),
        Plot(
            "taps",
            "time (ms)",
            "share of the peak",
            (Layer("latency", "band", label="latency", width=1), *_PAIR),
        ),
        Plot("bank", "", "", ()),
        Plot(
            "residual",
            _TIME,
            "error (dB)",
            (
                CANONICAL_BENEATH,
                replace(CUT, width=2.5),
                replace(COMPACT, width=1.2),
                _CHOSEN,
                FLOOR,
            ),
        ),
        Plot("response", "frequency (Hz)", "dB from the peak", _PAIR, log_x=True),
        Plot(
            "latency",
            "latency (ms)",
            "noise gain (dB)",
            (
                Layer("least", "line", "chosen", "quietest"),
                Layer("sine", "dots", "baseline", SINE, marker="triangle", size=13),
                Layer("mauler_martin", "dots", "baseline", MAULER_MARTIN, marker="x", size=12),
                Layer("canonical", "dots", "canonical", "γ°", marker="square", size=10),
                Layer("compact", "dots", "compact", "γ_L", size=7),
                Layer("chosen", "dots", "chosen", marker="diamond", size=12),
                Layer("heard", "dots", "neutral", "heard", size=19, fill=0),
            ),
            log_x=True,
        ),
    )
    strips: ClassVar[dict[str, str]] = {"residual": "recording"}
    acts: ClassVar[dict[str, str]] = {
        "sonogram": f"result edit box level {_PLAY} {_SIZES} {_DUAL} {_DESIGN} {_SOUND}",
        "residual": f"edit level box {_DUAL} {_PLAY} {_SIZES} {_DESIGN} {_SOUND}",
        "latency": f"latency {_DUAL} {_SIZES} {_PLAY} {_DESIGN}",
        "bank": f"{_SIZES} {_DUAL} {_DESIGN} edit level",
        "taps": f"{_DUAL} {_SIZES} {_DESIGN}",
        "response": f"{_DUAL} {_SIZES} {_DESIGN}",
    }
    first = ("sonogram", "bank")

    def __init__(self, session: Session) -> None:
        self._scene: SoundScene | None = None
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
        self.live["latency"].on_click(self._choose_latency)

    @staticmethod
    def scenes(request: Request) -> Iterator[Scene]:
        if request.pinned:
            yield request.lab.compute(as_pinned(request.settings), request.zoom, slot="pinned ")
        else:
            yield from request.lab.scenes(request.settings, request.zoom)

    def build_tools(self) -> Sequence[Control | Node]:
        session, (hop, M, length, scale) = self.session, self._from_scene
        clips = (button(clip, partial(self._play, clip), "play_arrow") for clip in _PLAY.split())
        return [
            Group(hop, M, length),
            DualPick(session, self._usable_latency),
            Latency(session),
            Toggle(session, "smooth"),
            Pick(session, "edit"),
            Dial(session, "level", (-80, 20, 1)),
            Field(session, "box"),
            Group(*clips),
            self._player,
            *upload_tools(session),
            fold(
                "more",
                Field(session, "start"),
                Field(session, "duration"),
                Field(session, "knee"),
                scale,
            ),
            UploadStatus(session),
        ]

    def idle_controls(self, settings: Settings) -> Collection[str]:
        is_finite = settings.hear in FINITE
        acting = {
            "length": window_span(settings) is not None,
            "scale": file_step(settings) is None,
            "L": settings.hear == "cut" or not FAMILIES[settings.family].why_no_compact,
            "latency": settings.hear == "latency",
            "smooth": is_finite,
            "knee": is_finite and settings.smooth == "yes",
            "noisy": settings.edit == "wiener",
            # A true dual of unedited coefficients leaves a residual that is silent.
            "residual": settings.edit != "none" or settings.hear == "cut",
            "level": settings.edit not in ("none", "erase"),
            "box": settings.edit == "erase",
        }
        return [name for name, acts in acting.items() if not acts]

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
        if self._scene and self._scene.drawings["sonogram"].x != scene.drawings["sonogram"].x:
            self.reset_zoom()
        self._scene = scene
        for control in self._from_scene:
            control.learn(scene)
        super().draw(scene, pinned)

    def _usable_latency(self) -> int:
        """The latency that is set if a dual keeps to it, else one that costs little noise gain."""
        asked, choice = self.session.settings.latency, self._scene and self._scene.latencies
        return choice.knee if choice and asked < choice.least else asked

    def _choose_latency(self, milliseconds: float, noise_gain: float) -> None:
        if (scene := self._scene) is not None:
            curve = scene.drawings["latency"], scene.latencies, scene.rate
            self.session.change(**choice_at(*curve, milliseconds, noise_gain))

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
