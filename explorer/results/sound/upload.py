"""Turns an uploaded file into the sound of the Sound tab, and says how it was understood."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from explorer.results.sound.lab import SoundLab
from explorer.runtime.scheduler import checkpoint
from explorer.state.entry import EntryError, quoted
from explorer.state.settings import KINDS, Settings
from explorer.uploads import Upload, open_upload
from explorer.uploads.audio.recording import MAX_BYTES
from explorer.uploads.base import ColumnFile
from explorer.uploads.clock import ImpliedRate

UPLOAD_IS_GONE = (
    "The uploaded file is gone: a link or a reloaded page does not keep it, and Undo keeps "
    f"only the last {MAX_BYTES // 2**20} MB. "
    "This is the built-in sound. Upload the file again to go on."
)
_SHOWN_COLUMNS = 8


@dataclass(frozen=True)
class Preview:
    """The first samples of the columns around the chosen one, as text."""

    summary: str
    labels: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    #: An index into `labels`.
    chosen: int


def open_sound(name: str, content: bytes) -> tuple[SoundLab, int]:
    """The `SoundLab` of an uploaded file, and its first column that holds no times or indices."""
    checkpoint("the file's layout")
    try:
        upload = open_upload(content)
    except EntryError as refusal:
        raise EntryError(f"{quoted(name)} was not loaded. {refusal}") from None
    column = upload.survey.signal + 1 if isinstance(upload, ColumnFile) else 1
    return SoundLab(upload, name, len(content)), column


def settings_for_sound(
    settings: Settings, before: SoundLab, lab: SoundLab, column: int, link_names_rate: bool
) -> Settings:
    """Return the settings with which `lab` opens in place of the sound `before`."""
    upload = lab.upload
    # A link made on an upload leaves out a default rate too, so there its silence is a choice.
    is_awaited = is_upload_gone(before.upload, settings)
    is_named = is_awaited or link_names_rate or settings.rate != Settings.rate
    if isinstance(upload, ColumnFile) and is_named and before.upload is None:
        rate = settings.rate
    else:
        was_table = isinstance(before.upload, ColumnFile)
        rate = opening_rate(upload, settings.rate if was_table else settings.fs)
    opened = replace(settings, rate=rate, upload="yes" if upload else "no")
    if is_awaited and upload and _suits(opened, upload):
        return opened
    return replace(opened, start=Fraction(0), duration=Fraction(0), column=column)


def _suits(settings: Settings, upload: Upload) -> bool:
    """Whether the file has the settings' excerpt, and a signal in their column."""
    if isinstance(upload, ColumnFile):
        place = settings.column - 1
        if place >= len(upload.columns) or place in upload.survey.clocks:
            return False
    return round(settings.start * (upload.rate or settings.rate)) < upload.length


def is_upload_gone(upload: Upload | None, settings: Settings) -> bool:
    return settings.upload == "yes" and upload is None


def preview_of(upload: Upload | None, column: int) -> Preview | None:
    """For a table or an array; `column` counts from 1."""
    if not isinstance(upload, ColumnFile):
        return None
    survey, count = upload.survey, len(upload.columns)
    chosen = min(column, count) - 1
    first = max(chosen + 1 - _SHOWN_COLUMNS, 0)
    shown = slice(first, first + _SHOWN_COLUMNS)
    label = quoted(upload.columns[chosen])
    summary = "First samples" if upload.is_sideways else "First rows"
    if count > _SHOWN_COLUMNS:
        summary += f" ({_SHOWN_COLUMNS} of {count} signals)"
    if chosen in survey.clocks:
        summary += f", as read. {label} looks like a clock, not a signal."
    else:
        summary += f", as read. The signal is {label}."
    rows = tuple(
        tuple(f"{value:.15g}".replace("-", "−") if math.isfinite(value) else "?" for value in row)
        for row in survey.first_rows[:, shown]
    )
    return Preview(summary, upload.columns[shown], rows, chosen - first)


def opening_rate(upload: Upload | None, otherwise: int) -> int:
    """Return the `rate` that a sound opens with, where the link names none.

    That is the rate of a clock that names its unit, or `otherwise` for any other table or array.
    """
    if not isinstance(upload, ColumnFile):
        return Settings.rate
    implied = _implied_rate(upload)
    return implied.hertz if implied and implied.unit else otherwise


def rate_offer(upload: Upload | None, settings: Settings) -> tuple[int, str] | None:
    """The sample rate that a column of times implies, and why; None if it is already in use."""
    implied = _implied_rate(upload)
    if implied is None or implied.hertz == settings.rate:
        return None
    return implied.hertz, _reason(implied)


def _implied_rate(upload: Upload | None) -> ImpliedRate | None:
    if isinstance(upload, ColumnFile) and (implied := upload.survey.rate):
        with suppress(EntryError):
            KINDS["rate"].check("rate", implied.hertz)
            return implied
    return None


def _reason(implied: ImpliedRate) -> str:
    label = quoted(implied.label)
    return f"as {label} implies" if implied.unit else f"if {label} is in seconds"
