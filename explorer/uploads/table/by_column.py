"""Read a column of numbers from CSV or text, parsing only the rows of the excerpt."""

import csv
import math
import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from explorer.state.entry import EntryError, quoted
from explorer.uploads.base import ColumnFile
from explorer.uploads.clock import Column
from explorer.uploads.table.cells import (
    CellKind,
    check_quotes,
    kind_of,
    parse_cell,
    parse_cells,
    parse_or_nan,
    split_line,
    split_lines,
)
from explorer.uploads.table.layout import find_layout
from explorer.uploads.table.text import TextRows

_TIME_OF_DAY = re.compile(r"(?<![\d+-])(\d\d?):(\d\d)(?::(\d\d))?([.,]\d+)?")


class TableFile(ColumnFile):
    """A table with one sample on each line."""

    def __init__(self, data: bytes, encoding: str) -> None:
        self._rows = TextRows(data, encoding)
        self._layout = find_layout(self._rows)
        self.length = len(self._layout.rows)
        self.columns = self._layout.labels
        self._layout_notes, self._unread_signal = self._layout.notes, self._layout.unread_signal

    def _read(self, start: int, length: int, column: int) -> NDArray[np.float64]:
        samples, filled = np.empty(length), 0
        first = self._layout.rows[start]
        for numbers, texts in self._rows.batches(first, first + length):
            values = self._parse_regular(texts, column)
            samples[filled : filled + len(texts)] = values or [
                self._parse_line(number, text, column)
                for number, text in zip(numbers, texts, strict=True)
            ]
            filled += len(texts)
        return samples

    def _read_leniently(self, start: int, length: int, columns: int) -> NDArray[np.float64]:
        positions, notation = self._layout.positions[:columns], self._layout.notation
        rows = self._cells(start, length)
        return np.array([[parse_or_nan(row[at], notation) for at in positions] for row in rows])

    def _written_clocks(self, stretches: list[range]) -> list[Column]:
        rows, clocks = np.concatenate(stretches), []
        for _, label in self._layout.dates[:2]:
            seconds = np.concatenate(
                [self._read_written(label, s.start, len(s)) for s in stretches]
            )
            clocks.append(Column.of_finite(label, rows, seconds, is_written=True))
        return [clock for clock in clocks if len(clock.values)]

    def _read_written(self, label: str, start: int, length: int) -> NDArray[np.float64]:
        position = next(at for at, name in self._layout.dates if name == label)
        return np.array([_seconds(row[position]) for row in self._cells(start, length)])

    def _place(self, sample: int) -> str:
        row = self._layout.rows[sample]
        return f"line {next(self._rows.lines(row, row + 1)).number:,}"

    def _cells(self, start: int, length: int) -> list[list[str]]:
        first, layout = self._layout.rows[start], self._layout
        lines = self._rows.lines(first, first + length)
        return [split_line(line.text, layout.delimiter) + [""] * layout.width for line in lines]

    def _parse_regular(self, texts: list[str], column: int) -> list[float] | None:
        """Parse many lines fast, or give None if any needs the closer look of `_parse_line`."""
        position, width = self._layout.positions[column], self._layout.width
        try:
            rows = split_lines(texts, self._layout.delimiter)
            cells = [row[position] for row in rows if len(row) == width]
        except csv.Error:
            return None
        return parse_cells(cells, self._layout.notation) if len(cells) == len(texts) else None

    def _parse_line(self, number: int, text: str, column: int) -> float:
        layout = self._layout
        check_quotes(number, text)
        row = split_line(text, layout.delimiter)
        # Cells may be missing at the end, or hold a remark there, where they cannot shift a number.
        extra = kind_of(next(filter(None, row[layout.width :]), ""))
        if len(row) <= layout.positions[-1] or extra not in (CellKind.EMPTY, CellKind.WORD):
            raise EntryError(
                f"Line {number:,}: {quoted(text)} does not have the {layout.width} cells of the "
                f"other lines, but {len(row)}. Correct the line or delete it."
            )
        place = f"Line {number:,}"
        if len(self.columns) > 1:
            place += f", {quoted(self.columns[column])}"
        return parse_cell(row[layout.positions[column]], layout.notation, place)


def _seconds(cell: str) -> float:
    """Give the seconds of an ISO date or a time of day, as in "5 Jan 12:30:00.125", or else NaN."""
    with suppress(ValueError):
        moment = datetime.fromisoformat(cell)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    if not (time := _TIME_OF_DAY.search(cell)):
        return math.nan
    # "12:30.5" is minutes and seconds.
    *larger, last = (
        time.group(1, 2) if time[4] and not time[3] else (time[1], time[2], time[3] or 0)
    )
    whole = sum(int(part) * 60**power for power, part in enumerate(reversed(larger), 1)) + int(last)
    return float(f"{whole}{(time[4] or '').replace(',', '.')}")
