"""Read text in which each signal is one long line, such as two rows of 200 values."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from explorer.state.entry import EntryError
from explorer.uploads.base import MAX_COLUMNS, ColumnFile, distinct_labels
from explorer.uploads.table.cells import (
    NO_DELIMITER,
    SPACES,
    CellKind,
    kind_of,
    parse_cell,
    parse_cells,
    parse_or_nan,
    split_line,
    ungrouped,
)
from explorer.uploads.table.dialect import find_delimiter, find_notation
from explorer.uploads.table.layout import skipped_note
from explorer.uploads.table.text import Line, TextRows, as_utf8, decode

_MOST_LINES = 2 * MAX_COLUMNS
_HEAD_BYTES = 1000
# Fewer cells than this under a header of names are a short table, not a wide one.
_WIDE = 32
_LINE = re.compile(rb"([^\r\n]*)(?:\r\n?|\n|\Z)")


@dataclass(frozen=True)
class _Row:
    number: int
    #: Its first cell, if that is a name and no sample.
    name: str
    #: Its cells, as the lines of a text.
    cells: TextRows
    first: int
    has_gap: bool

    @property
    def length(self) -> int:
        return self.cells.count - self.first

    def take(self, start: int, count: int) -> list[str]:
        start += self.first
        return [_plain(line.text) for line in self.cells.lines(start, start + count)]


class RowFile(ColumnFile):
    is_sideways = True

    def __init__(self, rows: Sequence[_Row], titles: Sequence[Line], delimiter: str) -> None:
        self._rows, self.length = rows, rows[0].length
        for row in rows:
            _check_row(row, rows[0])
        columns = [[(row.number, cell) for cell in row.take(0, 500)] for row in rows]
        for row, column in zip(rows, columns, strict=True):
            # A signal that starts with silence shows its decimal mark only later.
            if at := row.cells.find(",", row.first):
                column.append((row.number, row.take(at - row.first, 1)[0]))
        self._notation, mark_notes = find_notation(columns, delimiter)
        self.columns = tuple(distinct_labels([row.name for row in rows], "Row"))
        self._layout_notes = (
            f"Each line holds {self.length:,} values, and is read as a signal.",
            *skipped_note(titles, "beside"),
            *mark_notes,
        )

    def _read(self, start: int, length: int, column: int) -> NDArray[np.float64]:
        row, samples, filled = self._rows[column], np.empty(length), 0
        for places, texts in row.cells.batches(row.first + start, row.first + start + length):
            samples[filled : filled + len(texts)] = parse_cells(texts, self._notation) or [
                parse_cell(
                    ungrouped(_plain(text)), self._notation, f"Line {row.number:,}, cell {place:,}"
                )
                for place, text in zip(places, texts, strict=True)
            ]
            filled += len(texts)
        return samples

    def _read_leniently(self, start: int, length: int, columns: int) -> NDArray[np.float64]:
        cells = [row.take(start, length) for row in self._rows[:columns]]
        return np.array(
            [[parse_or_nan(ungrouped(cell), self._notation) for cell in row] for row in cells]
        ).T

    def _place(self, sample: int) -> str:
        return f"cell {self._rows[0].first + sample + 1:,} of its line"


def open_rows(data: bytes, encoding: str) -> RowFile | None:
    """Open the text if its lines have more numbers than it has lines, as for an array."""
    if max(data.count(end.encode(encoding)) for end in "\r\n") > _MOST_LINES:
        return None
    data = as_utf8(data, encoding)
    spans = dict(_filled_lines(data))
    heads = [Line(number, _head(data, span)) for number, span in spans.items()]
    if not heads or (delimiter := find_delimiter(heads)) == NO_DELIMITER:
        return None
    starts = {head.number: split_line(head.text, delimiter) for head in heads}
    signals = [head for head in heads if _is_signal(starts[head.number])]
    # Numbers after an empty corner are pandas' header.
    signals = [line for line in signals if starts[line.number][0]] or signals
    titles = [head for head in heads if head not in signals]
    if not 1 <= len(signals) <= MAX_COLUMNS:
        return None
    rows = [_split_row(data, line.number, spans[line.number], delimiter) for line in signals]
    length = max(row.length for row in rows)
    # A setting such as "Rate,8000,1" above the signals is not one of them.
    while rows[0].name and 2 * rows[0].length < length:
        titles, rows = sorted([*titles, signals.pop(0)]), rows[1:]
    has_header = any(len(starts[title.number]) > 1 for title in titles)
    # One row that is too long is a fault in a table of columns.
    is_ragged = any(row.length != length for row in rows)
    if length <= max(len(rows), 3 if len(rows) > 1 else 1) or (
        length < _WIDE and (has_header or is_ragged)
    ):
        return None
    return RowFile(rows, titles, delimiter)


def _filled_lines(data: bytes) -> Iterator[tuple[int, slice]]:
    for number, line in enumerate(islice(_LINE.finditer(data), 2 * _MOST_LINES + 1), 1):
        if _head(data, span := slice(*line.span(1))).strip(' \t,;|"'):
            yield number, span


def _head(data: bytes, span: slice) -> str:
    """The start of a line, up to the end of a cell."""
    text = decode(data[span.start : min(span.stop, span.start + _HEAD_BYTES)], "utf-8")
    if span.stop - span.start > _HEAD_BYTES:
        text = re.sub(r'(?<=[\d"])[,;|\s]+[^,;|\s]*$', "", text)
    return text.strip(" []")


def _is_signal(cells: list[str]) -> bool:
    """Numbers, after a name if there is one."""
    kinds = [kind_of(cell) for cell in cells[1:] if cell]
    numeric = kinds.count(CellKind.NUMBER) + kinds.count(CellKind.MISSING)
    return not cells[0].startswith("#") and 2 * numeric > len(kinds)


def _split_row(data: bytes, number: int, span: slice, delimiter: str) -> _Row:
    line = data[span].strip(b" []")
    if b'"' in line:
        codes = np.frombuffer(line, np.uint8).copy()
        in_quotes = np.logical_xor.accumulate(codes == ord('"'))
        codes[(codes == ord(delimiter)) & ~in_quotes] = ord("\n")
        line = codes.tobytes()
    else:
        line = line.replace(delimiter.encode(), b"\n")
    cells = TextRows(line, "utf-8")
    first = next(cells.lines(0, 1))
    name = (
        _plain(first.text)
        if kind_of(ungrouped(_plain(first.text))) in (CellKind.WORD, CellKind.NUMBER_LIKE)
        else ""
    )
    last = next(cells.lines(cells.count - 1, cells.count))
    has_gap = delimiter != SPACES and last.number - first.number >= cells.count
    return _Row(number, name, cells, int(bool(name)), has_gap)


def _plain(cell: str) -> str:
    return cell.strip().strip('"').strip()


def _check_row(row: _Row, first: _Row) -> None:
    if row.has_gap:
        raise EntryError(
            f"Line {row.number:,} has an empty cell among its values. Fill it in, or delete it "
            "from every line."
        )
    if row.length != first.length:
        raise EntryError(
            f"Line {row.number:,} has {row.length:,} values, but line {first.number:,} has "
            f"{first.length:,}. Give every line as many, or put one sample on each line."
        )
