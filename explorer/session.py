"""One visitor's state, and the ways to change it. It knows nothing of widgets."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from explorer.results.cache import attempt
from explorer.results.redraw import Request
from explorer.results.scene import Span
from explorer.results.sound.lab import SoundLab
from explorer.results.sound.upload import open_sound, settings_for_sound
from explorer.runtime.runner import Errands
from explorer.state.entry import EntryError, quoted
from explorer.state.history import History, with_looks
from explorer.state.link import Loaded
from explorer.state.own_window import FILE, OwnWindow
from explorer.state.settings import Settings
from explorer.state.sound import FILE_SETTINGS, changed, on_file_lattice
from explorer.uploads.audio.recording import MAX_BYTES
from numerics import GaborError

#: The numbers of the built-in sound, and of the sound that a page starts with.
BUILT_IN, FIRST_SOUND = 0, 1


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
        #: By number, the file in use and those that undo can bring back, without their results.
        self.sounds = {FIRST_SOUND: self.lab.emptied()} if self.lab.upload else {}
        self._sound_numbers = count(FIRST_SOUND + 1)
        #: Whether the page's link named a rate. The settings cannot tell, if it is the default.
        self.link_names_rate = False
        #: The last window file that was loaded.
        self._own: OwnWindow | None = None
        self.history = History(
            self._with_upload(loaded.settings), FIRST_SOUND if self.sounds else BUILT_IN
        )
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
        steps = bool(self.refusal or self.history.past), bool(self.history.future)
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
            _check_window(self.settings, settings)
        except EntryError as error:
            self.refusal = str(error)
            self.on_message()
            return False
        self.visits += settings.tab != self.settings.tab
        self.history.go(settings, dragging=dragging)
        self._changed(dragging=dragging)
        return True

    def go(self, settings: Settings, *notices: str) -> None:
        self.history.go(settings)
        self._changed(*notices)

    def start_afresh(self, settings: Settings, *notices: str) -> None:
        self.visits += 1
        self.link_names_rate = False
        self._forget_zooms()
        self.go(self._with_file_settings(settings), *notices)

    def come_back(self, settings: Settings) -> None:
        """Follow the browser's Back or Forward."""
        self._forget_zooms()
        pin = self.settings.pin
        if pin and settings.pin == replace(pin, own=None):
            # The address cannot say which file was pinned.
            settings = replace(settings, pin=pin)
        settings = on_file_lattice(replace(settings, own=self._own))
        self.go(with_looks(self._with_file_settings(settings), self.settings))

    def load(self, loaded: Loaded) -> None:
        self.start_afresh(loaded.settings, *_named("The file is damaged.", loaded.problems))

    def undo(self) -> None:
        """Take back the last entry. If that was refused, only its refusal goes."""
        self._travel((lambda: None) if self.refusal else self.history.undo)

    def redo(self) -> None:
        self._travel(self.history.redo)

    def zoom(self, tab: str, view: tuple[Span, Span] | None) -> None:
        if self._zooms.get(tab) != view:
            self._zooms[tab] = view
            self.on_change()

    def upload_sound(self, name: str, content: bytes) -> None:
        """Open a file. If its excerpt cannot be read, the file in use stays, and Redo opens it."""

        def read() -> tuple[SoundLab, int, object]:
            lab, column = open_sound(name, content)
            return lab, column, attempt(lab.samples, self._settings_for(lab, column), "original")

        def use(opened: tuple[SoundLab, int, object]) -> None:
            lab, column, excerpt = opened
            if not (isinstance(excerpt, GaborError) and self.lab.upload):
                self.use_sound(lab, column)
                return
            self._step_to(lab, column)
            self.history.undo()
            way_on = "To choose another column or excerpt of it, press Redo in the menu."
            self._changed(f"{quoted(name)} was not loaded. {excerpt} {way_on}")

        self.errand(read, use, "Reading the file")

    def use_sound(self, lab: SoundLab, column: int = 1) -> None:
        self._step_to(lab, column)
        self.lab, self.link_names_rate = lab, False
        self._forget_zooms()
        self._changed()

    def use_window(self, own: OwnWindow, note: str) -> None:
        loaded = self.settings.with_own(own)
        settings = on_file_lattice(loaded)
        self.go(settings, note, *["α and β now follow the hop and M."] * (settings != loaded))

    def restore(self, settings: Settings, lab: SoundLab | None = None) -> None:
        """Put back what a lost connection has cost. That is no step to undo."""
        if lab:
            self.lab, self.history.sound = lab, self._numbered(lab)
        self.history.settings = settings
        self._changed()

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

    def _travel(self, move: Callable[[], None]) -> None:
        sound = self.history.sound
        move()
        if self.history.sound != sound:
            self.lab = self.sounds.get(self.history.sound, SoundLab()).emptied()
            self._forget_zooms()
        self._changed()

    def _settings_for(self, lab: SoundLab, column: int) -> Settings:
        return settings_for_sound(self.settings, self.lab, lab, column, self.link_names_rate)

    def _step_to(self, lab: SoundLab, column: int) -> None:
        """Add a step with this sound. The nearest files that fit in MAX_BYTES stay for undo."""
        self.history.go(self._settings_for(lab, column), self._numbered(lab))
        kept, size = {self.history.sound}, 0
        for number in filter(self.sounds.__contains__, self.history.sounds()):
            if (size := size + self.sounds[number].file_size) <= MAX_BYTES:
                kept.add(number)
        self.sounds = {number: lab for number, lab in self.sounds.items() if number in kept}

    def _numbered(self, lab: SoundLab) -> int:
        if lab.upload is None:
            return BUILT_IN
        self.sounds[number := next(self._sound_numbers)] = lab.emptied()
        return number

    def _with_file_settings(self, settings: Settings) -> Settings:
        """Keep the file's column, rate and excerpt, where settings made without it name none."""
        if self.lab.upload is None or settings.upload == "yes":
            return settings
        unnamed = FILE_SETTINGS - settings.differences(Settings())
        return replace(settings, **{name: getattr(self.settings, name) for name in unnamed})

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


def _check_window(before: Settings, after: Settings) -> None:
    """Refuse weights that the family refuses, unless a link has brought such weights already."""
    is_new = after.family == before.family and after.weights != before.weights
    refusal = attempt(after.window) if is_new else None
    if isinstance(refusal, GaborError) and not isinstance(attempt(before.window), GaborError):
        raise EntryError(str(refusal))


def _named(subject: str, problems: tuple[str, ...]) -> tuple[str, ...]:
    return (f"{subject} Its good values are in use. {' '.join(problems)}",) if problems else ()
