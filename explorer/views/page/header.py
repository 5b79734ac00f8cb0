"""The bar at the top: the tabs, and the buttons for tour, history, pin, files, looks and help."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from explorer.session import Session
from explorer.state.lessons import presets, tour
from explorer.state.settings import Settings, labels
from explorer.state.storage import MAX_FILE_BYTES, from_json
from explorer.views.controls.file_button import FileButton
from explorer.views.controls.inputs import button, menu, opener
from explorer.views.page.bridge import Bridge
from explorer.views.sheet import Node


class Header:
    """`exports` gives a note on each export by its label."""

    def __init__(
        self,
        session: Session,
        exports: Mapping[str, str],
        export: Callable[[str], None],
        open_help: Callable[[], None],
    ) -> None:
        self._session = session
        self.bridge = Bridge(session)
        self._tabs = {
            key: Node("button", name, role="tab", on=partial(self._open_tab, key))
            for key, name in labels("tab").items()
        }
        self._undo = button("undo", session.undo, "undo", "bare")
        self._redo = button("redo", session.redo, "redo", "bare")
        self._unpin = button("unpin", lambda: session.change(pin=None), "layers_clear", "brief")
        choices = [(label, note, partial(export, label)) for label, note in exports.items()]
        actions = Node(
            "div.actions",
            button("help", open_help, "help_outline", "named"),
            button("mode", partial(self._switch, "mode"), "co_present", "named"),
            self._undo,
            self._redo,
            button("reset", self._reset, "restart_alt", "bare"),
            button("pin", lambda: session.change(pin=session.settings.design), "push_pin", "brief"),
            self._unpin,
            button("link", self.bridge.copy_address, "link", "brief"),
            button("copy_step", self.bridge.copy_step, "note", "bare"),
            FileButton("load", MAX_FILE_BYTES, self._load, session.notify, "brief"),
            opener("export", "exports", "download", "named"),
            menu("exports", choices),
            button("theme", partial(self._switch, "theme"), "contrast", "bare"),
            id="actions",
        )
        self.view = Node(
            "header.top",
            Node("h1", "Gabor Explorer"),
            Node("nav.tabs", *self._tabs.values(), role="tablist"),
            button("tour", self._start_tour, "school", "named"),
            opener("menu", "actions", "menu", "bare"),
            actions,
            self.bridge,
        )

    def show(self, settings: Settings) -> None:
        self.bridge.show(settings)
        for key, tab in self._tabs.items():
            is_open = key == settings.tab
            tab.set(aria_selected=str(is_open).lower(), tabindex=0 if is_open else -1)
        self._undo.set(disabled=not self._session.history.past)
        self._redo.set(disabled=not self._session.history.future)
        self._unpin.set(hidden=settings.pin is None)

    def _open_tab(self, key: str, _: object) -> None:
        self._session.change(tab=key, focus="")

    def _start_tour(self) -> None:
        self._session.start_afresh(tour()[0].applied_to(self._session.settings))

    def _reset(self) -> None:
        self._session.start_afresh(
            replace(presets()[0].applied_to(self._session.settings), pin=None)
        )

    def _switch(self, name: str) -> None:
        (other,) = set(labels(name)) - {getattr(self._session.settings, name)}
        self._session.change(**{name: other})

    def _load(self, name: str, content: bytes) -> None:
        self._session.errand(lambda: from_json(content), self._session.load, "Reading the settings")
