"""The lattice αℤ × βℤ, and the grid that models it in ℂ^K."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
from scipy.fft import next_fast_len

from numerics.checks import (
    Floats,
    Integers,
    Real,
    is_simple,
    positive_fraction,
    rounding_of,
    show,
    simple_near,
    whole_number,
)
from numerics.errors import GaborError, LimitError
from numerics.limits import MAX_K

_K_SLACK = 0.15
_DILATION_SLACK = 2.0
# Keeps the search short; α√K only passes it for α in the tens.
_LARGEST_HOP = 2**14
_BETA_SLACK = Fraction(1, 100)
# Below 1, some a/M with a up to this is within _BETA_SLACK of any αβ.
_ENOUGH_HOPS = 128
_MOST_TRIALS = 16


@dataclass(frozen=True, init=False)
class Lattice:
    """Time step α and frequency step β, as exact fractions.

    A float within rounding of a simple fraction means that fraction, and so does a product αβ of
    floats. Any other float means the simplest fraction that rounds to it. Fractions stay exact.

    >>> Lattice(2 / 3, 1).density, Lattice(13**0.5, 1 / 13**0.5).density
    (Fraction(2, 3), Fraction(1, 1))
    """

    alpha: Fraction
    beta: Fraction

    def __init__(self, alpha: Real, beta: Real) -> None:
        time, frequency = positive_fraction("alpha", alpha), positive_fraction("beta", beta)
        # Floats are rounded apart, so their product misses the αβ at which a theorem changes.
        time_is_rounded = _is_rounded(alpha, time)
        frequency_is_rounded = _is_rounded(beta, frequency)
        if time_is_rounded or frequency_is_rounded:
            eps = max(rounding_of(alpha), rounding_of(beta))
            density = simple_near(Fraction(float(alpha) * float(beta)), eps) or time * frequency
            if frequency_is_rounded:
                frequency = density / time
            else:
                time = density / frequency
        object.__setattr__(self, "alpha", time)
        object.__setattr__(self, "beta", frequency)

    @cached_property
    def density(self) -> Fraction:
        """αβ, the area of one cell. Its inverse is the redundancy."""
        return self.alpha * self.beta

    def __str__(self) -> str:
        return f"α = {show(self.alpha)}, β = {show(self.beta)}"


def _is_rounded(given: Real, exact: Fraction) -> bool:
    """Whether it is a float that stands for no simple fraction."""
    return (eps := rounding_of(given)) > 0 and not is_simple(exact, eps)


@dataclass(frozen=True, init=False)
class Grid:
    """The discrete model: K samples α/a apart, a hop of a samples, and M channels."""

    alpha: Fraction
    a: int
    M: int
    K: int

    def __init__(self, alpha: Real, a: int, M: int, K: int) -> None:
        object.__setattr__(self, "alpha", positive_fraction("alpha", alpha))
        for name, value in zip("aMK", check_sizes(a, M, K), strict=True):
            object.__setattr__(self, name, value)

    @cached_property
    def step(self) -> Fraction:
        """The distance between samples, α/a."""
        return self.alpha / self.a

    @cached_property
    def period(self) -> Fraction:
        """The length on the x axis of the K samples."""
        return self.K * self.step

    @cached_property
    def lattice(self) -> Lattice:
        """The lattice that this grid models, with β = a/(αM)."""
        return Lattice(self.alpha, self.a / (self.alpha * self.M))

    @classmethod
    def nearest(cls, alpha: Real, beta: Real, K: int) -> "Grid":
        """The grid that keeps α and moves β and K least, never across αβ = 1.

        It looks for a within a factor 2 of the standard dilation α√K, and K within 15%.

        >>> Grid.nearest(2 / 3, 1, 900)
        Grid(alpha=Fraction(2, 3), a=20, M=30, K=900)
        """
        asked = Lattice(alpha, beta)
        return cls(asked.alpha, *_nearest_sizes(asked, whole_number("K", K, 1, MAX_K)))

    @classmethod
    def faithful(
        cls, alpha: Real, beta: Real, K: int, *, allowed: Callable[["Grid"], bool] | None = None
    ) -> "Grid":
        """The grid of `nearest` if that has β within 1%; else K gives way until β is.

        Parameters
        ----------
        alpha, beta : the lattice. α is kept, and β becomes a/(αM), never across αβ = 1.
        K : the length that is wished for.
        allowed : says whether a grid with another K may be used, as a limit on work does.
            If none may, the result is that of `nearest`.

        >>> Grid.nearest(1, 0.99, 121), Grid.faithful(1, 0.99, 121).K
        (Grid(alpha=Fraction(1, 1), a=11, M=12, K=132), 2550)
        """
        asked, K = Lattice(alpha, beta), whole_number("K", K, 1, MAX_K)

        def is_close(grid: "Grid") -> bool:
            return abs(grid.lattice.beta / asked.beta - 1) <= _BETA_SLACK

        with suppress(GaborError):
            if is_close(grid := cls.nearest(alpha, beta, K)):
                return grid
        a, M, length = _grid_candidates(asked, K, _ENOUGH_HOPS)
        moved_beta = np.abs(a / M / float(asked.density) - 1)
        growth = np.log(length / K)
        dilation = np.abs(np.log(a / np.maximum(float(asked.alpha) * np.sqrt(length), 1)))
        # Samples that are too sparse, or a period that is too short, misrepresent the window.
        distortion = np.maximum(dilation - math.log(_DILATION_SLACK), 0)
        cost = np.maximum(growth, -2 * growth) + 2 * distortion + 0.1 * dilation + 20 * moved_beta
        usable = np.flatnonzero((moved_beta <= float(_BETA_SLACK) + 1e-12) & (length <= MAX_K))
        for best in usable[np.argsort(cost[usable], kind="stable")[:_MOST_TRIALS]]:
            grid = cls(asked.alpha, int(a[best]), int(M[best]), int(length[best]))
            if is_close(grid) and (allowed is None or allowed(grid)):
                return grid
        return cls.nearest(alpha, beta, K)

    @classmethod
    def for_signal(cls, lattice: Lattice, samples_per_unit: Real, length: int) -> "Grid":
        """A grid with about this many samples per unit of x, and K at least `length`.

        K must be a multiple of lcm(a, M), so β and the scale give way a little where that
        saves much padding. αβ never moves across 1.
        """
        ideal = float(lattice.alpha * positive_fraction("samples_per_unit", samples_per_unit))
        low = min(max(int(0.9 * ideal), 1), MAX_K)
        hops = np.arange(low, min(low + max(int(0.2 * ideal), 16), MAX_K))
        a, M = _size_candidates(hops[:: 1 + len(hops) // 8192], lattice.density)
        block = np.lcm(a, M)
        moved = np.abs(np.log(a / M / float(lattice.density))) + 0.01 * np.abs(np.log(a / ideal))
        usable = (moved < 0.5) & (block <= MAX_K)
        if not usable.any():
            raise LimitError(
                f"No grid with a hop near {ideal:.0f} samples has αβ near {show(lattice.density)} "
                f"and K ≤ {MAX_K}. Use a hop between 16 and 10000, and αβ between 0.01 and 2."
            )
        length = whole_number("length", length, 1, int((MAX_K // block * block)[usable].max()))
        padded = -(-length // block) * block
        cost = moved + 0.002 * block / max(length, 2**15)
        cost[~usable | (padded > MAX_K)] = np.inf
        best = int(np.argmin(cost))
        # A count of blocks with only small factors keeps the Fourier transforms fast.
        quick = next_fast_len(int(padded[best] // block[best]), real=True) * int(block[best])
        K = quick if quick <= MAX_K else int(padded[best])
        return cls(lattice.alpha, int(a[best]), int(M[best]), K)


@lru_cache(maxsize=256)
def _nearest_sizes(asked: Lattice, K: int) -> tuple[int, int, int]:
    """Cached, since one lattice is tried with many windows."""
    density = float(asked.density)
    standard = _standard_hop(asked, K)
    a, M, length = _grid_candidates(asked, K, 16)
    moved_beta = np.abs(np.log(a / M / density))
    moved_K = np.abs(length / K - 1)
    dilation = np.abs(np.log(a / standard))
    excess = np.maximum(moved_K - _K_SLACK, 0) + np.maximum(
        dilation - math.log(_DILATION_SLACK) - 1e-12, 0
    )
    cost = moved_beta + 0.01 * moved_K + 0.001 * dilation + (excess > 0) * (0.05 + excess)
    cost[(moved_beta < 1e-14) & (length == K) & (excess == 0)] -= 1
    cost[length > MAX_K] = np.inf
    best = int(np.argmin(cost)) if cost.size else None
    if best is None or moved_beta[best] > math.log(2) or not moved_K[best] <= 3:
        raise GaborError(
            f"No grid near K = {K} has αβ near {show(asked.density)}: it needs a/M = αβ with "
            "a and M dividing K. Use K = 900 or more, with αβ between 0.01 and 2."
        )
    return int(a[best]), int(M[best]), int(length[best])


def _standard_hop(lattice: Lattice, K: int) -> float:
    """α√K, at which the samples reach equally far in time and in frequency."""
    return min(max(float(lattice.alpha) * math.sqrt(K), 1.0), K, _LARGEST_HOP)


def _grid_candidates(lattice: Lattice, K: int, hops: int) -> tuple[Integers, Integers, Floats]:
    """Pairs (a, M) from at least that many hops, each with its length nearest K."""
    most = max(4 * int(_standard_hop(lattice, K)), hops)
    a, M = _size_candidates(np.arange(1, most + 1), lattice.density)
    block = np.lcm(a, M)
    return a, M, np.clip(np.rint(K / block), 1, np.maximum(MAX_K // block, 1)) * block


def _size_candidates(hops: Integers, density: Fraction) -> tuple[Integers, Integers]:
    """Pairs (a, M) with a in `hops` and a/M near `density`, on the same side of 1."""
    ideal = np.rint(np.minimum(hops / float(density), MAX_K)).astype(np.int64)
    a, M = np.broadcast_arrays(hops[:, None], ideal[:, None] + np.arange(-6, 7))
    same_side = np.sign(a - M) == (density > 1) - (density < 1)
    keep = same_side & (M >= 1) & (M <= MAX_K)
    return a[keep], M[keep]


def check_sizes(a: int, M: int, K: int) -> tuple[int, int, int]:
    """a, M and K as ints, if a and M divide K."""
    a, M = whole_number("a", a, 1, MAX_K), whole_number("M", M, 1, MAX_K)
    block = math.lcm(a, M)
    if block > MAX_K:
        raise LimitError(
            f"a = {a} and M = {M} both divide no K up to the limit of {MAX_K}. "
            "Use a and M with a larger common factor, such as M = 2a."
        )
    K = whole_number("K", K, 1, MAX_K // block * block, given=f"a = {a} and M = {M}")
    if K % block:
        raise GaborError(
            f"K = {K} is not a multiple of both a = {a} and M = {M}. "
            f"The next length that is, is K = {-(-K // block) * block}."
        )
    return a, M, K
