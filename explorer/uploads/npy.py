"""Read a NumPy .npy file as a view of its bytes, so that nothing is ever unpickled."""

import io
from tokenize import TokenError

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from explorer.state.entry import EntryError
from explorer.uploads.audio.recording import check_finite
from explorer.uploads.base import MAX_COLUMNS, ColumnFile

_BROKEN = "The header of this .npy file is broken. Save the array again with numpy.save."


class NpyFile(ColumnFile):
    """A vector, or a matrix whose longer axis is time."""

    def __init__(self, data: bytes) -> None:
        shape, fortran_order, dtype, offset = _read_header(data)
        _check_dtype(dtype)
        if 0 in shape or not shape:
            raise EntryError(f"The array has shape {shape}, so holds no signal. Save a 1-D array.")
        axes = [size for size in shape if size > 1]
        if len(axes) > 2 or (len(axes) == 2 and min(axes) > MAX_COLUMNS):
            raise EntryError(
                f"The array has shape {shape}. Save a 1-D array, "
                f"or a 2-D array of up to {MAX_COLUMNS} signals."
            )
        rows, columns = [*axes, 1, 1][:2]
        signals_are_rows = columns > rows
        declared, signals = max(rows, columns), min(rows, columns)
        interleaved = signals == 1 or signals_are_rows == fortran_order

        # A cut shortens all interleaved signals alike, but otherwise the last one first.
        present = min((len(data) - offset) // dtype.itemsize, declared * signals)
        self.length = present // signals if interleaved else present - declared * (signals - 1)
        if self.length < 1:
            raise EntryError(
                f"This .npy file is cut short: it holds {present:,} of {declared * signals:,} "
                "values. Save the array again."
            )
        values = np.frombuffer(data, dtype, present, offset)
        self._signals = [
            values[index::signals] if interleaved else values[index * declared :]
            for index in range(signals)
        ]

        self.is_sideways = signals_are_rows
        word = "Row" if signals_are_rows else "Column"
        self.columns = tuple(f"{word} {index + 1}" for index in range(signals))
        notes = []
        if signals > 1:
            notes.append(f"The array has shape {shape}. Each {word.lower()} is read as a signal.")
        if self.length < declared:
            notes.append(f"The file is cut short. It ends after {self.length:,} samples.")
        self._layout_notes = tuple(notes)

    def _read(self, start: int, length: int, column: int) -> NDArray[np.float64]:
        # A long double out of range becomes inf, which the check below reports.
        with np.errstate(over="ignore", invalid="ignore"):
            samples = self._signals[column][start : start + length].astype(np.float64)
        check_finite(samples, start)
        return samples

    def _read_leniently(self, start: int, length: int, columns: int) -> NDArray[np.float64]:
        with np.errstate(over="ignore", invalid="ignore"):
            return np.array([s[start : start + length] for s in self._signals[:columns]], float).T


def _read_header(data: bytes) -> tuple[tuple[int, ...], bool, np.dtype, int]:
    """Give the shape, whether the order is Fortran's, the type, and where the values start."""
    stream = io.BytesIO(data)
    try:
        if npy_format.read_magic(stream) == (1, 0):
            shape, fortran_order, dtype = npy_format.read_array_header_1_0(stream)
        else:
            shape, fortran_order, dtype = npy_format.read_array_header_2_0(stream)
    except (ValueError, TypeError, IndexError, SyntaxError, RecursionError, TokenError) as error:
        raise EntryError(_BROKEN) from error
    if any(size < 0 for size in shape):
        raise EntryError(_BROKEN)
    return shape, fortran_order, dtype, stream.tell()


def _check_dtype(dtype: np.dtype) -> None:
    if dtype.hasobject:
        raise EntryError(
            "The array holds pickled Python objects, which are never loaded. "
            "Save it as numbers: numpy.save(name, array.astype(float))."
        )
    if dtype.kind == "c":
        raise EntryError("The array is complex. Save its real or its imaginary part.")
    if dtype.names:
        raise EntryError("The array has named fields. Save the one field that holds the signal.")
    if dtype.kind not in "biuf":
        raise EntryError(f"The array holds {dtype} values, not numbers. Save it as floats.")
