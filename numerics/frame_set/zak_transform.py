"""The Zak transform, its zeros, and what they mean at the critical density αβ = 1."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import Complexes, Floats, Real, finite_array, positive_fraction
from numerics.errors import GaborError, LimitError
from numerics.frames.frame_operator import frame_bounds
from numerics.lattice import Grid
from numerics.limits import MAX_VALUES
from numerics.sampling import discretize
from numerics.windows import TotallyPositive, Window
from numerics.windows.base import check_window

_SCAN = 512
# The rounding error of the transform, as a share of the terms that it sums.
_NOISE = 3e-14
# A zero of third order is under that noise on about this share of the period.
_POINT = 1e-4


class CriticalVerdict(NamedTuple):
    """Whether the discrete system with a = M is a basis, and the rule that explains it."""

    is_basis: bool
    rule: str


def zak(window: Window, alpha: Real, x: ArrayLike, omega: ArrayLike) -> Complexes:
    """Z_α g(x, ω) = Σ_j g(x + αj) e^(−2πijαω).

    Parameters
    ----------
    window : Window
    alpha : positive number
    x, omega : arrays of shape (m,) and (n,)

    Returns
    -------
    complex array of shape (m, n)

    Examples
    --------
    >>> from numerics import ExponentialBSpline
    >>> zak(ExponentialBSpline([0, 0]), 1, [0.25], [0, 0.5]).real.round(12).tolist()
    [[1.0, -0.5]]
    """
    check_window(window)
    period = float(positive_fraction("alpha", alpha))
    turns, inside = np.divmod(finite_array("x", x, ndim=1, real=True), period)
    angles = 2 * np.pi * period * finite_array("omega", omega, ndim=1, real=True)
    if len(inside) * len(angles) > MAX_VALUES:
        raise LimitError(
            f"{len(inside)} values of x by {len(angles)} of omega are past the limit. "
            f"Use at most {MAX_VALUES} pairs."
        )
    return window.zak_cell(inside, angles, period) * np.exp(1j * np.outer(turns, angles))


def zak_zeros(window: Window, alpha: Real) -> list[float]:
    """The isolated zeros x in [0, α) at which Z_α g(x, 1/(2α)) changes sign.

    On that line the transform is real and flips its sign over one period, so for a continuous
    window it vanishes somewhere: at a point listed here, or on one of `zak_zero_intervals`.
    A change of sign by a jump is no zero.

    Parameters
    ----------
    window : Window
    alpha : positive number

    Examples
    --------
    >>> from numerics import ExponentialBSpline
    >>> zak_zeros(ExponentialBSpline([0, 0]), 1)
    [0.5]
    """
    return _ZakLine(window, alpha).zeros()[0]


def zak_zero_intervals(window: Window, alpha: Real) -> list[tuple[float, float]]:
    """The intervals in [0, α] on which Z_α g(x, 1/(2α)) is zero to rounding.

    [(0, α)] is the whole line. That is also the answer for a window so wide that the transform,
    though not zero, is too small to resolve there.

    Parameters
    ----------
    window : Window
    alpha : positive number

    Examples
    --------
    >>> from numerics import ExponentialBSpline
    >>> zak_zero_intervals(ExponentialBSpline([0, 0]), 0.61)
    [(0.0, 0.17)]
    """
    return _ZakLine(window, alpha).zeros()[1]


class _ZakLine:
    """The transform at ω = 1/(2α), as a function of t = x/α.

    A scan takes values under the rounding of their terms as zero. Each change of sign and each
    stretch of zeros is then narrowed from both sides. What stays wider than `_POINT`, and than
    rounding explains, is an interval. What does not fall to zero on the way in is a jump.
    """

    def __init__(self, window: Window, alpha: Real) -> None:
        self._window, self._period = window, float(positive_fraction("alpha", alpha))

    def zeros(self) -> tuple[list[float], list[tuple[float, float]]]:
        # The offset keeps the common zeros, at 0 and α/2, between the points of the scan.
        t = (np.arange(_SCAN) + 0.37) / _SCAN
        values, noise = self._values(t)
        size = np.abs(values).max()
        if size <= 4 * noise.max():
            return [], [(0.0, self._period)]
        clear = np.flatnonzero(np.abs(values) > noise)
        t = np.r_[t[clear], t[clear[0]] + 1]
        signs = np.sign(np.r_[values[clear], -values[clear[0]]])
        gaps = np.flatnonzero((np.diff(signs) != 0) | (np.diff(t) > 1.5 / _SCAN))
        inner, outer = np.r_[gaps, gaps + 1], np.r_[gaps + 1, gaps]
        lows, highs = self._last_with_sign(t[inner], t[outer], signs[inner]).reshape(2, -1)
        widest_point = max(_POINT, 4 * noise.max() / size)
        # Tails that go on for ever are zero on an interval only by underflow.
        can_vanish = all(map(math.isfinite, self._window.support))
        points, intervals = [], []
        for low, high in zip(lows.tolist(), highs.tolist(), strict=True):
            if high - low > widest_point and not self._vanishes_between(low, high):
                # Several changes of sign lie within one step of the scan.
                ends = (end for end in (low, high) if self._falls_to_zero(end, end, size))
                points += [round(end, 12) % 1 * self._period for end in ends]
                continue
            is_zero = self._falls_to_zero(low, high, size)
            if high - low > widest_point:
                is_zero, low, high = True, self._sharpened(low, high), self._sharpened(high, low)
            if high - low <= widest_point:
                if is_zero:
                    points.append(round((low + high) / 2, 12) % 1 * self._period)
            elif can_vanish:
                low, high = round(low, 9), round(high, 9)
                pieces = ((low, min(high, 1)), (max(low - 1, 0), high - 1))
                intervals += [self._in_x(*piece) for piece in pieces if piece[1] - piece[0] > 1e-8]
        return sorted(points), sorted(intervals)

    def _vanishes_between(self, low: float, high: float) -> bool:
        values, noise = self._values(np.linspace(low, high, 11)[1:-1])
        return bool((np.abs(values) <= 100 * noise).all())

    def _sharpened(self, end: float, other: float) -> float:
        """The true end of an interval of zeros, whose measured `end` may be too far out.

        The transform leaves zero at a break of the window, but can stay under rounding beyond it.
        """
        inward = math.copysign(1, other - end)
        blurs = (inward * (np.array(self._window.breaks) / self._period - end) + 1e-12) % 1 - 1e-12
        blur = float(blurs.min(initial=1))
        value, noise = self._values(np.array([end - inward * blur / 4]))
        creeps = blur <= abs(other - end) + 1e-12 and abs(value[0]) <= 100 * noise[0]
        return end + inward * blur if creeps else end

    def _in_x(self, low: float, high: float) -> tuple[float, float]:
        start, end = (float(f"{t * self._period:.8g}") for t in (low, high))
        return start, self._period if high == 1 else end

    def _values(self, t: Floats) -> tuple[Floats, Floats]:
        """The transform, and its rounding error. Other frequencies show how large the terms are."""
        omega = np.array([0.5, 0, 0.19, 0.37]) / self._period
        values = zak(self._window, self._period, t.ravel() * self._period, omega)
        return values[:, 0].real.reshape(t.shape), _NOISE * abs(values).max(axis=1).reshape(t.shape)

    def _last_with_sign(self, inner: Floats, outer: Floats, signs: Floats) -> Floats:
        """How far from `inner` towards `outer` the transform clearly keeps its sign."""
        each = np.arange(len(inner))
        for _ in range(9):
            t = np.linspace(inner, outer, 33, axis=1)
            values, noise = self._values(t)
            kept = signs[:, None] * values > noise
            kept[:, 0], kept[:, -1] = True, False
            first_lost = kept.argmin(axis=1)
            inner, outer = t[each, first_lost - 1], t[each, first_lost]
        return inner

    def _falls_to_zero(self, low: float, high: float, size: float) -> bool:
        """Whether the values shrink towards [low, high]: a zero, and not a jump across zero."""
        steps = np.array([1e-11, 1e-7])
        values, noise = self._values(np.array([low - steps, high + steps]))
        near, far = np.abs(values).T
        shrinks = near <= far / 2 + 2 * noise[:, 0]
        return bool(shrinks.any() and (shrinks | (near <= 1e-7 * size)).all())


def critical_verdict(window: Window, grid: Grid) -> CriticalVerdict:
    """At a = M the system is a basis exactly if the samples miss the Zak transform's zeros.

    The answer is computed. The rule named is the paper's proposition on the critical density,
    where that covers the window.

    Parameters
    ----------
    window : Window
    grid : Grid
        With a = M.

    Examples
    --------
    >>> critical_verdict(TotallyPositive([-1, 1]), Grid(1, 10, 10, 110)).is_basis
    True
    """
    check_window(window)
    if grid.a != grid.M:
        raise GaborError(f"a = {grid.a} and M = {grid.M} are not critical. Use a = M.")
    is_basis = frame_bounds(discretize(window, grid), grid.a, grid.M).A > 0
    columns = grid.K // grid.M
    covered = isinstance(window, TotallyPositive) and len(window.weights) > 1
    even = covered and sorted(window.weights) == sorted(-weight for weight in window.weights)
    if covered and columns % 2:
        rule = f"K/M = {columns} is odd, so the sampled frequencies miss the Zak transform's zero."
    elif even and grid.M % 2:
        rule = f"g is even and M = {grid.M} is odd, so the sampled times miss the zero at α/2."
    elif even:
        rule = f"g is even, and M = {grid.M} and K/M = {columns} are both even, so a sample "
        return CriticalVerdict(is_basis, rule + "falls on the Zak transform's zero.")
    else:
        outcome = "has no zero" if is_basis else "has a zero"
        rule = f"No parity rule covers this window with M = {grid.M} and K/M = {columns}. "
        return CriticalVerdict(is_basis, rule + f"Computed, its discrete Zak transform {outcome}.")
    if not is_basis:
        rule += " That proves a basis, but its lower bound is below rounding here."
    return CriticalVerdict(is_basis, rule)
