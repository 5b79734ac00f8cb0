"""The Sound tab: a recording, its spectrogram, and what each dual gives back."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import ClassVar

import panel as pn

from explorer.audio import MAX_BYTES
from explorer.plots import CANONICAL, COMPACT, CUT, FLOOR, IMAGE, ColourScale, Layer, Plot
from explorer.results.scene import DECIBEL_RANGE, Scene
from explorer.results.sound import SoundLab, open_sound
from explorer.session import Request, Session
from explorer.state.settings import Settings
from explorer.tabs.base import Tab
from explorer.views.controls import Control, Dial, Field, Pick, button, dropdown
from explorer.views.file_button import FileButton
from explorer.views.markup import html_pane

_TIME = "time (s)"


class _Column(Control):
    """The choice among a table's columns, shown only where there is one to make."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.view = self._select = dropdown("column", {"1": 1}, width=170)
        self._on_input(self._select, lambda column: session.change(column=column))

    def _show(self, settings: Settings) -> None:
        upload = self.session.lab.upload
        names = upload.columns if upload else ()
        self._select.visible = len(names) > 1
        if len(names) > 1:
            # The widget reads ":material/…:" as an icon, so a label keeps no plain colon.
            options = {f"{i}. {name.replace(':', '꞉')}": i for i, name in enumerate(names, 1)}
            self._select.param.update(options=options, value=min(settings.column, len(names)))


class SoundTab(Tab):
    plots = (
        Plot("recording", _TIME, "sound", (Layer("signal", "line", width=0.8),), compares=False),
        Plot(
            "sonogram",
            _TIME,
            "frequency (Hz)",
            (IMAGE,),
            scale=ColourScale("magma", -DECIBEL_RANGE, 0, "dB below the peak"),
        ),
        Plot(
            "residual",
            _TIME,
            "error (dB against the sound)",
            (
                replace(CANONICAL, width=4),
                replace(CUT, width=2.5),
                replace(COMPACT, width=1.2),
                FLOOR,
            ),
        ),
    )
    columns = 2
    strips: ClassVar[dict[str, str]] = {"residual": "recording"}

    def __init__(self, session: Session) -> None:
        self._rate = Field(session, "rate", width=120)
        self._level = Dial(session, "level", (-80, 20, 1), field_width=104, width=220)
        self._built_in = button("built_in", lambda: self._use((SoundLab(), 1)))
        self._player = html_pane(width=250, height=36, sizing_mode="fixed", align="center")
        self._playing: tuple[Settings, SoundLab] | None = None
        super().__init__(session)
        sonogram, residual = self.live["sonogram"], self.live["residual"]
        for plot in self.live.values():
            plot.figure.x_range = residual.figure.x_range
        sonogram.view.on_zoom(lambda view: session.zoom("sound", view))

    @staticmethod
    def scenes(request: Request) -> Iterator[Scene]:
        slot = "pinned " if request.pinned else ""
        yield request.lab.compute(request.settings, request.zoom, slot=slot)

    def build_tools(self) -> Sequence[Control | pn.viewable.Viewable]:
        session = self.session
        return [
            FileButton("upload", MAX_BYTES, self._received, session.notify, margin=(5, 4)),
            self._built_in,
            _Column(session),
            self._rate,
            Field(session, "start", width=104),
            Field(session, "duration", width=116),
            Dial(session, "scale", (1, 100, 0.5), field_width=140, width=270),
            pn.Spacer(height=0, styles={"flex": "1 0 100%"}),
            Pick(session, "edit", width=140),
            self._level,
            Pick(session, "hear", width=110),
            *(
                button(clip, partial(self._play, clip), icon="play_arrow")
                for clip in ("original", "result", "residual")
            ),
            self._player,
        ]

    def show(self, settings: Settings) -> None:
        super().show(settings)
        upload = self.session.lab.upload
        self._built_in.visible = upload is not None
        self._rate.field.visible = upload is not None and upload.rate is None
        self._level.field.disabled = self._level.slider.disabled = settings.edit == "none"
        if self._playing != (settings, self.session.lab):
            self._playing, self._player.object = None, ""

    def _received(self, name: str, content: bytes) -> None:
        self.session.errand(lambda: open_sound(name, content), self._use)

    def _use(self, opened: tuple[SoundLab, int]) -> None:
        for plot in self.live.values():
            plot.view.reset()
        self.session.use_sound(*opened)

    def _play(self, clip: str) -> None:
        asked = settings, lab = self.session.settings, self.session.lab

        def play(wav: bytes) -> None:
            if asked == (self.session.settings, self.session.lab):
                source = f"data:audio/wav;base64,{base64.b64encode(wav).decode()}"
                self._playing, self._player.object = asked, ""
                self._player.object = (
                    f"<audio controls autoplay aria-label='{clip}' src='{source}'></audio>"
                )

        self.session.errand(lambda: lab.wav(settings, clip, to_play=True), play)
