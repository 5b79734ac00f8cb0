"""What the command starts from: its --lesson, --link and --input."""

from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from explorer.app import use_lesson
from explorer.results.sound.lab import SoundLab
from explorer.results.sound.upload import open_sound
from explorer.state.entry import EntryError
from explorer.state.lessons import opened, tour
from explorer.state.link import query_of
from explorer.state.settings import Settings
from explorer.state.storage import to_link
from explorer.uploads.audio.recording import MAX_BYTES


@dataclass(frozen=True)
class Start:
    settings: Settings
    #: What opens the page there. It is no longer than need be, since a class may have to type it.
    query: str
    lab: SoundLab
    #: Where the sound came from, if it is not the built-in one.
    file: Path | None


def starting_point(link: str, file: Path | None, lesson: Path | None) -> Start:
    """The page forgives a damaged link and says so. Here nobody may read that, so it fails."""
    pairs, lab = parse_qsl(query_of(link), keep_blank_values=True), SoundLab()
    if lesson is not None:
        use_lesson(lesson)
        pairs = pairs or [("tour", str(tour()[0].id))]
    settings, problems = opened(pairs)
    if problems:
        raise EntryError(f"The link is damaged. The page would say: {' '.join(problems)}")
    if file is not None:
        lab, column = open_sound(file.name, _read(file))
        # A link made on an upload leaves out a choice that is the default, and means it.
        if settings.upload == "no" and "column" not in dict(pairs):
            settings = replace(settings, column=column)
        settings = replace(settings, upload="yes", tab=settings.tab if pairs else "sound")
    query = to_link(settings) if file else urlencode(pairs, safe=",/:")
    return Start(settings, query, lab, file)


def _read(file: Path) -> bytes:
    try:
        with file.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise EntryError(f"Cannot read {file}: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise EntryError(f"{file} is larger than {MAX_BYTES // 2**20} MB. Use a part of it.")
    return content
