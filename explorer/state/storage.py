"""Settings as a JSON file. It holds a link's names and texts, and a window file's samples."""

import json
from dataclasses import replace
from typing import Any

from explorer.released import renamed
from explorer.state.entry import EntryError
from explorer.state.link import VERSION, Loaded, from_pairs, texts_of
from explorer.state.own_window import OwnWindow
from explorer.state.settings import Settings

FORMAT = "gabor-explorer-settings"
#: Room for two windows from files, the live one and a pinned one.
MAX_FILE_BYTES = 2**22


def to_json(settings: Settings) -> str:
    content: dict[str, Any] = {"format": FORMAT, "version": VERSION, "settings": texts_of(settings)}
    for key, design in (("window", settings.design), ("pinned_window", settings.pin)):
        if design and design.own and design.own.samples is not None:
            content[key] = {"name": design.own.name, "samples": design.own.samples.tolist()}
    return json.dumps(content, indent=2) + "\n"


def from_json(data: bytes) -> Loaded:
    """Raises EntryError if this is not a settings file at all."""
    way_out = "Choose a file saved with Share, Settings."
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


__getattr__ = renamed(
    __name__, from_link="explorer.state.link.from_link", to_link="explorer.state.link.to_link"
)
