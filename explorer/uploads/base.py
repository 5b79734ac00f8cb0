"""The interface of every upload, and the base class of tables and arrays."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from explorer.state.entry import EntryError, quoted
from explorer.uploads.audio.recording import Recording, excerpt_length
from explorer.uploads.clock import (
    Column,
    ImpliedRate,
    find_clocks,
    find_signal,
    implied_rate,
    main_clock,
)
from explorer.uploads.gaps import uneven_clock_note

MAX_COLUMNS = 256

_FIRST_ROWS = 3
# A slow signal can rise as steadily as a clock for a while, so rows are sampled all over the file.
_STRETCHES, _STRETCH_ROWS, _SURVEYED_COLUMNS = 12, 100, 16


class Upload(Protocol):
    """An opened file, from which excerpts are read on demand."""

    @property
    def length(self) -> int:
        """The number of samples in the whole file."""

    @property
    def rate(self) -> int | None:
        """The sample rate in Hz, or None if the file has none."""

    @property
    def columns(self) -> tuple[str, ...]:
        """Distinct labels of the numeric columns to pick from; empty for a recording."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about how the file is read, as plain text."""

    def excerpt(self, start: int, length: int, *, column: int = 0, rate: int = 44100) -> Recording:
        """Read `length` samples from `start`, clipped to the end, or raise EntryError.

        `column` is an index into `columns`. `rate` is used only if the file has none.
        """


@dataclass(frozen=True, eq=False)
class Survey:
    """What the columns of a file seem to hold. Places are indices into its `columns`."""

    #: Samples by columns, with NaN for a faulty cell.
    first_rows: NDArray[np.float64]
    clocks: tuple[int, ...]
    signal: int
    rate: ImpliedRate | None
    #: Samples from all over the file: of the first columns, and then of any dates or times.
    sampled: tuple[Column, ...] = ()


class ColumnFile(ABC):
    """An upload made of columns of numbers, with no rate and no full scale."""

    rate: int | None = None
    length: int
    columns: tuple[str, ...]
    #: Whether its "columns" are rows in the file.
    is_sideways = False
    _layout_notes: tuple[str, ...]
    #: Why a column after the numeric ones is left out, if it looks meant as numbers.
    _unread_signal = ""

    @cached_property
    def notes(self) -> tuple[str, ...]:
        sampled = self.survey.sampled
        clocks = [c for at, c in enumerate(sampled) if c.is_written or at in self.survey.clocks]
        if (clock := main_clock(clocks)) is None:
            return self._layout_notes
        if clock.is_written:
            read = partial(self._read_written, clock.label)
        else:
            read = partial(self._read_or_nan, sampled.index(clock))
        with np.errstate(all="ignore"):
            note = uneven_clock_note(clock, read, self.length, self._place)
        return (*self._layout_notes, *filter(None, [note]))

    def check_has_signal(self) -> None:
        """Refuse a file whose only numbers are a clock's, which would be played as a ramp."""
        columns = [column for column in self.survey.sampled if not column.is_written]
        moving = [column for column in columns if not column.is_constant]
        if not moving or len(columns) < len(self.columns):
            return
        with np.errstate(all="ignore"):
            if self._unread_signal:
                are_clocks = len(find_clocks(moving, has_signal=False)) == len(moving)
            else:
                are_clocks = all(column.is_named_clock for column in columns)
        if are_clocks:
            raise EntryError(
                f"Only {quoted(moving[0].label)} could be read, which is a clock and not a signal. "
                + (self._unread_signal or "Add a column with the signal, or rename this one.")
            )

    @cached_property
    def survey(self) -> Survey:
        size = min(_STRETCH_ROWS, self.length)
        starts = np.linspace(0, self.length - size, _STRETCHES).astype(int).tolist()
        ends = [start + size for start in starts]
        overlapping = zip(starts, [0, *ends], ends, strict=False)
        stretches = [range(max(a, before), b) for a, before, b in overlapping if before < b]
        rows = np.concatenate(stretches)
        values = np.vstack(
            [self._read_leniently(s.start, len(s), _SURVEYED_COLUMNS) for s in stretches]
        )
        # Steps between huge values may overflow, and are then simply not even.
        with np.errstate(all="ignore"):
            columns = [
                Column.of_finite(label, rows, column)
                for label, column in zip(self.columns, values.T, strict=False)
            ]
            written = self._written_clocks(stretches)
            clocks = find_clocks(columns, has_time=bool(written))
            rate = implied_rate([*(columns[place] for place in clocks), *written])
        first_rows = self._read_leniently(0, min(_FIRST_ROWS, self.length), MAX_COLUMNS)
        signal = find_signal(columns, clocks)
        return Survey(first_rows, tuple(clocks), signal, rate, (*columns, *written))

    def excerpt(self, start: int, length: int, *, column: int = 0, rate: int = 44100) -> Recording:
        if not 0 <= column < len(self.columns):
            raise EntryError(
                f"There is no column with index {column}. Choose from 0 to {len(self.columns) - 1}."
            )
        if not rate >= 1:
            raise EntryError(f"The sample rate cannot be {rate} Hz. Choose 1 Hz or more.")
        samples = self._read(start, excerpt_length(start, length, self.length), column)
        return Recording(samples, rate, self.notes)

    @abstractmethod
    def _read(self, start: int, length: int, column: int) -> NDArray[np.float64]:
        """Give finite samples for a range that lies within the file."""

    @abstractmethod
    def _read_leniently(self, start: int, length: int, columns: int) -> NDArray[np.float64]:
        """Give that range of the first `columns` columns, with NaN for what is no number."""

    def _written_clocks(self, stretches: list[range]) -> list[Column]:
        """Give the columns of times that are not plain numbers, such as 12:30:00.125."""
        return []

    def _read_written(self, label: str, start: int, length: int) -> NDArray[np.float64]:
        """Give a range of one of those columns in seconds, with NaN for what is no time."""
        return np.full(length, np.nan)

    def _read_or_nan(self, column: int, start: int, length: int) -> NDArray[np.float64]:
        try:
            return self._read(start, length, column)
        except EntryError:
            return self._read_leniently(start, length, column + 1)[:, column]

    def _place(self, sample: int) -> str:
        """Say where a sample is, in the terms of the file."""
        return f"sample {sample:,} (counting from 0)"


def distinct_labels(names: Sequence[str], word: str = "Column") -> list[str]:
    """Give each name as it is, or with its place if it is empty or comes twice."""
    names = [quoted(name)[1:-1] for name in names]
    return [
        name if name and names.count(name) == 1 else f"{word} {place}: {name}".rstrip(": ")
        for place, name in enumerate(names, 1)
    ]
