"""The buttons at the top: tour, history, pin, link, files, presentation and help."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from explorer.session import Session
from explorer.state.lessons import presets, tour
from explorer.state.settings import Settings
from explorer.state.storage import MAX_FILE_BYTES, from_json, to_link
from explorer.views.bridge import Bridge
from explorer.views.controls import button
from explorer.views.file_button import FileButton
from explorer.views.sheet import Node, Sheet

_COPY_OUTCOMES = {
    "copied": "The link is on the clipboard. It holds every setting, but not an uploaded file.",
    "not copied": "The browser would not copy the link. Copy it from the address bar.",
}


class Header:
    def __init__(
        self,
        session: Session,
        exports: list[str],
        export: Callable[[str], None],
        open_help: Callable[[], None],
    ) -> None:
        self._session = session
        self.bridge = Bridge(width=0, height=0, margin=0)
        self.bridge.on_msg(lambda event: session.notify(_COPY_OUTCOMES.get(str(event.data), "")))
        self._undo = button("undo", session.undo, "undo", "bare")
        self._redo = button("redo", session.redo, "redo", "bare")
        self._unpin = button("unpin", lambda: session.change(pin=None), "layers_clear", "brief")
        buttons = Node(
            "div.row.header",
            button("tour", self._start_tour, "school", "brief"),
            button("help", open_help, "help_outline", "brief"),
            button("mode", self._switch_mode, "co_present", "brief"),
            self._undo,
            self._redo,
            button("reset", self._reset, "restart_alt", "bare"),
            button("pin", lambda: session.change(pin=session.settings.design), "push_pin", "brief"),
            self._unpin,
            button("link", self.bridge.copy_address, "link", "brief"),
            FileButton("load", MAX_FILE_BYTES, self._load, session.notify, "brief"),
            *_menu("export", "download", exports, export),
        )
        self.sheet = Sheet(buttons, align="center")

    def show(self, settings: Settings) -> None:
        self.bridge.query = to_link(settings)
        self._undo.set(disabled=not self._session.history.past)
        self._redo.set(disabled=not self._session.history.future)
        self._unpin.set(disabled=settings.pin is None)

    def _start_tour(self) -> None:
        self._session.start_afresh(tour()[0].applied_to(self._session.settings))

    def _reset(self) -> None:
        self._session.start_afresh(
            replace(presets()[0].applied_to(self._session.settings), pin=None)
        )

    def _switch_mode(self) -> None:
        self._session.change(mode="present" if self._session.settings.mode == "desk" else "desk")

    def _load(self, name: str, content: bytes) -> None:
        self._session.errand(lambda: from_json(content), self._session.load)


def _menu(name: str, symbol: str, items: list[str], choose: Callable[[str], None]) -> list[Node]:
    """A button and its list, which the browser opens and closes without the server."""
    opener = button(name, lambda: None, symbol, "brief")
    opener.set(popovertarget=name)
    entries = (
        Node("button.button", item, popovertarget=name, on=partial(lambda i, _: choose(i), item))
        for item in items
    )
    return [opener, Node("div.menu", *entries, id=name, popover="")]
