"""γ° and the canonical tight window on ℓ²(ℤ) for any sampled window, cut below rounding."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg

from numerics.bank.design import banded
from numerics.bank.inputs import SamplesLike, as_samples, hop_and_channels, nonzero_part
from numerics.bank.measures import correlations, defect
from numerics.bank.polyphase import in_rows
from numerics.checks import EPS, Floats, whole_number
from numerics.errors import GaborError, LimitError, NoFrameError
from numerics.frames.canonical import canonical_dual, canonical_tight
from numerics.frames.unwrapped import doubling, on_long_period, tail_size
from numerics.limits import MAX_DEFECT, MAX_WORK
from numerics.sampling import Samples

# Up to this a/gcd(a, M), the blocks on ℂ^K are small and lcm(a, M) is short.
_SIMPLE = 16
# A window is followed for this many M at most. If it has not begun to fall by then, it never will.
_LONGEST = 2**13
# A defect above this is worth refining.
_ACCURATE = 3e-14


def cut_tails(window: SamplesLike, level: float = EPS) -> Samples:
    """The window without those ends that stay below `level` times its peak.

    >>> cut_tails([0, 1e-20, 1, 0, 2, 1e-17])
    Samples(values=array([1., 0., 2.]), first=2)
    """
    whole = nonzero_part("window", as_samples("window", window))
    sizes = np.abs(whole.values)
    kept = whole.first + np.flatnonzero(sizes >= level * sizes.max())
    return whole.between(int(kept[0]), int(kept[-1]))


def cut_canonical_dual(g: SamplesLike, a: int, M: int, *, work: int = MAX_WORK) -> Samples:
    """γ° = S⁻¹g on ℓ²(ℤ), the dual of least norm, cut where it falls below rounding.

    Parameters
    ----------
    g : real `Samples`, or a plain array that starts at index 0. It may be longer than M.
    a, M : the hop, and the number of channels.
    work : give up after about this many nanoseconds of arithmetic.

    Returns
    -------
    `Samples`, usually tens of M long if g is longer than M. Rounding leaves a defect of about
    1e-16·√(B/A) for each M of that length.

    Raises
    ------
    NoFrameError if there is no frame, or LimitError if γ° dies away too slowly to hold.

    Examples
    --------
    >>> cut_canonical_dual([1, 2, 2, 1], 2, 4).values.round(12).tolist()
    [0.05, 0.1, 0.1, 0.05]
    """
    a, M = hop_and_channels(a, M)
    window = covering_window(g, a, M)
    peak = float(np.abs(window.values).max())
    gamma = _Canonical(Samples(window.values / peak, 0), a, M, _checked(work)).solve()
    return Samples(gamma.values / peak, gamma.first + window.first)


def fir_tight(g: SamplesLike, a: int, M: int, *, work: int = MAX_WORK) -> Samples:
    """S^(−1/2) g on ℓ²(ℤ): the window nearest to g that is its own dual, cut below rounding.

    Parameters
    ----------
    g : real `Samples`, or a plain array that starts at index 0. It may be longer than M.
    a, M : the hop, and the number of channels.
    work : give up after about this many nanoseconds of arithmetic.

    Returns
    -------
    `Samples`: on g's own interval if g is no longer than M, and else usually tens of M long.

    Raises
    ------
    NoFrameError or LimitError, as `cut_canonical_dual` does.

    Examples
    --------
    >>> fir_tight([3, 4, 4, 3], 2, 4).values.round(12).tolist()
    [0.3, 0.4, 0.4, 0.3]
    """
    a, M = hop_and_channels(a, M)
    given, work = as_samples("g", g), _checked(work)
    window = covering_window(given, a, M)
    unit = window.values / np.abs(window.values).max()
    if len(unit) <= M:
        # The painless case: S multiplies by M Σ_j g[l − ja]².
        norms = np.hypot.reduce(in_rows(unit, a), initial=0)
        values = unit / np.resize(norms, len(unit)) / math.sqrt(M)
        return Samples(values, window.first).between(given.first, given.last)
    tight = _Canonical(Samples(unit, 0), a, M, work, tight=True).solve()
    return Samples(tight.values, tight.first + window.first)


def covering_window(g: SamplesLike, a: int, M: int) -> Samples:
    """The non-zero part of g, unless counting shows that there is no frame."""
    window = as_samples("g", g)
    if a > M:
        raise NoFrameError(
            f"a = {a} exceeds M = {M}: there are fewer coefficients than samples, so there is "
            f"no frame and no dual. Use a = {M} or less."
        )
    if len(np.unique(np.flatnonzero(window.values) % a)) < a:
        raise NoFrameError(
            f"With a = {a}, some samples lie under no non-zero sample of any shift of g, so "
            "there is no frame and no dual. Use a smaller a, or a longer window."
        )
    return nonzero_part("g", window)


def _checked(work: int) -> int:
    return whole_number("work", work, 0, 1000 * MAX_WORK)


@dataclass(frozen=True)
class _Canonical:
    """S⁻¹g, or S^(−1/2) g if `tight`, for a g that starts at index 0 and has a peak of 1."""

    g: Samples
    a: int
    M: int
    work: int
    tight: bool = False

    def solve(self) -> Samples:
        # γ° shows most clearly whether there is a frame, and its upper frame bound is 1/A.
        dual = replace(self, tight=False).solve() if self.tight else None
        if self.a // math.gcd(self.a, self.M) <= _SIMPLE and len(self.g.values) > self.M:
            return self._on_periods()
        if dual is None:
            return self._on_intervals(banded.INVERSE)
        A, B = 1 / self._upper_bound(dual), self._upper_bound(self.g)
        return self._on_intervals(banded.inverse_root(A, B))

    def _lengths(self, block: int) -> Iterator[int]:
        """Multiples of `block` that double, from one whose outer eighths lie outside g."""
        width, M = len(self.g.values), self.M
        length = block * math.ceil(max(3 * width // 2, 16 * M if width > M else 8 * M) / block)
        return doubling(length, _LONGEST * M + 8 * width)

    def _centred(self, length: int) -> Samples:
        """g in the middle of an interval of this length."""
        first = (len(self.g.values) - length) // 2
        return self.g.between(first, first + length - 1)

    def _on_periods(self) -> Samples:
        """Solve on ℂ^K, for a period that holds the whole decay."""
        canonical, cost = (canonical_tight, 1500) if self.tight else (canonical_dual, 400)

        def on_period(K: int) -> Floats:
            if self.work < cost * K:
                raise self._past_limit()
            try:
                return canonical(self._centred(K).values, self.a, self.M)
            except NoFrameError:
                raise self._no_frame() from None

        periods = list(self._lengths(math.lcm(self.a, self.M)))
        values, tail = on_long_period(on_period, periods)
        if values is None:
            raise self._no_decay(max(periods, default=0), tail)
        cut = cut_tails(Samples(values, self._centred(len(values)).first), max(2 * tail, EPS))
        return self._refined(cut) if tail > _ACCURATE else cut

    def _on_intervals(self, fractions: banded.PartialFractions) -> Samples:
        """Solve with S cut to an interval that holds the whole decay."""
        a, M = self.a, self.M
        bands = banded.frame_bands(self.g, a, M)
        cost = len(fractions) * len(bands) * (20 + len(bands) // 4)
        tail, length = 1.0, 0
        for length in self._lengths(M):
            g = self._centred(length)
            phases = (np.arange(g.first, g.last + 1) % a).reshape(-1, M).T
            wanted = g.values.reshape(-1, M).T
            # A few residues tell cheaply that an interval is too short.
            for some in (slice(0, M, -(-M // 8)), slice(M)):
                if phases[some].size * cost > self.work // 2:
                    raise self._past_limit()
                try:
                    values = banded.apply(fractions, bands, phases[some], wanted[some]).T.ravel()
                except linalg.LinAlgError:
                    raise self._no_frame() from None
                if (tail := tail_size(values)) > EPS:
                    break
            else:
                return self._refined(cut_tails(Samples(values, g.first)))
        raise self._no_decay(length, tail)

    def _upper_bound(self, window: Samples) -> float:
        """At least the window's frame bound B, by Schur's test."""
        sizes = Samples(np.abs(window.values), 0)
        return float(self.M * sizes.periodised(self.a).max() * sizes.periodised(self.M).max())

    def _refined(self, gamma: Samples) -> Samples:
        """Win back digits that a nearly singular S has cost, or refuse.

        If γ reconstructs with the operator I + E, then (I − E)γ does so with I − E². A tight
        window acts twice, so it takes half that step.
        """
        a, M, work, step = self.a, self.M, self.work, 0.5 if self.tight else 1

        def analysis(window: Samples) -> Samples:
            return window if self.tight else self.g

        phases = np.arange(gamma.first, gamma.last + 1) % a
        miss = defect(analysis(gamma), gamma, a, M)
        while _ACCURATE < miss < 1:
            # Each shift by M of γ meets the whole of it, so a round costs the square of its length.
            work -= 4 * len(phases) * (len(phases) + len(analysis(gamma).values)) // M
            if work < 0:
                if miss > MAX_DEFECT:
                    raise self._past_limit()
                break
            values = (1 + step) * gamma.values
            for k, sums in correlations(analysis(gamma), gamma, a, M):
                shifted = gamma.between(gamma.first - k * M, gamma.last - k * M)
                values -= step * sums[phases] * shifted.values
            better = Samples(values, gamma.first)
            if not (less := defect(analysis(better), better, a, M)) < miss / 2:
                break
            gamma, miss = better, less
        if not miss <= MAX_DEFECT:
            raise self._no_frame(f"the best window that was found has a defect of {miss:.0e}")
        return gamma

    @property
    def _name(self) -> str:
        return "S^(−1/2) g" if self.tight else "γ°"

    def _no_frame(self, evidence: str = "its lower bound A is zero to rounding") -> GaborError:
        return NoFrameError(
            f"With a = {self.a} and M = {self.M} there is no frame, or one too near singular to "
            f"use: {evidence}. Use a smaller a, a larger M or a shorter window."
        )

    def _no_decay(self, length: int, tail: float) -> GaborError:
        followed = length - len(self.g.values)
        if tail > 0.01 and followed >= _LONGEST // 16 * self.M:
            return self._no_frame(
                f"{self._name} has not begun to die away after {followed} samples"
            )
        return self._past_limit()

    def _past_limit(self) -> GaborError:
        return LimitError(
            f"{self._name} at a = {self.a} and M = {self.M} does not die away within the limits on "
            "size and work. Use a smaller a, or a shorter window."
        )
