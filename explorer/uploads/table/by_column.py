"""Read a column of numbers from CSV or text, parsing only the rows of the excerpt."""

import csv
import math
import re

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

_TIME_OF_DAY = re.compile(r"(?<![\d+-])(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)")


class TableFile(ColumnFile):
    """A table with one sample on each line."""

    def __init__(self, data: bytes, encoding: str) -> None:
        self._rows = TextRows(data, encoding)
        self._layout = find_layout(self._rows)
        self.length = len(self._layout.rows)
        self.columns = self._layout.labels
        self.notes = self._layout.notes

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

    def _glance(self, start: int, length: int, columns: int) -> NDArray[np.float64]:
        positions, mark = self._layout.positions[:columns], self._layout.decimal_mark
        rows = self._cells(start, length)
        return np.array([[parse_or_nan(row[at], mark) for at in positions] for row in rows])

    def _written_clocks(self, stretches: list[range]) -> list[Column]:
        clocks = []
        for position, label in self._layout.dates[:2]:
            seconds = {
                number: _seconds(row[position])
                for stretch in stretches
                for number, row in enumerate(self._cells(stretch[0], len(stretch)), stretch[0])
            }
            clocks.append(Column.of_finite(label, list(seconds), list(seconds.values()), "seconds"))
        return clocks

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
        return parse_cells(cells, self._layout.decimal_mark) if len(cells) == len(texts) else None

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
        return parse_cell(row[layout.positions[column]], layout.decimal_mark, place)


def _seconds(cell: str) -> float:
    """Give the time of day in a cell such as "2024-01-05 12:30:00.125", or else NaN."""
    if not (time := _TIME_OF_DAY.search(cell)):
        return math.nan
    return 3600 * int(time[1]) + 60 * int(time[2]) + float(time[3].replace(",", "."))
