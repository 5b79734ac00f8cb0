"""Undo and redo."""

from collections import deque
from dataclasses import replace

from explorer.state.settings import APPEARANCE, Settings

_DEPTH = 200


def with_looks(settings: Settings, of: Settings) -> Settings:
    return replace(settings, **{name: getattr(of, name) for name in APPEARANCE})


class History:
    """Each step holds the settings, and the number that the session has for the sound."""

    def __init__(self, settings: Settings, sound: int = 0) -> None:
        self.settings, self.sound = settings, sound
        self._past: deque[tuple[Settings, int]] = deque(maxlen=_DEPTH)
        self._future: deque[tuple[Settings, int]] = deque()
        #: The settings that the drag under way has moved.
        self._dragged: frozenset[str] = frozenset()

    @property
    def past(self) -> list[Settings]:
        return [settings for settings, _ in self._past]

    @property
    def future(self) -> list[Settings]:
        return [settings for settings, _ in self._future]

    def sounds(self) -> list[int]:
        """List the sounds that undo and redo can reach, from the nearest on."""
        steps = *reversed(self._future), *reversed(self._past)
        return list(dict.fromkeys(sound for _, sound in steps if sound != self.sound))

    def go(self, settings: Settings, sound: int | None = None, *, dragging: bool = False) -> None:
        """Take a step. All the moves of one drag make one step, until `end_drag`."""
        sound = self.sound if sound is None else sound
        changed = settings.differences(self.settings) - APPEARANCE
        if changed - {"tab", "focus"} or sound != self.sound:
            if not (dragging and changed & self._dragged):
                self._past.append((self.settings, self.sound))
            self._future.clear()
            self._dragged = changed if dragging else frozenset()
            if self._past[-1] == (settings, sound):
                # The drag is back at its start, so there is nothing to undo.
                self._past.pop()
                self.end_drag()
        self.settings, self.sound = settings, sound

    def end_drag(self) -> None:
        self._dragged = frozenset()

    def undo(self) -> None:
        self._move(self._past, self._future)

    def redo(self) -> None:
        self._move(self._future, self._past)

    def _move(self, source: deque[tuple[Settings, int]], sink: deque[tuple[Settings, int]]) -> None:
        if source:
            sink.append((self.settings, self.sound))
            settings, self.sound = source.pop()
            self.settings = with_looks(settings, self.settings)
            self.end_drag()
