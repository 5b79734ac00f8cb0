"""The sound behind an export: what stands in for a missing upload, and notes on the rate."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from explorer.command.start import Start
from explorer.results.sound.upload import rate_offer
from explorer.state.entry import EntryError
from explorer.state.settings import Settings
from explorer.state.sound import follows_scale


def without_upload(start: Start, holds_only_bank: bool) -> tuple[Start, str]:
    """Put the built-in sound in place of the link's upload, if the export would be the same."""
    settings, default = start.settings, Settings()
    if not holds_only_bank or follows_scale(settings):
        way_out = ", or add hop= and M= to --link" if holds_only_bank else ""
        raise EntryError(
            "This link was made on an uploaded sound, which no link holds. "
            f"Name the file with --input{way_out}."
        )
    settings = replace(settings, upload="no", start=Fraction(0), duration=Fraction(0))
    if settings.fs == default.fs:
        with suppress(EntryError):
            settings = replace(settings, fs=settings.rate, rate=default.rate)
    return replace(start, settings=settings), (
        "Note: the link's uploaded sound is not needed, since this pair is the same at any sample "
        f"rate. The export states {start.lab.rate(settings)} Hz, which may not be that sound's "
        "rate. For another, add fs= to --link, or name the file with --input."
    )


def rate_warnings(start: Start) -> list[str]:
    """Warn if a table's clock implies another sample rate than the one in use."""
    if not (offer := rate_offer(start.lab.upload, start.settings)):
        return []
    rate, reason = offer
    return [
        f"Warning: {start.file} was read at {start.settings.rate} Hz, but its rate is {rate} Hz, "
        f"{reason}. To use that, add rate={rate} to --link."
    ]
