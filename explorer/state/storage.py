"""Settings as a link and as a JSON file. Both hold the same names and texts.

Only the file can also hold the samples of a window from a file.
"""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from explorer.state.entry import EntryError, quoted
from explorer.state.families import FAMILIES
from explorer.state.own_window import OwnWindow
from explorer.state.settings import DESIGN_NAMES, KINDS, Settings

VERSION = 1
FORMAT = "gabor-explorer-settings"
#: Room for two windows from files, the live one and a pinned one.
MAX_FILE_BYTES = 2**22
_MOST_PROBLEMS = 8


class Loaded(NamedTuple):
    """The good values, with defaults for the rest, and one sentence for each bad one."""

    settings: Settings
    problems: tuple[str, ...]


def to_link(settings: Settings) -> str:
    """The query string: the design, and whatever else differs from its default."""
    changed = settings.differences(Settings())
    texts = {
        name: text for name, text in _texts(settings).items() if name in {*DESIGN_NAMES, *changed}
    }
    return urlencode({"v": VERSION, **texts}, safe=",/:")


def from_link(query: str) -> Loaded:
    return from_pairs(parse_qsl(query.removeprefix("?"), keep_blank_values=True))


def to_json(settings: Settings) -> str:
    content: dict[str, Any] = {"format": FORMAT, "version": VERSION, "settings": _texts(settings)}
    for key, design in (("window", settings.design), ("pinned_window", settings.pin)):
        if design and design.own and design.own.samples is not None:
            content[key] = {"name": design.own.name, "samples": design.own.samples.tolist()}
    return json.dumps(content, indent=2) + "\n"


def from_json(data: bytes) -> Loaded:
    """Raises EntryError if this is not a settings file at all."""
    way_out = "Choose a file saved with Export, Settings."
    if len(data) > MAX_FILE_BYTES:
        raise EntryError(f"The file is too large to be settings. {way_out}")
    try:
        # Numbers stay text, so that a hand-written 0.1 is read exactly.
        content = json.loads(data, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise EntryError(f"The file is not JSON (line {error.lineno}). {way_out}") from None
    except (UnicodeDecodeError, RecursionError):
        raise EntryError(f"The file is not JSON text. {way_out}") from None
    is_ours = isinstance(content, dict) and content.get("format") == FORMAT
    if not is_ours or not isinstance(content.get("settings"), dict):
        raise EntryError(f"The file is JSON, but not this app's settings. {way_out}")
    pairs = [
        (name, ",".join(map(str, value)) if isinstance(value, list) else str(value))
        for name, value in content["settings"].items()
    ]
    settings, problems = from_pairs([("v", str(content.get("version"))), *pairs])
    windows = {}
    for key in ("window", "pinned_window"):
        try:
            windows[key] = _own_window(key, content[key]) if key in content else None
        except EntryError as error:
            problems = (*problems, str(error))
    pin = settings.pin and replace(settings.pin, own=windows.get("pinned_window"))
    return Loaded(replace(settings, own=windows.get("window"), pin=pin), problems)


def _own_window(key: str, entry: Any) -> OwnWindow:
    try:
        if not isinstance(entry["samples"], list):
            raise TypeError
        name, samples = str(entry.get("name", key)), [float(text) for text in entry["samples"]]
    except (TypeError, KeyError, ValueError):
        raise EntryError(f"{key} is ignored: it needs a list of numbers as its samples.") from None
    return OwnWindow.from_samples(name, samples)


def from_pairs(pairs: Iterable[tuple[str, str]]) -> Loaded:
    settings, problems, given = Settings(), [], set()
    for name, text in pairs:
        if name == "v":
            if text != str(VERSION):
                problems.append(
                    f"Format version {quoted(text)} is unknown; it is read as {VERSION}."
                )
        elif name not in KINDS:
            problems.append(f"{quoted(name)} is not a setting, and is ignored.")
        elif name in given:
            problems.append(f"{name} is given twice; the first value is used.")
        else:
            try:
                settings = replace(settings, **{name: KINDS[name].read(text)})
                given.add(name)
            except EntryError as error:
                problems.append(f"{name} keeps its default: {error}")
    family = FAMILIES[settings.family]
    if "weights" in given:
        try:
            family.check(settings.weights)
        except EntryError as error:
            problems.append(f"weights keeps its default: {error}")
            given.remove("weights")
    if "weights" not in given:
        settings = replace(settings, weights=family.start)
    if len(problems) > _MOST_PROBLEMS:
        problems[_MOST_PROBLEMS:] = [f"{len(problems) - _MOST_PROBLEMS} more values are bad."]
    return Loaded(settings, tuple(problems))


def _texts(settings: Settings) -> dict[str, str]:
    return {name: kind.write(getattr(settings, name)) for name, kind in KINDS.items()}
