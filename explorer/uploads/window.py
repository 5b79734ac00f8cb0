"""Read a window's samples from any file that a signal can be read from."""

from explorer.state.entry import EntryError, quoted
from explorer.state.own_window import OwnWindow
from explorer.uploads.base import ColumnFile
from explorer.uploads.recognise import open_upload
from numerics.limits import MAX_HEIGHTS

#: Room for the most samples as text, with a few columns beside them.
MAX_WINDOW_BYTES = 2**24


def open_window(name: str, content: bytes) -> tuple[OwnWindow, str]:
    """The window, and a note on how the file was read."""
    try:
        upload = open_upload(content)
        if upload.length > MAX_HEIGHTS:
            raise EntryError(
                f"It has {upload.length:,} samples, and a window may have {MAX_HEIGHTS:,}. "
                "Use a shorter one."
            )
        column = upload.survey.signal if isinstance(upload, ColumnFile) else 0
        recording = upload.excerpt(0, upload.length, column=column)
        if not recording.samples.any():
            raise EntryError("All its samples are 0. Choose a file with a window in it.")
    except EntryError as refusal:
        raise EntryError(f"{quoted(name)} was not loaded as a window. {refusal}") from None
    source = f" from {quoted(upload.columns[column])}" if len(upload.columns) > 1 else ""
    note = f"{quoted(name)}: a window of {len(recording.samples):,} samples{source}."
    return OwnWindow.from_samples(name, recording.samples), " ".join([note, *recording.notes])
