"""Both ends of the frame bounds on ℝ. docs/frame-set.md says what the guarantee assumes."""

import math
import numbers
import reprlib
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from scipy.special import exprel

from numerics.errors import GaborError
from numerics.frame_set.band_bounds import BandedMatrices, banded_work
from numerics.frame_set.dense_bounds import DenseMatrices, dense_work
from numerics.frame_set.entries import MARGIN, Entries, even_norm, size_of
from numerics.frame_set.extremes import Extreme, Matrices, find_extreme
from numerics.lattice import Lattice
from numerics.windows import ExponentialBSpline, TotallyPositive, Window
from numerics.windows.base import check_window

#: The default cap on the work, in units of about a nanosecond on one core.
WORK = 2e9
# Up to this p · q · min(p, q), the matrices are decomposed whole.
_LARGEST_DENSE = 50**3
_MOST_ENTRIES = 2**21
_SECTION_COLUMNS = [2**power for power in range(12, 2, -1)]
# An A under this share of B is zero to rounding.
_NEARLY_ZERO = 1e-22


@dataclass(frozen=True)
class Enclosure:
    """The frame bounds on ℝ, each as a pair (at least, at most)."""

    A: tuple[float, float]
    B: tuple[float, float]
    #: True if A's lower end is positive, False if a theorem denies a frame, and otherwise None.
    is_frame: bool | None
    #: False where the window states no bounds for its derivatives, so that they were sampled.
    is_guaranteed: bool
    #: The searches for the least and the greatest singular value, where they were made.
    least: Extreme | None = field(default=None, repr=False, compare=False)
    greatest: Extreme | None = field(default=None, repr=False, compare=False)

    @property
    def is_nearly_zero(self) -> bool:
        """Whether A is too small beside B for rounding to tell it from 0."""
        return not self.is_frame and self.A[1] <= _NEARLY_ZERO * self.B[0]


def enclose_bounds(
    window: Window, lattice: Lattice, *, rtol: float = 0.01, work: float = WORK
) -> Enclosure:
    """Intervals that hold the frame bounds A and B in L²(ℝ), for exactly this lattice.

    For αβ = p/q the bounds are the extremes of σ²/β over x and ω, where σ runs through the
    singular values of the q×p matrix Z_{qα} g(x + αj − k/β, ω) (Zibulski and Zeevi). Boxes of
    (x, ω) are halved until the window's `derivative_bounds` show that none hides a worse value.
    The arithmetic is floating point with a margin.

    Parameters
    ----------
    window, lattice
        The Gabor system.
    rtol
        Stop when each upper end is at most 1 + rtol times its lower end.
    work
        Stop after about this many nanoseconds' worth of arithmetic, with wider intervals.

    Examples
    --------
    >>> found = enclose_bounds(ExponentialBSpline([0, 0]), Lattice(1 / 2, 3 / 2))
    >>> found.is_frame, 0.030 < found.A[0] < found.A[1] < 0.031
    (True, True)
    """
    check_window(window)
    for name, value, example in (("rtol", rtol, "0.01"), ("work", work, "1e9")):
        if not (isinstance(value, numbers.Real) and 0 < value < math.inf):
            raise GaborError(
                f"{name} = {reprlib.repr(value)} is not a positive number. Use {example}, say."
            )
    is_denied, beta = window.verdict(lattice).is_frame is False, float(lattice.beta)
    least = greatest = None
    if (matrices := matrices_for(window, lattice, work)) is None:
        A = B = 0.0, _crude_ceiling(window, lattice) ** 2 / beta
    else:
        greatest = find_extreme(matrices, -1, rtol, work / 3)
        A = B = greatest.at_least**2 / beta, greatest.at_most**2 / beta
        if not is_denied:
            least = find_extreme(matrices, 1, rtol, work)
            A = least.at_least**2 / beta, min(least.at_most**2 / beta, B[1])
    is_guaranteed = window.states_derivative_bounds
    if is_denied:
        return Enclosure((0.0, 0.0), B, False, is_guaranteed, None, greatest)
    return Enclosure(A, B, A[0] > 0 or None, is_guaranteed, least, greatest)


def matrices_for(window: Window, lattice: Lattice, work: float) -> Matrices | None:
    """The most exact form of the matrices whose first boxes take no more than `work`, if any."""
    p, q = lattice.density.as_integer_ratio()
    size = size_of(window, lattice, None)
    reduced, box_work = _as_spline(window, lattice), dense_work(size)
    taps = np.ones(1) if reduced is None else window.spline_basis(lattice).target
    # The filter costs more for each box, but shortens long tails and keeps the digits of a tiny A.
    needs_filter = reduced is not None and (box_work > 5e5 or np.abs(taps).sum() > 1e3)
    is_small = p * q * min(p, q) <= _LARGEST_DENSE and size.slots * q <= _MOST_ENTRIES / 8
    if is_small and not needs_filter and 6 * box_work <= work:
        return DenseMatrices(Entries(window, lattice))
    scale, greatest = 1.0, 0.0
    if reduced is not None:
        scale = float(lattice.beta) / float(np.prod(exprel(reduced[0].lambdas)))
        # ĝ(0) = 1 gives B ≥ 1/α, which holds where a steep filter hides B from the tests.
        greatest = (1 - MARGIN) * math.sqrt(lattice.beta / lattice.alpha) / scale
        window, lattice = reduced
    for columns in (None, *_SECTION_COLUMNS):
        if least_work(window, lattice, columns, len(taps)) <= work:
            return BandedMatrices(Entries(window, lattice, columns), taps, scale, greatest)
    return None


def least_work(window: Window, lattice: Lattice, columns: int | None, taps: int) -> float:
    """The work from which banded matrices are worth using: whole periods, or else sections."""
    size = size_of(window, lattice, columns)
    band = max(size.slots, taps)
    if band * max(size.rows, size.columns) > _MOST_ENTRIES:
        return math.inf
    strip, test = banded_work(size)
    if columns is None:
        return 2 * strip + 80 * test
    if columns <= band:
        return math.inf
    # A section needs many boxes, and one between any two jumps. The shortest make do with few.
    boxes = 2 if columns < 8 * band else 200 + 8 * columns * _jump_count(window)
    return boxes * (strip + 20 * test + 200 * columns * len(window.breaks))


def _jump_count(window: Window) -> int:
    start, end = window.finite_extent()
    sides = window.checked_values(np.add.outer(window.breaks, np.array([-1, 1]) * 1e-12))
    peak = np.abs(window.checked_values(np.linspace(start, end, 33))).max()
    return int((np.abs(np.diff(sides)) > 1e-6 * peak).sum())


def _as_spline(window: Window, lattice: Lattice) -> tuple[ExponentialBSpline, Lattice] | None:
    """The short spline to which a filter reduces a totally positive window, with 1/β as unit."""
    if isinstance(window, TotallyPositive) and window.states_derivative_bounds:
        with suppress(GaborError):
            rates = -1 / (float(lattice.beta) * np.array(window.delta))
            return ExponentialBSpline(rates), Lattice(lattice.density, 1)
    return None


def _crude_ceiling(window: Window, lattice: Lattice) -> float:
    """A bound for the greatest singular value from the window's height and length alone."""
    start, end = window.finite_extent()
    edges = np.union1d(np.linspace(start, end, 257), np.clip(window.breaks, start, end))
    slope = window.checked_derivative_bounds()(edges[:-1], edges[1:])[0]
    heights = np.abs(window.checked_values((edges[:-1] + edges[1:]) / 2)) + slope * np.diff(edges)
    return 1.01 * float(heights.max()) * even_norm(window, lattice)
