"""One visitor's state, and the ways to change it. It knows nothing of widgets."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from explorer.results.redraw import Request
from explorer.results.scene import Span
from explorer.results.sound.lab import SoundLab
from explorer.runtime.runner import Errands
from explorer.state.entry import EntryError
from explorer.state.history import History, with_looks
from explorer.state.link import Loaded
from explorer.state.own_window import FILE, OwnWindow
from explorer.state.settings import Settings
from explorer.state.sound import changed


@dataclass(frozen=True)
class PageState:
    """All that the page shows besides a result. The views read this, and not the session."""

    settings: Settings
    visits: int = 0
    can_undo: bool = False
    can_redo: bool = False
    refusal: str = ""
    notices: tuple[str, ...] = ()
    is_dragging: bool = False


class Session:
    def __init__(self, loaded: Loaded, errands: Errands, lab: SoundLab | None = None) -> None:
        self.lab = lab or SoundLab()
        #: Whether the page's link named a rate. The settings cannot tell, if it is the default.
        self.link_names_rate = False
        #: The last window file that was loaded.
        self._own: OwnWindow | None = None
        self.history = History(self._with_upload(loaded.settings))
        #: Counts the presets, tabs and tour steps opened: the places that Back returns to.
        self.visits = 0
        #: Why the last entry was refused. The plots then show the settings before it.
        self.refusal = ""
        #: Whether the last change came from a slider. The plots then keep their places.
        self.is_dragging = False
        #: What to tell the user until the next change.
        self.notices = _named("The link is damaged.", loaded.problems)
        #: Called when the settings, the sound or the zoom have changed.
        self.on_change: Callable[[], None] = lambda: None
        #: Called when only the messages have.
        self.on_message: Callable[[], None] = lambda: None
        #: Called when the plots turn to a new subject, where an old zoom would make no sense.
        self.on_new_subject: Callable[[], None] = lambda: None
        #: Called with a plot's key and a format, to save that plot.
        self.on_save: Callable[[str, str], None] = lambda key, kind: None
        self._errands = errands
        self._zooms: dict[str, tuple[Span, Span] | None] = {}

    @property
    def settings(self) -> Settings:
        return self.history.settings

    def state(self) -> PageState:
        steps = bool(self.history.past), bool(self.history.future)
        return PageState(
            self.settings, self.visits, *steps, self.refusal, self.notices, self.is_dragging
        )

    def request(self) -> Request:
        return Request(self.settings, self.lab, self._zooms.get(self.settings.tab))

    def change(self, **values: Any) -> None:
        self.enter(lambda: values)

    def enter(self, read: Callable[[], dict[str, Any]], *, dragging: bool = False) -> bool:
        """Apply the values that `read` gives, or keep the settings and say why not."""
        try:
            settings = changed(self.settings, read())
        except EntryError as error:
            self.refusal = str(error)
            self.on_message()
            return False
        self.visits += settings.tab != self.settings.tab
        self.history.go(settings, dragged_at=time.monotonic() if dragging else None)
        self._changed(dragging=dragging)
        return True

    def go(self, settings: Settings, *notices: str) -> None:
        self.history.go(settings)
        self._changed(*notices)

    def start_afresh(self, settings: Settings, *notices: str) -> None:
        self.visits += 1
        self._forget_zooms()
        self.go(settings, *notices)

    def come_back(self, settings: Settings) -> None:
        """Follow the browser's Back or Forward."""
        self._forget_zooms()
        pin = self.settings.pin
        if pin and settings.pin == replace(pin, own=None):
            # The address cannot say which file was pinned.
            settings = replace(settings, pin=pin)
        self.go(with_looks(replace(settings, own=self._own), self.settings))

    def load(self, loaded: Loaded) -> None:
        self.start_afresh(loaded.settings, *_named("The file is damaged.", loaded.problems))

    def undo(self) -> None:
        self.history.undo()
        self._changed()

    def redo(self) -> None:
        self.history.redo()
        self._changed()

    def zoom(self, tab: str, view: tuple[Span, Span] | None) -> None:
        if self._zooms.get(tab) != view:
            self._zooms[tab] = view
            self.on_change()

    def use_sound(self, lab: SoundLab, column: int = 1) -> None:
        self.lab = lab
        whole = replace(self.settings, start=Fraction(0), duration=Fraction(0), column=column)
        self._forget_zooms()
        self.go(replace(whole, upload="no"))

    def use_window(self, own: OwnWindow, note: str) -> None:
        self.go(self.settings.with_own(own), note)

    def close(self) -> None:
        for design in (self.settings, self.settings.pin):
            if design and design.own:
                design.own.release()

    def notify(self, *notices: str) -> None:
        self.notices = notices
        self.on_message()

    def errand(self, work: Callable[[], Any], done: Callable[[Any], None], doing: str = "") -> None:
        """Run a search, an export or the like off the event loop; a refusal becomes a notice."""

        def once() -> Iterable[Any]:
            yield work()

        self._errands.submit(once, done, self.notify, doing)

    def _forget_zooms(self) -> None:
        self._zooms.clear()
        self.on_new_subject()

    def _with_upload(self, settings: Settings) -> Settings:
        """A file stays in use through presets and undo, and the link must say so."""
        own, pin = settings.own or self._own, settings.pin
        if self._own and own is not self._own:
            self._own.release()
        self._own = own
        if pin and pin.family == FILE and not pin.own:
            pin = replace(pin, own=own)
        if (own, pin) != (settings.own, settings.pin):
            settings = replace(settings, own=own, pin=pin)
        is_unsaid = self.lab.upload is not None and settings.upload == "no"
        return replace(settings, upload="yes") if is_unsaid else settings

    def _changed(self, *notices: str, dragging: bool = False) -> None:
        self.is_dragging = dragging
        self.history.settings = self._with_upload(self.settings)
        self.refusal, self.notices = "", notices
        self.on_change()


def _named(subject: str, problems: tuple[str, ...]) -> tuple[str, ...]:
    return (f"{subject} Its good values are in use. {' '.join(problems)}",) if problems else ()
