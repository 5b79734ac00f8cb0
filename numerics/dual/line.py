"""The distance from γ_L to γ° in L²(ℝ), by Gauss quadrature between the jumps of γ_L."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np

from numerics.checks import EPS, Floats, largest_fitting, whole_number
from numerics.dual.combs import CombSet
from numerics.dual.compact import CompactDual, compact_dual
from numerics.dual.ladder import Ladder, all_singular, largest_L
from numerics.dual.poles import Ls_with_poles, Peak
from numerics.errors import LimitError, NoDualError, PoleError
from numerics.lattice import Lattice
from numerics.limits import MAX_L, MAX_WORK
from numerics.sampling import Samples
from numerics.windows import Window

_POINTS = 32
# For αβ = p/q, a Gauss rule repeated p times in [0, α) serves every L. Past this p it is too
# costly, and each L gets its own rule.
_MOST_REPEATS = 2048
_TICKS = 2**20
_LAST_POLE = 4
# The sweep's tolerance. γ_L and γ° share the sweep, so this is the distance's relative error.
_STEADY = 1e-6
_legendre_rule = cache(np.polynomial.legendre.leggauss)


def dual_decay_on_line(
    window: Window, lattice: Lattice, max_L: int, *, section: str = "paper", reach: int = MAX_L
) -> Floats:
    """‖γ_L − γ°‖ in L²(ℝ) for L = 0..max_L, to about three digits.

    The value of the window at a jump plays no part.

    Parameters
    ----------
    window, lattice : Window, Lattice
    max_L : int
    section : "paper" or "ltfat"
        As in `compact_dual`.
    reach : int
        γ° is taken as γ_L for an L, at most this, at which further growth no longer shows: the
        dual halfway there is within 3% of the last distance asked for, or within rounding.

    Returns
    -------
    array of shape (max_L + 1,)
        `inf` at an L whose section is singular, or whose γ_L has a pole. NoDualError is raised
        if all are singular, or if the poles do not end by L = 4.

    Examples
    --------
    >>> from numerics import TotallyPositive
    >>> errors = dual_decay_on_line(TotallyPositive([-1, 1]), Lattice(1 / 2, 1), 10)
    >>> print(*(f"{error:.0e}" for error in errors[::5]))
    1e-01 3e-04 6e-07
    """
    lowest = compact_dual(window, lattice, 0, section)
    shared = lattice.density.numerator <= _MOST_REPEATS
    quadrature = _SharedRule(lowest) if shared else _RulePerL(lowest, section)
    if quadrature.most_L < 2:
        raise LimitError(
            f"The curve on ℝ at {lattice} is past the work limit even for L = 0. "
            "Use a smaller αβ, or one that is a simple fraction."
        )
    max_L = whole_number("max_L", max_L, 0, quadrature.most_L - 2, given=str(lattice))
    reach = min(whole_number("reach", reach, max_L + 2, MAX_L), quadrature.most_L)
    # A pole usually stays for all L, but soon gets too narrow to find. So small L decide.
    with_poles = Ls_with_poles(lowest, _LAST_POLE)
    if _LAST_POLE in with_poles:
        raise PoleError(
            f"γ_L at {lattice} has a pole at L = 0 that is still there at L = {_LAST_POLE}, and "
            "probably at every L. So it has no distance from γ° in L²(ℝ). Measure on a grid with "
            "dual_decay, or use a smaller β."
        )
    extra = 12
    while True:
        far = min(max_L + 2 * extra, reach)
        errors = quadrature.curve(max_L, far)
        if errors is not None and np.isinf(errors).all():
            raise all_singular(lattice, max_L)
        if errors is not None:
            errors[[L for L in with_poles if max_L >= L]] = np.inf
            return errors
        if far == reach:
            if quadrature.is_singular:
                raise all_singular(lattice, reach)
            raise LimitError(
                f"γ_L at {lattice} has not settled by L = {reach}, so γ° on ℝ is out of reach. "
                "Use a smaller αβ or a narrower window, or measure in ℂ^K."
            )
        extra *= 3


def _has_settled(last: float, halfway: float, noise: float) -> bool:
    """Whether γ_far may stand for γ°, given its distances from γ_max_L and from halfway there."""
    return halfway < math.inf and halfway <= max(0.03 * last, noise)


class _SharedRule:
    """Points that a shift by 1/β maps onto themselves, so that one ladder gives every γ_L."""

    def __init__(self, lowest: CompactDual) -> None:
        p, q = lowest.lattice.density.as_integer_ratio()
        combs, self._weights = _gauss_rule(lowest, p, _POINTS)
        self.most_L = largest_L(lowest, len(self._weights))
        self._ladder = Ladder(lowest, combs, len(self._weights) // p * q, _STEADY)
        self.is_singular = False

    def curve(self, max_L: int, far: int) -> Floats | None:
        """The distances from γ_far, or None if that is not yet γ°."""
        *earlier, latest = self._ladder.batches(max_L, self._ladder.points(far))
        duals, singular = self._ladder.duals([*latest, (max_L + far) // 2, far])
        self.is_singular = bool(singular[-1])
        limit = Samples(duals.values[-1:].copy(), duals.first)
        duals.values[:] -= limit.values
        errors = np.where(singular, np.inf, _norms(duals, self._weights))
        noise = 100 * EPS * float(_norms(limit, self._weights)[0]) / self._ladder.independence
        if self.is_singular or not _has_settled(errors[-3], errors[-2], noise):
            return None
        return np.concatenate([*(self._distances(Ls, limit) for Ls in earlier), errors[:-2]])

    def _distances(self, Ls: range, limit: Samples) -> Floats:
        duals, singular = self._ladder.duals(Ls)
        return np.where(singular, np.inf, _norms(_difference(duals, limit), self._weights))


class _RulePerL:
    """For any αβ: each γ_L is solved on points of its own, together with the limit."""

    def __init__(self, lowest: CompactDual, section: str) -> None:
        self._lowest, self._section, self.is_singular = lowest, section, False
        self.most_L = largest_fitting(
            MAX_L, lambda L: 4 * _POINTS * self._dual(L).work_per_comb * L <= MAX_WORK
        )

    def _dual(self, L: int) -> CompactDual:
        lowest = self._lowest
        return replace(lowest, L=L, section=lowest.window.section(lowest.lattice, L, self._section))

    def curve(self, max_L: int, far: int) -> Floats | None:
        limit = self._dual(far)
        try:
            noise, self.is_singular = 1e4 * EPS * norm_on_line(limit), False
        except NoDualError:
            self.is_singular = True
            return None
        last, halfway = (self._distance(L, limit) for L in (max_L, (max_L + far) // 2))
        if not _has_settled(last, halfway, noise):
            return None
        return np.array([*(self._distance(L, limit) for L in range(max_L)), last])

    def _distance(self, L: int, limit: CompactDual) -> float:
        dual = self._dual(L)
        combs, weights = _gauss_rule(dual, 1, 2 * _POINTS)
        try:
            gap = _difference(_along_line(dual, combs), _along_line(limit, combs))
        except NoDualError:
            return math.inf
        return float(_norms(gap, weights)[0])


def norm_on_line(dual: CompactDual, peaks: Sequence[Peak] = ()) -> float:
    """‖γ_L‖ in L²(ℝ), to about three digits, given its `sharp_peaks`; inf if one is a pole."""
    if any(peak.is_pole for peak in peaks):
        return math.inf
    # Panels that shrink towards a peak resolve it, whatever its width.
    steps = np.outer([-1, 1], 0.25 ** np.arange(1, 9)).ravel()
    cuts = np.add.outer([peak.phase for peak in peaks], steps).ravel() % 1
    combs, weights = _gauss_rule(dual, 1, _POINTS + 6 * len(cuts), cuts.tolist())
    return float(_norms(_along_line(dual, combs), weights)[0])


def _gauss_rule(
    dual: CompactDual, repeats: int, points: int, cuts: Sequence[float] = ()
) -> tuple[CombSet, Floats]:
    """Combs and weights for ∫ dx over [0, α), with about that many points in all.

    The rule's panels end at the jumps of γ_L, and at the phases in `cuts`.
    """
    piece = dual.lattice.alpha / repeats
    ends = {Fraction(0), dual.section.start / piece % 1, dual.section.end / piece % 1, Fraction(1)}
    jumps = sorted([*map(float, ends), *cuts])
    nodes, shares = _legendre_rule(math.ceil(points / repeats / (len(jumps) - 1)))
    phases = np.concatenate([low + (high - low) * (nodes + 1) / 2 for low, high in pairwise(jumps)])
    ticks = (np.arange(repeats)[:, None] * _TICKS + (phases * _TICKS).astype(np.int64)).ravel()
    weights = np.outer(np.diff(jumps), shares / 2).ravel() * float(piece)
    return CombSet(ticks, np.full(len(ticks), repeats * _TICKS)), np.tile(weights, repeats)


def _along_line(dual: CompactDual, combs: CombSet) -> Samples:
    table, first_row = dual.on_combs(combs)
    return Samples(table.T.reshape(1, -1), first_row * len(table))


def _difference(one: Samples, other: Samples) -> Samples:
    first, last = min(one.first, other.first), max(one.last, other.last)
    return Samples(one.between(first, last).values - other.between(first, last).values, first)


def _norms(rows: Samples, weights: Floats) -> Floats:
    shares = weights[np.arange(rows.first, rows.last + 1) % len(weights)]
    return np.sqrt(np.square(rows.values) @ shares)
