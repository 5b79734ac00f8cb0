"""The buttons at the top: tour, history, pin, link, files, presentation and help."""

from collections.abc import Callable
from dataclasses import replace

import panel as pn
import panel_material_ui as pmui

from explorer.session import Session
from explorer.state.lessons import presets, tour
from explorer.state.settings import Settings
from explorer.state.storage import MAX_FILE_BYTES, from_json, to_link
from explorer.views.bridge import Bridge
from explorer.views.controls import described, icon_button
from explorer.views.file_button import FileButton
from explorer.views.help_dialog import help_dialog

_COPY_OUTCOMES = {
    "copied": "The link is on the clipboard. It holds every setting, but not an uploaded file.",
    "not copied": "The browser would not copy the link. Copy it from the address bar.",
}


class Header:
    def __init__(self, session: Session, exports: list[str], export: Callable[[str], None]) -> None:
        self._session = session
        self.bridge = Bridge(width=0, height=0, margin=0)
        self.bridge.on_msg(lambda event: session.notify(_COPY_OUTCOMES.get(str(event.data), "")))
        self._undo = icon_button("undo", "undo", session.undo)
        self._redo = icon_button("redo", "redo", session.redo)
        self._unpin = icon_button("unpin", "layers_clear", lambda: session.change(pin=None))
        flat = {"variant": "text", "margin": 2, "sx": {"color": "inherit"}}
        menu = pmui.MenuButton(
            **described("export"), items=exports, size="small", align="center", **flat
        )
        menu.on_click(lambda item: export(str(item)))
        self._help: pmui.Dialog | None = None
        #: For what floats over the page.
        self.overlays = pn.Column(self.bridge, width=0, height=0, margin=0)
        self.view = pn.Row(
            pn.HSpacer(),
            icon_button(
                "tour", "school", lambda: session.go(tour()[0].applied_to(session.settings))
            ),
            self._undo,
            self._redo,
            icon_button("reset", "restart_alt", self._reset),
            icon_button("pin", "push_pin", lambda: session.change(pin=session.settings.design)),
            self._unpin,
            icon_button("link", "link", self.bridge.copy_address),
            menu,
            FileButton("load", MAX_FILE_BYTES, self._load, session.notify, accept=".json", **flat),
            icon_button("mode", "co_present", self._switch_mode),
            icon_button("help", "help_outline", self._open_help),
            sizing_mode="stretch_width",
            margin=0,
        )

    def show(self, settings: Settings) -> None:
        self.bridge.query = to_link(settings)
        self._undo.disabled = not self._session.history.past
        self._redo.disabled = not self._session.history.future
        self._unpin.disabled = settings.pin is None

    def _reset(self) -> None:
        self._session.go(replace(presets()[0].applied_to(self._session.settings), pin=None))

    def _switch_mode(self) -> None:
        self._session.change(mode="present" if self._session.settings.mode == "desk" else "desk")

    def _load(self, name: str, content: bytes) -> None:
        self._session.errand(lambda: from_json(content), self._session.load)

    def _open_help(self) -> None:
        if self._help is None:
            self._help = help_dialog()
            self.overlays.append(self._help)
        self._help.open = True
