"""Choose the reader for a file by its content, since names and extensions mislead."""

import re

from explorer.state.entry import EntryError
from explorer.uploads.audio.formats import AUDIO_FORMATS, BARE_FRAMES, find_format
from explorer.uploads.audio.recording import AudioFile, NotARecording, check_size
from explorer.uploads.base import Upload
from explorer.uploads.npy import NpyFile
from explorer.uploads.table.by_column import TableFile
from explorer.uploads.table.by_row import open_rows
from explorer.uploads.table.text import text_encoding

_ACCEPTED = f"Upload a recording ({AUDIO_FORMATS}), a NumPy .npy file, or numbers as CSV or text."
_AS_CSV = "Save the sheet as CSV, and upload that."
_MATLAB = "This is a MATLAB file (.mat). In MATLAB, run writematrix(x, 'x.csv') and upload that."
_END_BYTES = 2**14
# Likely mistakes get advice of their own. The first pattern that fits the file's start counts.
_REFUSED = {
    rb"MATLAB \d\.\d MAT": _MATLAB,
    # Version 4 has no signature, but five small integers and a name.
    rb"[\0\x0a\x14\x1e\x28\x32]\0{3}.{8}[\0\x01]\0{3}[\x02-\x40]\0{3}[A-Za-z]\w*\0": _MATLAB,
    rb"PK\x03\x04.*xl/": f"This is an Excel file (.xlsx). {_AS_CSV}",
    rb"\xd0\xcf\x11\xe0": f"This is an Excel file (.xls) or another Office file. {_AS_CSV}",
    rb".{,3}<.*schemas-microsoft-com:office": f"This is an Excel file in XML or HTML. {_AS_CSV}",
    rb"PK\x03\x04.{26}mimetype": f"This is an OpenDocument file (.ods). {_AS_CSV}",
    rb"PK\x03\x04.{26}[^\0]{1,200}\.npy": "This is a .npz file. Save one array with numpy.save.",
    rb"PK\x03\x04": "This is a ZIP archive or a workbook. Save the sheet as CSV, or unpack it.",
    rb"\x1f\x8b": "This file is compressed with gzip. Unpack it first.",
    rb"\x89HDF": "This is an HDF5 file. Save the signal as CSV, or with numpy.save.",
    rb"MThd\0": "This is a MIDI file, which holds notes and no sound. Export it as WAV.",
    rb".{,3}(#EXTM3U|\[playlist\]|ffconcat )": "This is a playlist. Upload the recording itself.",
    rb"\x89PNG|\xff\xd8\xff|GIF8|%PDF": f"This is a picture or a PDF. {_ACCEPTED}",
}


def open_upload(data: bytes) -> Upload:
    """Open a file held in memory, or raise EntryError with a message for the user."""
    check_size(data)
    if data.startswith(b"\x93NUMPY"):
        return NpyFile(data)
    if find_format(data)[0] in (None, BARE_FRAMES):
        # A ZIP file lists its contents at its end.
        ends = data[:_END_BYTES] + data[-_END_BYTES:] * data.startswith(b"PK")
        for pattern, message in _REFUSED.items():
            if re.match(pattern, ends, re.DOTALL):
                raise EntryError(message)
        if encoding := text_encoding(data):
            table = open_rows(data, encoding) or TableFile(data, encoding)
            table.check_has_signal()
            return table
    try:
        return AudioFile(data)
    except NotARecording:
        raise EntryError(f"The file is broken or of an unknown kind. {_ACCEPTED}") from None
