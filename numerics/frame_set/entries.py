"""The entries g(x + αj − k/β) of the pre-Gramian, and their errors over an interval of x.

With αβ = p/q, the entries repeat after q rows and p columns, and x need only cross one cell α/p.
A *section* takes a run of columns instead, and then x crosses a whole step α.

The *cuts* are the x at which an entry meets a break of the window. They are ordered in exact
arithmetic, since the sliver between two of them can hold a failure. A *place* s stands for the x
that is a share s − ⌊s⌋ of the way from cut number ⌊s⌋ to the next.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from numerics.checks import EPS, Floats, simple_near, simplest_fraction
from numerics.lattice import Lattice
from numerics.windows import ExponentialBSpline, TotallyPositive, Window

#: The share of the entries' size that covers the rounding of a window's values and of an SVD.
MARGIN = 1e-13


class Strips(NamedTuple):
    """The entries over some intervals of x. Each norm has one value for each interval."""

    #: By interval, its two ends, slot and row: the limits from inside the interval.
    ends: Floats
    #: The norm of the matrix of the entries' sizes, at the end where it is greater.
    size: Floats
    #: The norm of their greatest distances from the straight lines between the ends.
    bend: Floats
    #: The norm of what rounding and the cut tails can change.
    margin: Floats
    #: By interval and end: whether the end lies in a piece that is wider than rounding.
    is_sure: Floats


class Size(NamedTuple):
    """The shape of some `Entries`, which is known before any is computed."""

    slots: int
    rows: int
    columns: int
    is_section: bool
    #: About the nanoseconds for all entries over one interval of x.
    work: float


def size_of(window: Window, lattice: Lattice, columns: int | None) -> Size:
    """The size of one period, or of a section with this many columns."""
    p, q = lattice.density.as_integer_ratio()
    first, last = _index_range(window, lattice, 1 if columns is None else p)
    slots = -((first - last) // q)
    rows = q if columns is None else -(-(columns + slots) * q // p) + 1
    # These two families multiply matrices as large as their lists of weights.
    order = len(window.weights) if isinstance(window, ExponentialBSpline | TotallyPositive) else 0
    work = slots * rows * (300.0 + 16 * order**2)
    return Size(slots, rows, columns or p, columns is not None, work)


class Entries:
    """Row j holds its entries in slots i = 0, 1, ..., which lie in the columns `top[j]` − i."""

    def __init__(self, window: Window, lattice: Lattice, columns: int | None = None) -> None:
        p, q = lattice.density.as_integer_ratio()
        self.size = size_of(window, lattice, columns)
        self.slots, self.rows, self.width, self.is_section, _ = self.size
        cell, cells = lattice.alpha / p, p if self.is_section else 1
        first = _index_range(window, lattice, cells)[0]
        # The entries at x = 0 are g(cell · index). Python's integers cannot overflow.
        is_long = max(p * self.rows, q * self.slots, abs(first)) > 2**50
        steps = p * np.arange(self.rows).astype(object if is_long else int) - first
        indices = first + steps % q + q * np.arange(self.slots).astype(steps.dtype)[:, None]
        self._offsets = (indices / q).astype(float) / float(lattice.beta)
        self.top = (steps // q - (-p - first) // q - 1).astype(int)
        place = self.top - np.arange(self.slots)[:, None]
        self._is_kept = (place >= 0) & (place < self.width) | (not self.is_section)
        self.columns = place % self.width
        count = self.columns.size
        self._column_sums = sparse.csc_array(
            (np.ones(count), self.columns.ravel(), np.arange(count + 1)), (self.width, count)
        )
        self._window, self._tail = window, _tail_norm(window, lattice)
        self._bounds = window.checked_derivative_bounds()
        # No argument of the window is rounded by more than this.
        self._nudge = 8 * EPS * (max(map(abs, window.finite_extent())) + float(cell * cells))
        self._find_cuts(indices.ravel(), cell, cells)

    @property
    def pieces(self) -> int:
        """The number of intervals between cuts, which is also the last place."""
        return len(self._cuts) - 1

    def shares(self, places: Floats) -> Floats:
        """The x at these places, as shares of its whole range."""
        return np.interp(places, np.arange(len(self._cuts)), self._cuts / self._cuts[-1])

    def places(self, shares: Floats) -> Floats:
        """The inverse of `shares`."""
        return np.interp(shares, self._cuts / self._cuts[-1], np.arange(len(self._cuts)))

    def norm(self, sizes: Floats) -> Floats:
        """Bounds for the norms of matrices whose entries have these sizes, by Schur's test."""
        columns = self._column_sums @ sizes.reshape(len(sizes), -1).T
        return np.sqrt(sizes.sum(axis=1).max(axis=1)) * np.sqrt(columns.max(axis=0))

    def strips(self, places: Floats) -> Strips:
        """The entries over the intervals whose first and last places are the rows of `places`."""
        pieces = np.stack([np.floor(places[:, 0]), np.ceil(places[:, 1]) - 1], axis=1).astype(int)
        pieces = pieces.clip(0, self.pieces - 1)
        x = np.interp(places, np.arange(len(self._cuts)), self._cuts)
        points = x[..., None] + self._offsets.ravel()
        slope, curvature = self._bounds(points[:, 0] - self._nudge, points[:, 1] + self._nudge)
        length = np.diff(x) + 2 * self._nudge
        bend = curvature * length**2 / 8

        # An entry next to a break is put on the side where it lies in exact arithmetic.
        is_past = pieces[..., None] >= self._ranks
        crossing: Any = ..., self._crossing
        np.maximum.at(points, crossing, np.where(is_past, self._breaks + self._nudge, -np.inf))
        np.minimum.at(points, crossing, np.where(is_past, np.inf, self._breaks - self._nudge))
        # Across a break, g may jump and its slope may reverse.
        kinks = self._jumps + slope[:, self._crossing] * length / 2
        np.add.at(bend, crossing, (is_past[:, 0] != is_past[:, 1]) * kinks)

        shape = len(places), self.slots, self.rows
        ends = self._window.checked_values(points).reshape(len(places), 2, *shape[1:])
        ends *= self._is_kept
        size = self.norm(np.abs(ends).reshape(-1, *shape[1:])).reshape(-1, 2).max(axis=1)
        bends, slopes = (self.norm(each.reshape(shape) * self._is_kept) for each in (bend, slope))
        # The phases and the sums over periods lose digits as the slots outnumber the columns.
        share = MARGIN + 8 * EPS * self.slots / self.width
        margin = share * size + 4 * self._nudge * slopes + self._tail
        return Strips(ends, size, (1 + share) * bends, margin, self._is_wide[pieces])

    def _find_cuts(self, indices: Floats, cell: Fraction, cells: int) -> None:
        """Finds each entry that meets a break, and the number of the cut at which it does."""
        ends = (float(end) for end in self._window.support if math.isfinite(end))
        breaks = np.unique([*self._window.breaks, *ends]).astype(float)
        exact = [_meant(place) / cell for place in breaks.tolist()]
        unit = math.lcm(*(place.denominator for place in exact))
        targets, last = [int(place * unit) for place in exact], cells * unit
        offsets, slack = self._offsets.ravel(), 4 * self._nudge
        first = np.searchsorted(breaks, offsets - slack)
        counts = np.searchsorted(breaks, offsets + float(cell * cells) + slack) - first
        counts *= self._is_kept.ravel()
        self._crossing = np.repeat(np.arange(len(offsets)), counts)
        met = np.arange(counts.sum()) + (first + counts - counts.cumsum())[self._crossing]
        meetings = [
            min(max(targets[which] - index * unit, 0), last)
            for which, index in zip(met.tolist(), indices[self._crossing].tolist(), strict=True)
        ]
        ranks = {cut: rank for rank, cut in enumerate(sorted({0, *meetings, last}))}
        self._cuts = np.array([cut / last for cut in ranks]) * float(cell * cells)
        self._is_wide = np.diff(self._cuts) > self._nudge
        self._ranks = np.array([ranks[cut] for cut in meetings], int)
        sides = self._window.checked_values(np.add.outer([-self._nudge, self._nudge], breaks))
        self._breaks, self._jumps = breaks[met], np.abs(sides[1] - sides[0])[met]


def _index_range(window: Window, lattice: Lattice, cells: int) -> tuple[int, int]:
    """The first index whose entry can reach the window's extent, and the first beyond those."""
    cell = lattice.alpha / lattice.density.numerator
    start, end = map(_meant, window.finite_extent())
    return math.floor(start / cell) + 1 - cells, math.ceil(end / cell)


def _meant(x: float) -> Fraction:
    """The fraction that a break stands for, by the rule for all of a window's lengths."""
    size = abs(x) and (simple_near(Fraction(abs(x)), EPS) or simplest_fraction(abs(x)))
    return Fraction(size if x > 0 else -size)


def _tail_norm(window: Window, lattice: Lattice) -> float:
    """A bound for the norm of the entries beyond the extent, where g halves in each such length."""
    extent = np.array(window.finite_extent())
    is_cut = extent != np.array(window.support, float)
    height = np.abs(window.checked_values(extent))[is_cut].sum() if is_cut.any() else 0
    return 2 * float(height) * even_norm(window, lattice)


def even_norm(window: Window, lattice: Lattice) -> float:
    """A bound for the norm of the pre-Gramian of a window that is 1 on this one's extent."""
    start, end = window.finite_extent()
    return math.sqrt(((end - start) / lattice.alpha + 1) * ((end - start) * lattice.beta + 1))
