"""What the command starts from: its --lesson, --link, --input and --window."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

from explorer.results.goal_search import goal_warnings
from explorer.results.sound.lab import SoundLab
from explorer.results.sound.upload import open_sound, opening_rate
from explorer.state.entry import EntryError
from explorer.state.lessons import opened, tour
from explorer.state.link import query_of, to_link
from explorer.state.own_window import FILE, MIRRORS, OwnWindow
from explorer.state.settings import Settings
from explorer.state.sound import on_file_lattice
from explorer.uploads.audio.recording import MAX_BYTES
from explorer.uploads.window import MAX_WINDOW_BYTES, open_window


@dataclass(frozen=True)
class Start:
    settings: Settings
    #: The query that opens the page on these settings. It is kept short, since a class may type it.
    query: str
    lab: SoundLab
    #: Where the sound came from, if it is not the built-in one.
    file: Path | None
    #: Every file that was read, by its option.
    inputs: Mapping[str, Path] = field(default_factory=dict)
    window: OwnWindow | None = None
    #: Warnings on the lesson's goals, and how the window's file was read.
    notes: tuple[str, ...] = ()


def starting_point(
    link: str,
    file: Path | None,
    lesson: Path | None,
    window: Path | None = None,
    reading: str = "",
    mirror: str = "",
) -> Start:
    """A damaged link is an error here: the page only warns, but a script would miss a warning."""
    pairs, lab = parse_qsl(query_of(link), keep_blank_values=True), SoundLab()
    notes = []
    if lesson is not None:
        # Imported late, since it loads Panel.
        from explorer.app import use_lesson

        use_lesson(lesson)
        notes += [f"Warning: {text}" for text in goal_warnings(tour())]
        pairs = pairs or [("tour", str(tour()[0].id))]
    settings, problems = opened(pairs)
    if problems:
        raise EntryError(f"The link is damaged. The page would say: {' '.join(problems)}")
    if file is not None:
        lab, column = open_sound(file.name, _read(file, MAX_BYTES))
        # A link made on an upload omits `column` and `rate` at their defaults, which is a choice.
        if settings.upload == "no":
            usual = {"column": column, "rate": opening_rate(lab.upload, settings.fs)}
            unnamed: dict[str, Any] = {k: v for k, v in usual.items() if k not in dict(pairs)}
            settings = replace(settings, **unnamed)
        settings = replace(settings, upload="yes", tab=settings.tab if pairs else "sound")
    own = None
    if window is not None:
        own, note = open_window(window.name, _read(window, MAX_WINDOW_BYTES), reading, mirror)
        settings = on_file_lattice(_with_window(settings, own))
        notes.append(" ".join(["Note:", note, *_offers(own)]))
    query = to_link(settings) if file or window else urlencode(pairs, safe=",/:")
    files = {"--input": file, "--lesson": lesson, "--window": window}
    inputs = {option: path for option, path in files.items() if path}
    return Start(settings, query, lab, file, inputs, own, tuple(notes))


def _offers(own: OwnWindow) -> Iterator[str]:
    """The options that stand for the page's controls under the window's file."""
    if others := [key for key in own.readings if key != own.reading]:
        yield f"For another reading, add --window-as with one of: {', '.join(others)}."
    if own.readings[own.reading].half and not own.mirror:
        options = (f"--mirror {key} for {label}" for key, label in MIRRORS.items())
        yield f"Add {', or '.join(options)}."


def _with_window(settings: Settings, own: OwnWindow) -> Settings:
    """The file stands for the link's window, unless the link asks for a file in its pin alone."""
    pin = settings.pin
    if pin is None or pin.family != FILE:
        return settings.with_own(own)
    return replace(settings, own=own, pin=replace(pin, own=own))


def _read(file: Path, most: int) -> bytes:
    try:
        with file.open("rb") as stream:
            content = stream.read(most + 1)
    except OSError as error:
        raise EntryError(f"Cannot read {file}: {error.strerror}.") from None
    if len(content) > most:
        raise EntryError(f"{file} is larger than {most // 2**20} MB. Use a part of it.")
    return content
