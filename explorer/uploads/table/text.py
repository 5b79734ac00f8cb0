"""Decode a text file in blocks of whole lines, so that it is never all decoded at once."""

import codecs
import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.state.entry import EntryError

_BLOCK_BYTES = 2**17
_SNIFF_BYTES = 4096

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_PLAIN_SPELLINGS = {
    "\r\n": "\n",
    "\r": "\n",
    "\N{ZERO WIDTH NO-BREAK SPACE}": "",
    "\N{ZERO WIDTH SPACE}": "",
    "\x1a": "",  # the end-of-file mark of DOS
    "\0": " ",  # the padding of loggers and fixed-width exports
    "\N{NO-BREAK SPACE}": " ",
    "\N{NARROW NO-BREAK SPACE}": " ",
    "\N{MINUS SIGN}": "-",
}
# A spreadsheet saves a blank row as its separators alone.
_BLANK = b' \t\f\v,;|"'


class Line(NamedTuple):
    number: int  # from 1, as an editor shows it
    text: str


class _Block(NamedTuple):
    start: int
    stop: int
    first_number: int
    first_row: int


def text_encoding(data: bytes) -> str | None:
    """Name the encoding of a text file, or give None if the file is not text."""
    head = data[:_SNIFF_BYTES]
    marked = [encoding for mark, encoding in _BYTE_ORDER_MARKS if head.startswith(mark)]
    for encoding in marked[:1] or ["utf-8", "utf-16-le", "utf-16-be"]:
        text = head.decode(encoding, "replace")
        # In UTF-16 read as UTF-8, every other character is NUL.
        if 4 * text.rstrip("\0").count("\0") < len(text.rstrip("\0")):
            text = text.replace("\0", " ")
        # Almost any bytes decode as UTF-16, but a table of numbers is mostly ASCII.
        plausible = marked or encoding == "utf-8" or 2 * sum(map(str.isascii, text)) > len(text)
        if plausible and not _CONTROL_CHARACTER.search(text):
            return encoding
    return None


def decode(raw: bytes, encoding: str) -> str:
    """Decode, with one spelling for line ends, spaces and minus signs."""
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        # Digits are alike in all code pages, so a wrong guess can only spoil a label.
        text = raw.decode("cp1252" if encoding == "utf-8" else encoding, "replace")
    for spelling, plain in _PLAIN_SPELLINGS.items():
        if spelling[0] in text:
            text = text.replace(spelling, plain)
    return text


def as_utf8(data: bytes, encoding: str) -> bytes:
    return data if encoding == "utf-8" else data.decode(encoding, "replace").encode()


class TextRows:
    """The rows of a text file, counted from 0. A row is a line that is not blank."""

    def __init__(self, data: bytes, encoding: str) -> None:
        self._data, self._encoding = data, encoding
        self._blocks: list[_Block] = []
        self.count = 0
        start, number = 0, 1
        while start < len(data):
            stop = self._block_end(start, number)
            self._blocks.append(_Block(start, stop, number, self.count))
            filled = _filled_lines(self._decode(self._blocks[-1]))
            self.count += int(np.count_nonzero(filled))
            start, number = stop, number + len(filled)

    def batches(self, start: int, stop: int) -> Iterator[tuple[list[int], list[str]]]:
        """Give the line numbers and texts of rows `start` to `stop`, a block at a time."""
        first = bisect_right(self._blocks, start, key=lambda block: block.first_row) - 1
        for block in self._blocks[first:]:
            if block.first_row >= stop:
                return
            text = self._decode(block)
            wanted = slice(max(start - block.first_row, 0), stop - block.first_row)
            indices = np.flatnonzero(_filled_lines(text))[wanted]
            if len(indices):
                lines = text.split("\n")
                yield (indices + block.first_number).tolist(), [lines[i] for i in indices.tolist()]

    def lines(self, start: int, stop: int) -> Iterator[Line]:
        """Give rows `start` to `stop` one by one."""
        for numbers, texts in self.batches(start, stop):
            yield from map(Line, numbers, texts)

    def find(self, fragment: str, start: int) -> int | None:
        """Give the first row from `start` on that contains `fragment`."""
        encoded = fragment.encode(self._encoding)
        first = bisect_right(self._blocks, start, key=lambda block: block.first_row) - 1
        for block in self._blocks[first:]:
            if self._data.find(encoded, block.start, block.stop) < 0:
                continue
            text = self._decode(block)
            lines = text.split("\n")
            indices = np.flatnonzero(_filled_lines(text)).tolist()
            for row, index in enumerate(indices, block.first_row):
                if row >= start and fragment in lines[index]:
                    return row
        return None

    def _block_end(self, start: int, number: int) -> int:
        limit = start + _BLOCK_BYTES
        if limit >= len(self._data):
            return len(self._data)
        for line_end in ("\n", "\r"):
            mark = line_end.encode(self._encoding)
            position = self._data.rfind(mark, start, limit)
            # In UTF-16 the same bytes can straddle two other characters.
            while position > 0 and position % len(mark):
                position = self._data.rfind(mark, start, position + len(mark) - 1)
            if position >= 0:
                return position + len(mark)
        raise EntryError(
            f"Line {number:,} is longer than {_BLOCK_BYTES // 1024} kB. "
            "Save the signal as a column, with one sample on each line."
        )

    def _decode(self, block: _Block) -> str:
        text = decode(self._data[block.start : block.stop], self._encoding)
        return text if text.endswith("\n") else text + "\n"


def _filled_lines(text: str) -> NDArray[np.bool_]:
    """Tell for each line whether it is filled, without making a string of each."""
    is_end = np.frombuffer(b"\n" + text.encode().translate(None, _BLANK), np.uint8) == ord("\n")
    return ~is_end[:-1][is_end[1:]]
