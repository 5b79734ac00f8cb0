"""A lecturer's own tour, read from a file in the form of assets/tour.toml."""

import codecs
import re
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path

from explorer.state.entry import EntryError, quoted
from explorer.state.lessons import Lesson, steps_from

VERSION = 1
_MOST_BYTES = 2**20
_STEP_LINE = re.compile(r"\s*\[\[\s*step\s*\]\]")
# TOML's four kinds of string, and its comments. One that is left open runs as far as it may.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^\\]|\\.?)*?(?:"{3,5}|\Z)|"(?:[^"\\\n]|\\.)*"?'
    r"|'''.*?(?:'{3,5}|\Z)|'[^'\n]*'?|#[^\n]*",
    re.DOTALL,
)
_MOST_DOTS, _LONGEST_WORD = 8, 100
_FORM = (
    'Start each step with [[step]], and write each entry as name = "text" with plain spaces and '
    "straight quotes. Text with a backslash needs single quotes."
)


def read_lesson(path: str | Path, plots: Mapping[str, Collection[str]]) -> tuple[Lesson, ...]:
    """`plots` has the keys of each tab's plots. A fault is an EntryError that says where it is."""
    try:
        with open(path, "rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise EntryError(f"{path} cannot be read: {error.strerror}. Check its name.") from None
    try:
        steps = _steps(_decoded(content))
        for place, step in enumerate(steps, 1):
            _check_plots(step, place, plots[step.settings.tab])
    except EntryError as error:
        raise EntryError(f"{path}, {error}") from None
    return steps


def _decoded(content: bytes) -> str:
    if len(content) > _MOST_BYTES:
        raise EntryError("at over 1 MB, is too large for a lesson. Check its name.")
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = "utf-16" if is_wide else "utf-8-sig"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(encoding, "replace")
        where = _where(before, before.count("\n") + 1)
        raise EntryError(f"{where}: The text is not UTF-8. Save the file as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _steps(text: str) -> tuple[Lesson, ...]:
    _check_bare_words(text)
    try:
        tables = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at ")
        line = re.match(r"line (\d+)", place)
        where = _where(text, int(line[1]) if line else text.rstrip().count("\n") + 1)
        raise EntryError(f"{where}: {cause}. {_FORM}") from None
    if (version := tables.pop("version", VERSION)) != VERSION:
        raise EntryError(f"version {quoted(str(version))}: Only version {VERSION} can be read.")
    entries = tables.pop("step", [])
    if tables:
        raise EntryError(
            f"{quoted(next(iter(tables)))}: It is in no step. Start each step with a line [[step]]."
        )
    if not entries or not isinstance(entries, list):
        raise EntryError("step 1: There is none. Start each step with a line [[step]].")
    return steps_from(entries)


def _check_bare_words(text: str) -> None:
    """Refuse what no lesson holds, and tomllib cannot take.

    Its memory grows with the square of a dotted key's length, and Python refuses to convert an
    integer of thousands of digits.
    """
    bare = _STRING_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    for number, line in enumerate(bare.split("\n"), 1):
        if line.count(".") > _MOST_DOTS or max(map(len, re.split(r"\W", line))) > _LONGEST_WORD:
            raise EntryError(f"{_where(text, number)}: A name or a number is too long. {_FORM}")


def _where(text: str, line: int) -> str:
    step = sum(bool(_STEP_LINE.match(row)) for row in text.split("\n")[:line])
    return f"step {step}, line {line}" if step else f"line {line}"


def _check_plots(step: Lesson, place: int, known: Collection[str]) -> None:
    if missing := [key for key in step.plots if key not in known]:
        raise EntryError(
            f"step {place}: The tab {step.settings.tab} has no plot {missing[0]}. "
            f"Use one of {', '.join(known)}, or name another tab in the link."
        )
