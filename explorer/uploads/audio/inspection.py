"""The released functions that name a recording's format and tell whether it is whole."""

from dataclasses import dataclass

from explorer.state.entry import EntryError
from explorer.uploads.audio.formats import AUDIO_FORMATS, find_format
from explorer.uploads.audio.recording import AudioFile

__all__ = ["AUDIO_FORMATS", "Container", "audio_format", "check_container"]


@dataclass(frozen=True)
class Container:
    """The bytes to give `read_audio`, and what is wrong with them."""

    data: bytes
    cut_short: bool = False
    notes: tuple[str, ...] = ()


def audio_format(data: bytes) -> str | None:
    """Name the format of a recording from its first bytes, or give None."""
    found, _ = find_format(data)
    return found.name.partition(" or ")[0] if found else None


def check_container(data: bytes, kind: str) -> Container:
    """Check a recording. `kind` is not needed, since the content tells it."""
    try:
        track = AudioFile(data).track
    except EntryError as refusal:
        return Container(data, notes=(str(refusal),))
    return Container(data, track.is_cut, tuple(track.notes))
