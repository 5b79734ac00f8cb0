"""Settings as a link: the query of the page's address."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

from explorer.state.entry import EntryError, quoted
from explorer.state.families import FAMILIES
from explorer.state.settings import DESIGN_NAMES, KINDS, Settings

VERSION = 1
_MOST_PROBLEMS = 8


class Loaded(NamedTuple):
    """The good values, with defaults for the rest, and one sentence for each bad one."""

    settings: Settings
    problems: tuple[str, ...]


def to_link(settings: Settings) -> str:
    """The query string: the design, and whatever else differs from its default."""
    changed = settings.differences(Settings())
    texts = {
        name: text for name, text in texts_of(settings).items() if name in {*DESIGN_NAMES, *changed}
    }
    return urlencode({"v": VERSION, **texts}, safe=",/:")


def from_link(query: str) -> Loaded:
    return from_pairs(parse_qsl(query.removeprefix("?"), keep_blank_values=True))


def query_of(link: str) -> str:
    """The settings in a link, which is a whole address or its query."""
    link = link.strip().partition("#")[0]
    return link.partition("?")[2] if "?" in link or "://" in link else link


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


def texts_of(settings: Settings) -> dict[str, str]:
    """The text of every setting, by its name."""
    return {name: kind.write(getattr(settings, name)) for name, kind in KINDS.items()}
