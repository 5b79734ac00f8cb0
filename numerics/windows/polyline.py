"""A window given by its samples, joined by straight lines."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import (
    EPS,
    Complexes,
    Floats,
    Real,
    finite_array,
    positive_fraction,
    simplest_fraction,
)
from numerics.errors import GaborError, LimitError
from numerics.frame_set.theorems import Verdict, polyline_verdict
from numerics.lattice import Lattice
from numerics.limits import MAX_HEIGHTS, MAX_WORK
from numerics.windows.base import Window, check_size
from numerics.windows.envelope import Envelope
from numerics.windows.sections import FiniteWindow

_MOST_BREAKS = 256
_CHUNK = 2**18


@dataclass(frozen=True, init=False)
class Polyline(Window):
    """Linear through n equally spaced heights inside (−length/2, length/2), and 0 at both ends.

    Heights of 0 at either end shorten the `support`, and leave the other corners where they are.

    Parameters
    ----------
    heights : up to 65,536 real numbers, not all zero
        They lie length/(n + 1) apart.
    length : positive number

    Examples
    --------
    >>> Polyline([1], 2)([-1, -0.5, 0, 0.75]).tolist()
    [0.0, 0.5, 1.0, 0.25]
    >>> Polyline([0, 2, -1], 4).support
    (-1.0, 2.0)
    """

    heights: tuple[float, ...]
    length: float

    def __init__(self, heights: ArrayLike, length: Real) -> None:
        array = finite_array("heights", heights, ndim=1, real=True, most=MAX_HEIGHTS)
        peak = np.abs(array).max()
        if not peak:
            raise GaborError("All heights are 0, which is no window. Make at least one non-zero.")
        if not 1e-15 <= peak <= 1e15:
            raise GaborError(
                f"The largest height has the size {peak:.3g}, which is not between 1e-15 and "
                "1e15. Scale the heights to a peak near 1."
            )
        object.__setattr__(self, "heights", tuple(array.tolist()))
        object.__setattr__(self, "length", check_size("length", length))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        # A window is a cache key, and a tuple hashes all its entries at every look-up.
        return hash((self.heights, self.length))

    @cached_property
    def weights(self) -> tuple[float, ...]:
        return self.length, *self.heights

    @cached_property
    def spacing(self) -> Fraction:
        """The distance between corners."""
        return positive_fraction("length", self.length) / (len(self.heights) + 1)

    @cached_property
    def _corners(self) -> tuple[Floats, Floats]:
        """x and g(x) at the corners of the support, the zeros at its two ends included."""
        values = np.r_[0, self.heights, 0]
        used = np.flatnonzero(values)
        index = np.arange(used[0] - 1, used[-1] + 2)
        # Dividing last puts a corner exactly on the float of its fraction.
        top, bottom = map(float, (self.spacing / 2).as_integer_ratio())
        return (2 * index - len(values) + 1) * top / bottom, values[index]

    @property
    def support(self) -> tuple[float, float]:
        x = self._corners[0]
        return float(x[0]), float(x[-1])

    @cached_property
    def breaks(self) -> tuple[float, ...]:
        """The ends of the support, and the sharpest 256 corners between them."""
        x, values = self._corners
        bends = np.abs(np.diff(values, 2))
        sharpest = np.argsort(-bends, kind="stable")[: min(np.count_nonzero(bends), _MOST_BREAKS)]
        return tuple(x[np.r_[0, 1 + np.sort(sharpest), -1]].tolist())

    def __call__(self, x: ArrayLike) -> Floats:
        corners, values = self._corners
        points = finite_array("x", x, ndim=None, real=True).clip(*self.support)
        left = np.searchsorted(corners[1:-1], points)
        start, end = corners[left], corners[left + 1]
        # Unlike np.interp, this keeps the digits of small values on both sides of a zero corner.
        before, after = (end - points) / (end - start), (points - start) / (end - start)
        return np.asarray(before * values[left] + after * values[left + 1])

    def fourier(self, omega: ArrayLike) -> Complexes:
        frequencies = finite_array("omega", omega, ndim=None, real=True)
        x, values = self._corners
        if frequencies.size * len(values) > MAX_WORK:
            raise LimitError(
                f"omega has {frequencies.size} values, past the work limit for this many heights. "
                f"Use {MAX_WORK // len(values)} or fewer."
            )
        # g is a sum of shifted hats. Laid out as a square, n shifts need only 2√n exponentials.
        side, spacing = math.isqrt(len(values) - 1) + 1, float(self.spacing)
        square = np.pad(values, (0, -len(values) % side)).reshape(-1, side)
        angular = -2j * np.pi * frequencies.reshape(-1, 1)
        sums = [
            (np.exp(part * x[::side]) @ square * np.exp(part * spacing * np.arange(side))).sum(1)
            for part in np.array_split(angular, 1 + len(angular) * side // _CHUNK)
        ]
        hat = spacing * np.sinc(spacing * frequencies) ** 2
        return np.asarray(hat * np.concatenate(sums).reshape(frequencies.shape))

    def derivative_bounds(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """g″ is 0 but for the corners that `breaks` leaves out, which count as curvature.

        On an interval of length h, a slope that changes by J takes g at most Jh/4 from its
        chord. So does a curvature of 2J/h.
        """
        x, (slopes, bends) = self._corners[0], self._slopes_and_bends
        inside = bends[np.searchsorted(x, end, "left")] - bends[np.searchsorted(x, start, "right")]
        curvature = np.divide(2 * inside, end - start, out=np.zeros(start.shape), where=inside > 0)
        return slopes(start, end)[0], curvature

    @cached_property
    def _slopes_and_bends(self) -> tuple[Envelope, Floats]:
        """The slopes' sizes, and a running sum of their changes at corners that are no breaks."""
        x, values = self._corners
        slopes = np.diff(values) / float(self.spacing)
        bends = np.abs(np.diff(slopes, prepend=0, append=0)) * ~np.isin(x, self.breaks)
        # Each term is raised by what rounding can take from it in the running sum.
        bends += (bends > 0) * 2 * EPS * bends.sum()
        return Envelope(x, np.abs([slopes, 0 * slopes])), np.r_[0, np.cumsum(bends)]

    def family_verdict(self, lattice: Lattice) -> Verdict:
        pieces = len(self._corners[1]) - 1
        return polyline_verdict(pieces, self.spacing, lattice, zero=self._zero, odd=self._is_odd)

    @cached_property
    def _is_odd(self) -> bool:
        values = self._corners[1]
        return np.array_equal(values, -values[::-1])

    @cached_property
    def _zero(self) -> Fraction | None:
        """How many pieces the innermost zero lies from the middle, if the inside has a zero."""
        inside = self._corners[1][1:-1]
        middle = Fraction(len(inside) - 1, 2)
        pieces = np.flatnonzero(np.sign(inside[:-1]) * np.sign(inside[1:]) <= 0)
        distances = []
        for i in pieces[np.argsort(np.abs(pieces + 0.5 - float(middle)))[:2]].tolist():
            left, right = (simplest_fraction(abs(value)) for value in inside[i : i + 2].tolist())
            zero = i + left / (left + right) if left or right else min(max(middle, i), i + 1)
            distances.append(Fraction(abs(zero - middle)))
        return min(distances, default=None)

    def _as_finite(self) -> FiniteWindow:
        return FiniteWindow(self, continuous=True)
