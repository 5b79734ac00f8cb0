"""Find where a table's clock jumps or is uneven, since its samples are read as evenly spaced."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from explorer.state.entry import quoted
from explorer.uploads.clock import Column, resolution

_Floats = NDArray[np.float64]

# A long file is split into at most this many parts, of which three are read.
_MOST_PARTS, _LEAST_PART_ROWS = 128, 2**15
# A step counts as uneven if it is off by this share of the usual one. Less is jitter.
_UNEVEN = 0.4
_HALF_A_DAY = 43_200


def uneven_clock_note(
    clock: Column, read: Callable[[int, int], _Floats], length: int, place: Callable[[int], str]
) -> str | None:
    """`read(start, count)` gives the clock's values, and `place(row)` names a row of the file."""
    rows, values = _read_telling_parts(read, length, clock.is_written)
    if len(rows) < 3:
        return None
    ends = np.flatnonzero(np.diff(rows) == 1) + 1
    if clock.is_counter:
        # A counter may start again, as the months of a year do.
        ends = ends[(values[ends] > values.min()) | (values[ends - 1] <= values.min() + 1)]
    if not len(ends):
        return None
    steps = values[ends] - values[ends - 1]
    usual = float(steps[np.argsort(np.abs(steps))[(len(steps) - 1) // 2]])
    unit = " s" if clock.is_written else ""
    if (odd := _uneven_steps(steps, usual, values)).any():
        worst = np.argmax(np.round(np.abs(steps - usual) / np.abs(steps).max(), 6) * odd)
        end = ends[worst]
        before, after = (_number(value, 15) for value in values[end - 1 : end + 1])
        if steps[worst] == 0:
            how = "stands still"
        elif clock.is_written:
            how = f"jumps by {_number(round(steps[worst], 6), 9)} s"
        else:
            how = f"jumps from {before} to {after}"
        others = ", and is uneven in other places too" if odd.sum() > 1 else ""
        finding = f"{how} at {place(rows[end])}, where its usual step is {_number(usual, 4)}{unit}"
        finding += others
    elif clock.is_counter or np.ptp(values) == 0 or Column("", rows, values).even_step():
        return None
    else:
        off = np.abs(values - np.interp(rows, rows[[0, -1]], values[[0, -1]]))
        if off.max() <= 1.5 * resolution(values[-50:]):
            return None
        finding = (
            f"is uneven: at {place(rows[off.argmax()])} it is {_number(off.max(), 3)}{unit} "
            "away from an even clock"
        )
    return (
        f"The clock {quoted(clock.label)} {finding}. "
        "The samples are read as evenly spaced, so times may be off."
    )


def _read_telling_parts(
    read: Callable[[int, int], _Floats], length: int, is_written: bool
) -> tuple[NDArray[np.int64], _Floats]:
    """The first part, the last, the one whose duration differs most, and each part's first row."""
    size = max(_LEAST_PART_ROWS, length // _MOST_PARTS)
    starts = range(0, max(length - 1, 1), size)
    parts = [read(start, 1) for start in starts]
    durations = _steps(np.concatenate(parts), is_written)
    oddest = int(np.nan_to_num(np.abs(durations - durations[:1])).argmax()) if len(parts) > 1 else 0
    for part in {0, oddest, len(parts) - 1}:
        is_last = part == len(parts) - 1
        parts[part] = read(starts[part], length - starts[part] if is_last else size)
    rows = np.concatenate(
        [start + np.arange(len(p)) for start, p in zip(starts, parts, strict=True)]
    )
    values = np.concatenate(parts)
    rows, values = rows[np.isfinite(values)], values[np.isfinite(values)]
    values[1:] += np.cumsum(np.round(_steps(values, is_written) - np.diff(values)))
    return rows, values


def _steps(values: _Floats, is_written: bool) -> _Floats:
    """A time of day with no date starts again at midnight, or at one o'clock."""
    steps = np.diff(values)
    wraps = is_written & (steps < -_HALF_A_DAY / 2) & (values[:-1] <= 2 * _HALF_A_DAY)
    return np.where(wraps, steps + _HALF_A_DAY * (-steps // _HALF_A_DAY + 1), steps)


def _uneven_steps(steps: _Floats, usual: float, values: _Floats) -> NDArray[np.bool_]:
    """Mark the steps that neither jitter nor the rounding of the values explains."""
    fine, coarse = sorted([resolution(values[:50]), resolution(values[-50:])])
    off = np.abs(steps - usual)
    odd = off > _UNEVEN * abs(usual)
    if (beyond_rounding := odd & (off > 1.5 * coarse)).any():
        return beyond_rounding
    # A step that is off by one last digit may be rounding, or a lost row. Rounding recurs evenly.
    gaps = np.diff(np.flatnonzero(np.r_[True, odd, True]))
    recurs = len(gaps) > 3 and (fine < coarse or gaps.max() <= gaps[1:-1].min() + 2)
    is_rounding = recurs or (len(gaps) <= 3 and usual == 0)
    return odd & (not is_rounding)


def _number(value: float, digits: int) -> str:
    return f"{'−' if value < 0 else ''}{abs(value):.{digits}g}"
