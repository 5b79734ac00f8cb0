"""Tell the columns that count time from those that hold a signal, and find the rate they imply."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Floats = NDArray[np.float64]

_TIME_NAME = re.compile(
    r"(?<![a-z])(time|timestamps?|times|elapsed|zeit|temps|tiempo|tempo|seconds?|secs?|millis"
    r"|micros|epoch)(?![a-z])"
)
_COUNT_NAME = re.compile(r"unnamed: 0|index|idx|id|date|year|month|day|hour|minute")
_UNITS = {
    "seconds": (1, "s|secs?|seconds?"),
    "milliseconds": (1e-3, "ms|msecs?|millis|milliseconds?"),
    "microseconds": (1e-6, "[uµμ]s|[uµμ]secs?|micros|microseconds?"),
    "nanoseconds": (1e-9, "ns|nsecs?|nanos|nanoseconds?"),
    "minutes": (60, "min|minutes?"),
    "hours": (3600, "h|hours?"),
}
_COMMON_RATES = [base * 2**octave for base in (11025, 12000, 128, 4096) for octave in range(5)]
# The rate is offered only if the times fix it this well, and a whole number is this near.
_RATE_TOLERANCE = 0.005


@dataclass(frozen=True)
class ImpliedRate:
    hertz: int
    #: The label of the column of times.
    label: str
    #: The unit of the times, or nothing if seconds are only assumed.
    unit: str


@dataclass(frozen=True, eq=False)
class Column:
    """Some of a column's values, from all over the file, and the rows that they are in."""

    label: str
    rows: NDArray[np.int64]
    values: _Floats
    #: The unit of time that the label or the cells give, if any.
    unit: str = ""
    #: Whether the cells are dates or times, such as 12:30:00.125. The values are then seconds.
    is_written: bool = False

    @classmethod
    def of_finite(
        cls, label: str, rows: ArrayLike, values: ArrayLike, *, is_written: bool = False
    ) -> "Column":
        known = np.isfinite(values)
        named = (
            name
            for name, (_, spellings) in _UNITS.items()
            if re.search(rf"(?<![a-z])({spellings})\W*$", _words(label))
        )
        unit = "seconds" if is_written else next(named, "")
        return cls(label, np.asarray(rows)[known], np.asarray(values)[known], unit, is_written)

    @property
    def is_named_time(self) -> bool:
        # A capital T is a temperature, unless its unit says otherwise.
        is_t = self.label == "t" or (self.unit and re.match(r"[tT][\W_]", self.label))
        return bool(is_t or _TIME_NAME.search(_words(self.label)))

    @property
    def is_named_clock(self) -> bool:
        # "Response time" that goes up and down is a signal.
        steady = self._share_of_steps(np.greater_equal) > 0.8
        return bool(_COUNT_NAME.fullmatch(_words(self.label))) or (self.is_named_time and steady)

    @property
    def is_constant(self) -> bool:
        return not np.any(self.values != self.values[:1])

    @property
    def is_monotone(self) -> bool:
        shares = map(self._share_of_steps, (np.greater_equal, np.less_equal))
        return not self.is_constant and 1 in shares

    @property
    def is_mostly_monotone(self) -> bool:
        shares = map(self._share_of_steps, (np.greater_equal, np.less_equal))
        return not self.is_constant and max(shares) > 0.7

    @property
    def is_counter(self) -> bool:
        """Whether it counts the rows, even if it starts again now and then."""
        steps = np.diff(self.values)[np.diff(self.rows) == 1]
        return bool(len(steps) and np.mean(steps == 1) > 0.9)

    @property
    def is_mostly_even(self) -> bool:
        """Whether it rises by one step nearly always, as a clock does that is reset."""
        steps = np.diff(self.values)[np.diff(self.rows) == 1]
        if len(steps) < 10 or not (usual := np.median(steps)) > 0:
            return False
        return bool(np.mean(np.abs(steps - usual) < 0.01 * usual) > 0.9)

    def even_step(self) -> tuple[float, float] | None:
        """Give the step and its possible error, if the values are even but for rounding."""
        if len(self.values) < 2 or self.is_constant:
            return None
        rows, values = self.rows - self.rows[0], self.values - self.values[0]
        step = values[-1] / rows[-1]
        scatter = np.abs(values - step * rows).max()
        # Rounding moves a value, and the line through the two ends, by half a unit each.
        allowed = min(resolution(self.values[-50:]), abs(values[-1]) / 2) + 0.25 * abs(step)
        return (step, 2 * scatter / rows[-1]) if scatter <= allowed else None

    def step_between_jumps(self) -> tuple[float, float] | None:
        """Give `even_step` of a quarter with no jump, if the clock is even nearly everywhere."""
        if not self.is_mostly_even:
            return None
        quarters = zip(np.array_split(self.rows, 4), np.array_split(self.values, 4), strict=True)
        steps = (Column(self.label, rows, values).even_step() for rows, values in quarters)
        return min(filter(None, steps), key=lambda step: step[1], default=None)

    def _share_of_steps(self, compare: np.ufunc) -> float:
        holds = compare(self.values[1:], self.values[:-1])
        return float(holds.mean()) if len(holds) else 1.0


def find_clocks(
    columns: Sequence[Column], *, has_time: bool = False, has_signal: bool = True
) -> list[int]:
    """Give the places of the columns that count rows or time.

    `has_time` says that another column holds the time; `has_signal`, that one of these is a signal.
    """
    clocks = []
    for place, column in enumerate(columns):
        is_even = len(column.values) > 2 and column.even_step() is not None
        # Once the time is found, a column that only rises is a signal.
        if (
            column.is_named_clock
            or column.is_counter
            or (column.is_monotone and (is_even or not has_time))
        ):
            clocks.append(place)
            has_time |= column.is_named_time or not (column.is_counter or column.is_constant)
    if not (clocks or has_time) and len(columns) > 1 and columns[0].is_mostly_even:
        return [0]
    # A signal may rise as evenly as a clock.
    if has_signal and len(clocks) == len(columns):
        doubtful = [p for p in clocks if not (columns[p].is_named_clock or columns[p].is_counter)]
        return [place for place in clocks if place not in doubtful[-1:]]
    return clocks


def find_signal(columns: Sequence[Column], clocks: Sequence[int]) -> int:
    """Give the place of the first column that is no clock, and if possible not constant."""
    places = range(len(columns))
    others = [place for place in places if place not in clocks]
    last_resorts = others or [p for p in places if not columns[p].is_named_clock] or places
    return next((place for place in others if not columns[place].is_constant), last_resorts[-1])


def main_clock(clocks: Sequence[Column]) -> Column | None:
    """Give the clock that best tells whether samples are missing: one of time, else a counter."""
    return min(
        (clock for clock in clocks if clock.is_mostly_monotone or clock.is_counter),
        key=lambda clock: (not (clock.unit or clock.is_named_time), clock.is_counter),
        default=None,
    )


def implied_rate(clocks: Sequence[Column]) -> ImpliedRate | None:
    """Give the rate of the first clock that is even, if that is a whole number of hertz."""
    for clock in clocks:
        even = clock.even_step() or clock.step_between_jumps()
        if even is None or even[0] <= 0 or (clock.is_counter and not clock.unit):
            continue
        step, error = even
        rate = 1 / (step * _UNITS[clock.unit or "seconds"][0])
        if error <= _RATE_TOLERANCE * step and 0.5 < rate < 2**53:
            hertz = _roundest(rate, rate * error / step)
            if abs(hertz - rate) <= _RATE_TOLERANCE * rate:
                return ImpliedRate(hertz, clock.label, clock.unit)
    return None


def _words(label: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", label).lower()


def resolution(values: _Floats) -> float:
    """Give the unit that the values are rounded to: a power of ten, or that of single precision."""
    singles = values.astype(np.float32)
    binary = float(np.spacing(np.abs(singles).max())) if np.all(singles == values) else 0.0
    for digits in range(13):
        scaled = values * 10.0**digits
        if np.all(np.abs(scaled - np.rint(scaled)) <= 1e-15 * np.abs(scaled)):
            return max(10.0**-digits, binary)
    return binary


def _roundest(rate: float, error: float) -> int:
    rounded = [round(round(rate, -zeros)) for zeros in range(int(math.log10(rate)), -1, -1)]
    near = (each for each in (rounded[0], *_COMMON_RATES, *rounded) if abs(each - rate) <= error)
    return next(near, round(rate))
