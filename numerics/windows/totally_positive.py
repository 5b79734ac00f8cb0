"""Totally positive windows of finite type."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache, reduce

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import Complexes, Floats, finite_array
from numerics.errors import GaborError
from numerics.frame_set.theorems import totally_positive_verdict
from numerics.lattice import Grid, Lattice
from numerics.windows.base import (
    Section,
    SplineBasis,
    Verdict,
    Weights,
    Window,
    check_weights,
)
from numerics.windows.chain import Chain
from numerics.windows.envelope import Envelope, derivative_table, log_concave_range, times
from numerics.windows.subdivision import UnitSpline

_SMALLEST, _LARGEST = 1e-12, 1e12
_NEGLIGIBLE_TAIL = 1e-18
# The derivatives are bounded on cells whose length is this share of their distance from 0.
_CELL = 0.03


@dataclass(frozen=True, init=False)
class TotallyPositive(Window):
    """The window with ĝ(ω) = ∏ 1/(1 + 2πiδω): a convolution of one-sided exponentials.

    A single weight gives a jump at 0, where the window takes the mean of its two limits.

    Parameters
    ----------
    delta : 1 to 16 non-zero numbers
        A positive δ adds a tail exp(−x/δ) on the right, and a negative one on the left.

    References
    ----------
    Gröchenig and Stöckler, *Gabor frames and totally positive functions*, arXiv 1104.4894:
    every αβ < 1 gives a frame.

    Examples
    --------
    >>> float(TotallyPositive([-1, 1])(0.0))
    0.5
    """

    delta: tuple[float, ...]
    sections = ("paper", "ltfat")
    #: The share of each side's limit in the value at 0.
    _at_zero = 0.5

    def __init__(self, delta: Weights) -> None:
        weights = check_weights("delta", delta)
        for place, weight in enumerate(weights, 1):
            if weight == 0:
                raise GaborError(
                    f"Weight {place} is δ = 0, and an exponential of width zero is not a "
                    "function. Remove that weight, or use a small one such as 0.01."
                )
            if not _SMALLEST <= abs(weight) <= _LARGEST:
                raise GaborError(
                    f"Weight {place} is δ = {weight:g}, outside the range that can be computed. "
                    f"Use a size between {_SMALLEST:g} and {_LARGEST:g}."
                )
        object.__setattr__(self, "delta", weights)

    @cached_property
    def weights(self) -> tuple[float, ...]:
        return self.delta

    @cached_property
    def breaks(self) -> tuple[float, ...]:
        return (0.0,)

    @property
    def support(self) -> tuple[float, float]:
        return (-math.inf if min(self.delta) < 0 else 0.0, math.inf if max(self.delta) > 0 else 0.0)

    @property
    def extent(self) -> tuple[float, float]:
        reach = {sign: chain.reach(_NEGLIGIBLE_TAIL) for sign, chain in self._sides.items()}
        return -reach.get(-1, 0.0), reach.get(1, 0.0)

    @cached_property
    def _sides(self) -> dict[int, Chain]:
        """The window's right (1) and left (−1) halves, where they are not zero."""
        signed = {sign: np.sort(sign * np.array(self.delta)) for sign in (1, -1)}
        return {sign: Chain(d[d > 0], -d[d < 0]) for sign, d in signed.items() if d[-1] > 0}

    def __call__(self, x: ArrayLike) -> Floats:
        points = finite_array("x", x, ndim=None, real=True)
        values = np.zeros(points.shape)
        for sign, chain in self._sides.items():
            side = sign * points >= 0
            values[side] += chain(sign * points[side])
        values[points == 0] *= self._at_zero
        return values

    def fourier(self, omega: ArrayLike) -> Complexes:
        frequencies = finite_array("omega", omega, ndim=None, real=True)
        return np.prod(1 / (1 + 2j * np.pi * frequencies[..., None] * self.delta), axis=-1)

    def discretized(self, grid: Grid) -> Floats:
        values = np.zeros(grid.K)
        for sign, chain in self._sides.items():
            sums = chain.periodised(float(grid.step), grid.K)
            # Each side brings a share of its limit at x = 0, and all of its later periods.
            values[0] += self._at_zero * sums[0] + (1 - self._at_zero) * sums[-1]
            values[1:] += sums[1:-1][::sign]
        return math.sqrt(grid.step) * values

    def zak_cell(self, x: Floats, angles: Floats, period: float) -> Complexes:
        values = np.zeros((len(x), len(angles)), complex)
        if 1 in self._sides:
            values += self._sides[1].twisted(x, period, -angles)
        if -1 in self._sides:
            values += np.exp(1j * angles) * self._sides[-1].twisted(period - x, period, angles)
        if len(self.delta) == 1:
            values[x == 0] += (self._at_zero - (self.delta[0] > 0)) / abs(self.delta[0])
        return values

    def for_line(self) -> Window:
        return _ClosedExponential(self.delta) if len(self.delta) == 1 else self

    def derivative_bounds(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        sides = [
            envelope(start, end) if sign > 0 else envelope(-end, -start)
            for sign, envelope in self._envelopes.items()
        ]
        slope, curvature = np.max(sides, axis=0)
        return slope, curvature

    @cached_property
    def _envelopes(self) -> dict[int, Envelope]:
        """By side, in |x|. They use g′ = (f − g)/δ, where the window f lacks the weight δ."""
        weights = sorted(self.delta, key=abs, reverse=True)
        parts = [TotallyPositive(weights[dropped:]) for dropped in range(min(len(weights), 3))]

        def derivative(dropped: int, own: Floats, fewer: Floats) -> Floats:
            return times(1 / weights[min(dropped, len(weights) - 1)], fewer + times(-1, own))

        envelopes = {}
        for sign, chain in self._sides.items():
            first, last = _CELL * abs(weights[-1]), chain.reach(_NEGLIGIBLE_TAIL)
            edges = np.r_[0, np.geomspace(first, last, int(math.log(last / first) / _CELL))]
            ranges = np.zeros((3, 2, len(edges)))
            for row, part in zip(ranges, parts, strict=False):
                if sign in part._sides:
                    values = part._sides[sign](edges)
                    # In the last cell, which is endless, each part falls to 0.
                    row[:] = np.c_[log_concave_range(edges, values), [0, values[-1]]]
            table = derivative_table(list(ranges), derivative)
            envelopes[sign] = Envelope(np.r_[edges, np.inf], table)
        return envelopes

    def family_verdict(self, lattice: Lattice) -> Verdict:
        return totally_positive_verdict(len(self.delta), lattice)

    def section(self, lattice: Lattice, L: int, rule: str) -> Section:
        m = sum(weight > 0 for weight in self.delta)
        n = len(self.delta) - m
        span = math.floor(1 / (1 - lattice.density)) + 1
        if rule == "paper" or m + n == 1:
            left, right = m * span, n * span
        elif m and n:
            left, right = m * span - 1, max(1, (n - 1) * span)
        else:
            left = right = (m + n - 1) * span - 1
        k1, k2 = -left - L, right + L
        return Section(
            k1, k2, (k1 + m - 1) / lattice.beta, (k2 - n + 1) / lattice.beta, False, False
        )

    def spline_basis(self, lattice: Lattice) -> SplineBasis:
        """Differences of the window's shifts, which are an EB-spline and so are banded.

        With q = exp(−1/(β|δ|)) and n negative weights, put

            Σ_k c_k z^k = ∏_{δ>0} (1 − qz)/(1 − q) · ∏_{δ<0} (1 − q/z)/(1 − q).

        Each factor cancels one exponential tail, so Σ_k c_k g(y − k/β) = β f(βy + n), where f is
        the EB-spline with λ = −1/(βδ) and integral 1. It is evaluated as a spline, because the sum
        would cancel. The same combination of the duality conditions reads

            Σ_j γ(y_j) f(βy_j − l + n) = c_{−l},   l = k1..k2.

        Near the edges it uses columns outside k1..k2. On the section's points such a column shows
        only a tail of g, and is a combination of the outermost columns inside. So the new columns
        span the same space, and give the same γ_L. A row has N entries, or 2 if N = 1.
        """
        rates = -1 / (float(lattice.beta) * np.sort(self.delta))
        return _spline_basis(tuple(rates.tolist()), len(rates) == 1 and self._at_zero < 1)


@lru_cache(maxsize=8)
def _spline_basis(rates: tuple[float, ...], takes_mean: bool) -> SplineBasis:
    """Cached, since γ_L, both error curves and the predicted rate all start from it."""
    N, n = len(rates), sum(rate > 0 for rate in rates)
    # One factor of c per weight, reversed and scaled to sum 1.
    factors = [
        np.array([1, -math.exp(-abs(rate))] if rate > 0 else [-math.exp(rate), 1])
        / -math.expm1(-abs(rate))
        for rate in rates
    ]
    spline = UnitSpline(np.array(rates))
    jumps = (takes_mean or (N, n) == (1, 0), takes_mean or (N, n) == (1, 1))

    def rows(gaps: Floats, from_end: bool) -> Floats:
        values = spline.pieces(1 - gaps)[:, ::-1] if from_end else spline.pieces(gaps)
        if not takes_mean:
            return values
        far_end = spline.pieces(np.array([0.0 if from_end else 1.0]))
        on_jump = gaps[:, None] == 0
        return np.hstack([np.where(on_jump, values / 2, values), on_jump * far_end / 2])

    return SplineBasis(Fraction(N), n, reduce(np.convolve, factors), n - N, jumps, rows)


class _ClosedExponential(TotallyPositive):
    """The one-sided exponential with its full height at the jump."""

    _at_zero = 1.0

    def for_line(self) -> Window:
        return self
