"""Bounds over boxes for the singular values of large Zibulski–Zeevi matrices, from their bands.

Here Z = ΦT⁻¹, where Φ holds the entries and T is a filter with |T| ≥ 1. Only a totally positive
window has T ≠ 1. All singular values are beyond s exactly if side · (Φ*Φ − s²T*T) is definite,
which one Cholesky factorisation tests. Row d of a band matrix holds its entries (k, k − d).
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve_banded, get_lapack_funcs

from numerics.checks import EPS, Array, Floats
from numerics.frame_set.entries import Entries, Size
from numerics.frame_set.extremes import Matrices, goal
from numerics.pauses import pause
from numerics.released import renamed


class _Strip(NamedTuple):
    """`Strips` for one interval of x, with Φ*Φ at its ends and for half their difference."""

    ends: Floats
    size: float
    bend: float
    margin: float
    is_sure: Array
    grams: Floats
    change: Floats


def banded_work(size: Size) -> tuple[float, float]:
    """About the nanoseconds for the entries over one interval of x, and for one factorisation."""
    slots, rows, columns, is_section, work = size
    bands = min(slots if is_section else 2 * slots, columns)
    arithmetic = bands * (4 + bands * (0.05 if is_section else 0.12))
    return 5e5 + work + 4 * rows * slots**2, 3e4 + columns * (40 + 8 * slots + arithmetic)


class BandedMatrices(Matrices):
    """Boxes are judged one at a time. Squaring limits the floors to about 1e-6 of the greatest σ.

    `taps` are those of T, and `greatest` is a singular value that Z/scale is known to reach.
    """

    def __init__(
        self, entries: Entries, taps: Floats, scale: float = 1, greatest: float = 0
    ) -> None:
        self.entries, self.scale, self._greatest, self.spent = entries, scale, greatest, 0.0
        self._lags = np.arange(max(entries.slots, len(taps)))
        self._mass, self._gain = np.zeros((len(self._lags), 1)), float(np.abs(taps).sum())
        self._mass[: len(taps), 0] = np.correlate(taps, taps, "full")[len(taps) - 1 :]
        self._strip_work, self._test_work = banded_work(entries.size)
        self.box_work = self._strip_work + 16 * self._test_work
        self.point_work = 16 * self._test_work + self._strip_work / 4
        self._strips: dict[tuple[float, float], _Strip] = {}
        self._reached: dict[tuple[int, float, int, float], float] = {}
        self._order, self._source, self._lag, self._target, self._bands = _layout(
            entries.width, len(self._lags), entries.is_section
        )

    def first_boxes(self) -> Floats:
        return np.array([[0, self.entries.pieces, 0, 0 if self.entries.is_section else np.pi]])

    def judge(self, found: Array, side: int, record: float, slack: float) -> None:
        # Where factorisations are cheap, the value reached gets more digits than were asked for.
        tolerance = min(slack / 8, 1e-7 if self._test_work < 1e5 else 1e-4)
        for finding in found:
            pause()
            box = finding["box"].tolist()
            strip, places, angles = self._strip(*box[:2]), box[:2], box[2:]
            finding["reached"] = np.inf if side > 0 else -self._greatest
            finding["margin"] = finding["axis"] = 0
            record = min(record, finding["reached"])
            for end, angle in product(np.flatnonzero(strip.is_sure).tolist(), set(angles)):
                # The two limits at a cut are different corners.
                key = side, places[end], end * (places[end] % 1 == 0), angle
                if key not in self._reached:
                    value = self._value(strip, end, angle, side, record, tolerance)
                    self._reached[key] = value + strip.margin
                if (reached := self._reached[key]) < finding["reached"]:
                    finding["reached"], finding["margin"] = reached, strip.margin
                    finding["corner"], record = (places[end], angle), min(record, reached)
            if side < 0:
                finding["floor"] = max(finding["floor"], -strip.size - strip.bend - strip.margin)
            if 0 < side * record < np.inf:
                self._raise_floor(finding, strip, side, record, slack)

    def _raise_floor(
        self, finding: Array, strip: _Strip, side: int, record: float, slack: float
    ) -> None:
        """Tries the goal and then ever lower floors, and chooses the axis if the goal fails."""
        angles, loss = finding["box"][2:].tolist(), slack
        while finding["floor"] < (level := goal(record, loss)) and loss <= max(slack, 0.99):
            if self._holds(strip, angles, side, abs(level)):
                finding["floor"] = level
            loss = min(4 * loss, (3 + loss) / 4)
        if finding["floor"] < (level := goal(record, slack)) and not self.entries.is_section:
            # θ is halved first, since that needs no new entries.
            fixed = strip._replace(bend=0, change=0 * strip.change)
            finding["axis"] = not self._holds(fixed, angles, side, abs(level))

    def values(self, side: int, places: Floats, angles: Floats, tolerance: float) -> Floats:
        strips = (self._strip(place, place) for place in places.tolist())
        found = [[self._value(s, 0, a, side, np.inf, tolerance) for a in angles] for s in strips]
        return self.scale * np.abs(found)

    def _strip(self, first: float, last: float) -> _Strip:
        """The strip between two places. The latest are kept, as many boxes share one."""
        if (strip := self._strips.pop((first, last), None)) is None:
            self.spent += self._strip_work
            ends, *norms, is_sure = (a[0] for a in self.entries.strips(np.array([[first, last]])))
            grams = np.array([self._gram(each) for each in (*ends, (ends[1] - ends[0]) / 2)])
            size, bend, margin = map(float, norms)
            strip = _Strip(ends, size, bend, margin, is_sure, grams[:2], grams[2])
        self._strips[first, last] = strip
        if len(self._strips) > max(2**21 // strip.ends.size, 2):
            del self._strips[next(iter(self._strips))]
        return strip

    def _gram(self, values: Floats) -> Floats:
        gram = np.zeros((len(self._lags), self.entries.width))
        for lag in range(len(values)):
            columns, products = self.entries.columns[: -lag or None], values[: -lag or None]
            gram[lag] = np.bincount(columns.ravel(), (products * values[lag:]).ravel(), len(gram.T))
        return gram

    def _holds(self, strip: _Strip, angles: Sequence[float], side: int, level: float) -> bool:
        """Whether all singular values on the box are proved to lie beyond `level`."""
        error, grams = strip.bend + strip.margin, strip.grams
        if self.entries.is_section:
            # Sections of G, each weighted by a sine arch, add up to G times the arch's
            # autocorrelation. So G is definite if all sections of G ÷ autocorrelation are.
            weights = [1 / _arch_correlation(self.entries.width)[self._lags]]
            change = 2 * np.abs(strip.change).max(axis=1).sum()
            spare = weights[0].max() * (error * (2 * strip.size + error) + change)
            square, remainders = (level + side * strip.margin) ** 2, np.zeros(len(self._lags))
        else:
            # Up to third order, each phase stays in the triangle of these three Bézier points.
            turn = self._lags * (angles[1] - angles[0]) / 2 / self.entries.width
            points = 1 + turn**2 / 2, 1 - turn**2 / 2 + 1j * turn, 1 - turn**2 / 2 - 1j * turn
            weights = [self._phases(sum(angles) / 2) * point for point in points]
            square, spare, remainders = max(level - error, 0) ** 2, 0.0, turn**3 / 6
            if side > 0:
                # Between the ends, Φ*Φ sags under its chord by at most `change`. The other two
                # terms bound (level · |T| + error)², and do so exactly where |T| = gain.
                grams, square = grams - strip.change, level * (level + error / self._gain)
                spare = error * (error + level * self._gain)
        for gram in grams:
            matrix = side * (gram - square * self._mass)
            rounding = self._rounding(strip, square) * np.abs(weights).max()
            shift = spare + rounding + 2 * remainders @ np.abs(matrix).max(axis=1)
            if any(self._factor(matrix, each, -shift) is None for each in weights):
                return False
        return True

    def _value(
        self, strip: _Strip, end: int, angle: float, side: int, record: float, tolerance: float
    ) -> float:
        """A side · σ that this corner reaches; to within `tolerance` if it is under `record`."""
        gram, phases = strip.grams[end], self._phases(angle)

        def is_reached(level: float) -> bool:
            matrix = side * (gram - level**2 * self._mass)
            return self._factor(matrix, phases, self._rounding(strip, level**2)) is None

        known = strip.size if side > 0 else 0.0
        inner = side * min(side * known, record) or strip.size / 1000
        stride = tolerance if inner == abs(record) else 0.3
        while inner and is_reached(outer := inner * math.exp(-side * stride)):
            known = inner = outer
            stride = min(16 * stride, 2)
        while inner == known > 0 and abs(math.log(outer / inner)) > 1.5 * tolerance:
            if is_reached(middle := math.sqrt(outer * inner)):
                known = inner = middle
            else:
                outer = middle
        rounding = self._rounding(strip, 0)
        if side < 0 or inner**2 > 100 * rounding:
            return side * known
        return min(known, self._unsquared(strip.ends[end], gram, phases, rounding))

    def _unsquared(self, values: Floats, gram: Floats, phases: Array, rounding: float) -> float:
        """‖Φv‖ for a unit vector v from inverse iteration, which can fall below `rounding`."""
        if (factor := self._factor(gram, phases, rounding)) is None:
            return math.inf
        self.spent += 4 * self._test_work + 20 * values.size
        vector = np.random.default_rng(0).standard_normal(self.entries.width)
        for _ in range(4):
            vector = cho_solve_banded((factor, True), vector * rounding, check_finite=False)
            vector /= np.linalg.norm(vector)
        terms = values * phases[: len(values), None] * vector[self._order][self.entries.columns]
        return float(np.linalg.norm(terms.sum(axis=0)))

    def _phases(self, angle: float) -> Array:
        turns = angle * self._lags / self.entries.width
        return np.exp(1j * turns) if angle else np.ones(len(turns))

    def _rounding(self, strip: _Strip, square: float) -> float:
        """A bound for the norm of the errors in forming Φ*Φ − square · T*T and factorising it."""
        terms = self.entries.slots * (self.entries.rows / self.entries.width + 8) + 8
        diagonal = strip.grams[:, 0].max() + square * self._mass[0, 0]
        whole = strip.size**2 + square * self._gain**2
        if 2 * len(self._lags) > self.entries.width:
            diagonal = whole
        return float(EPS * (terms * whole + 2 * (self._bands + 1) ** 2 * diagonal))

    def _factor(self, matrix: Floats, weights: Array, shift: float) -> Array | None:
        """The Cholesky factor of the matrix, weighted by lag, plus shift · I, if there is one."""
        self.spent += self._test_work
        values = matrix.ravel()[self._source] * np.append(weights, weights[:0:-1].conj())[self._lag]
        stored = np.zeros(self.entries.width * self._bands, values.dtype)
        np.add.at(stored, self._target, values)
        stored[:: self._bands] += shift
        factorise = get_lapack_funcs("pbtrf", (stored,))
        factor, failure = factorise(stored.reshape(-1, self._bands).T, lower=1, overwrite_ab=1)
        return None if failure else factor


def _layout(size: int, lags: int, is_section: bool) -> tuple[Array, Array, Array, Array, int]:
    """How the lower triangle goes into LAPACK's band storage.

    The results are the place of each column; for each entry its index in the band matrix, its
    signed lag and its index in the storage; and the number of bands. Cyclic columns are ordered
    0, size − 1, 1, size − 2, ..., which brings the corners of the matrix into the band.
    """
    row, lag = np.arange(size), np.arange(1 - lags, lags)[:, None]
    place = row if is_section else np.minimum(2 * row, 2 * (size - row) - 1)
    turns, column = np.divmod(row - lag, size)
    below = place - place[column]
    keep = (below >= 0) & ((turns == 0) | (not is_section))
    source, bands = np.abs(lag) * size + np.where(lag < 0, column, row), int(below[keep].max()) + 1
    lag = np.broadcast_to(lag, keep.shape)
    return place, source[keep], lag[keep], (place[column] * bands + below)[keep], bands


@lru_cache(maxsize=4)
def _arch_correlation(size: int) -> Floats:
    """The autocorrelation of sin(πk/(size + 1)) for k = 1..size, by lag, scaled to start at 1."""
    arch = np.sin(np.pi * np.arange(1, size + 1) / (size + 1))
    return np.correlate(arch, arch, "full")[size - 1 :] / (arch @ arch)


__getattr__ = renamed(
    __name__,
    Comb="numerics.frame_set.released.BandedBlock",
    **{name: f"numerics.frame_set.table.{name}" for name in ("OFF_JUMP", "phases")},
    **{n: f"numerics.frame_set.released.{n}" for n in ("BandedBlock", "GRAM_FLOOR", "Profile")},
)
