"""Has the browser keep the files in use, which it sends again after a lost connection."""

from dataclasses import replace

from explorer.results.sound.lab import SoundLab
from explorer.results.sound.upload import open_sound
from explorer.session import BUILT_IN, FIRST_SOUND, Session
from explorer.state.link import Loaded
from explorer.state.settings import Settings
from explorer.state.storage import MAX_FILE_BYTES, from_json, to_json
from explorer.uploads.audio.recording import MAX_BYTES
from explorer.views.controls.file_button import FileInput
from explorer.views.nodes import Node


class KeptFiles(Node):
    """The server's half of assets/scripts/recovery.js. There are two kinds of file.

    The sound may be large, so the browser keeps its own copy. What the settings hold beyond their
    link, whichever button brought it, is sent to the browser as a settings file.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(
            "div.kept-files",
            FileInput(MAX_BYTES, self._read_sound, session.notify, data_kind="sound"),
            FileInput(MAX_FILE_BYTES, self._read_settings, session.notify, data_kind="settings"),
            hidden=True,
        )
        self._session = session
        # The files that a page starts with are the command's, and the next page gets them too.
        self._sounds, self._windows = self._held_sounds(), _windows(session.settings)

    def show(self, settings: Settings) -> None:
        if (sounds := self._held_sounds()) != self._sounds:
            number, held = self._sounds = sounds
            # No name stands for the built-in sound. The next page may start with --input.
            built_in = {"name": "", "content": ""} if number == BUILT_IN else {}
            self.tell(kind="sound", number=number, held=held, **built_in)
        if _windows(settings) != self._windows:
            self._windows = _windows(settings)
            whole = settings.with_own(settings.own) if settings.own else settings
            self.tell(kind="settings", name="settings.json", content=to_json(whole))

    def _held_sounds(self) -> tuple[int, list[tuple[int, str]]]:
        """Return the number of the sound in use, and the number and name of each upload held."""
        sounds = self._session.sounds.items()
        held = [(number, lab.name) for number, lab in sounds if number != FIRST_SOUND]
        return self._session.history.sound, held

    def _read_sound(self, name: str, content: bytes) -> None:
        session, before = self._session, self._session.lab

        def put_back(lab: SoundLab) -> None:
            self._count()
            # Unless the visitor has chosen another sound in the meantime.
            if session.lab is before and session.settings.upload == "yes":
                upload = "yes" if lab.upload else "no"
                session.restore(replace(session.settings, upload=upload), lab)

        if name:
            session.errand(lambda: open_sound(name, content)[0], put_back, "Reading the file")
        else:
            put_back(SoundLab())

    def _read_settings(self, name: str, content: bytes) -> None:
        session, before = self._session, self._session.settings.own

        def put_back(loaded: Loaded) -> None:
            self._count()
            now, kept = session.settings, loaded.settings
            if now.own is before:
                pin = replace(now.pin, own=kept.pin.own) if now.pin and kept.pin else now.pin
                session.restore(replace(now, own=kept.own, pin=pin))

        session.errand(lambda: from_json(content), put_back, "Reading the window")

    def _count(self) -> None:
        """Let the browser go on to its next file, and then to the entries that it has kept."""
        self.set(data_restored=self.live.get("data-restored", 0) + 1)


def _windows(settings: Settings) -> tuple[object, object]:
    return settings.own, settings.pin and settings.pin.own
