"""The bar at the top: the tabs, Tour, Pin, and the Share and main menus."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import groupby

from explorer.session import PageState, Session
from explorer.state.lessons import presets, tour
from explorer.state.settings import Settings, labels
from explorer.state.storage import MAX_FILE_BYTES, from_json
from explorer.views.controls.file_button import FileButton
from explorer.views.controls.inputs import button, menu_entry, opener
from explorer.views.markup import rich
from explorer.views.nodes import Node
from explorer.views.page.bridge import Bridge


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
        self._undo = button("undo", session.undo, "undo")
        self._redo = button("redo", session.redo, "redo")
        self._unpin = button("unpin", lambda: session.change(pin=None), "layers_clear", "named")
        sharing = Node(
            "div.menu",
            button("link", self.bridge.copy_address, "link"),
            button("copy_step", self.bridge.copy_step, "note"),
            FileButton("load", MAX_FILE_BYTES, self._load, session.notify),
            *_export_entries(exports, export),
            id="sharing",
            popover="",
        )
        actions = Node(
            "div.menu",
            button("help", open_help, "help_outline"),
            button("mode", partial(self._switch, "mode"), "co_present"),
            button("theme", partial(self._switch, "theme"), "contrast"),
            self._undo,
            self._redo,
            button("reset", self._reset, "restart_alt"),
            id="actions",
            popover="",
        )
        self.view = Node(
            "header.top",
            Node("h1", "Gabor Explorer"),
            Node("nav.tabs", *self._tabs.values(), role="tablist"),
            button("tour", self._start_tour, "school", "named"),
            button("pin", lambda: session.change(pin=session.settings.design), "push_pin", "named"),
            self._unpin,
            opener("export", "sharing", "share", "named"),
            sharing,
            opener("menu", "actions", "menu", "named"),
            actions,
            self.bridge,
        )

    def show(self, settings: Settings, state: PageState | None = None) -> None:
        state = state or self._session.state()
        self.bridge.show(settings, state)
        for key, tab in self._tabs.items():
            is_open = key == settings.tab
            tab.set(aria_selected=str(is_open).lower(), tabindex=0 if is_open else -1)
        self._undo.set(disabled=not state.can_undo)
        self._redo.set(disabled=not state.can_redo)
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


def _export_entries(exports: Mapping[str, str], export: Callable[[str], None]) -> Iterator[Node]:
    """Exports that have the same note stand together under it."""
    for note, names in groupby(exports, key=exports.__getitem__):
        yield Node("small", html=rich(note))
        for name in names:
            yield menu_entry(name, "", partial(export, name), "download")
