"""The lattice αℤ × βℤ, and the grid that models it in ℂ^K."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.fft import next_fast_len

from numerics.checks import Integers, Real, positive_fraction, show, whole_number
from numerics.errors import GaborError, LimitError
from numerics.limits import MAX_K

_K_SLACK = 0.15
_DILATION_SLACK = 2.0
# Keeps the search short; α√K only passes it for α in the tens.
_LARGEST_HOP = 2**14


@dataclass(frozen=True, init=False)
class Lattice:
    """Time step α and frequency step β, as exact fractions.

    A float means the simplest fraction that rounds to it.

    >>> Lattice(2 / 3, 1).density
    Fraction(2, 3)
    """

    alpha: Fraction
    beta: Fraction

    def __init__(self, alpha: Real, beta: Real) -> None:
        object.__setattr__(self, "alpha", positive_fraction("alpha", alpha))
        object.__setattr__(self, "beta", positive_fraction("beta", beta))

    @property
    def density(self) -> Fraction:
        """αβ, the area of one cell. Its inverse is the redundancy."""
        return self.alpha * self.beta

    def __str__(self) -> str:
        return f"α = {show(self.alpha)}, β = {show(self.beta)}"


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

    @property
    def step(self) -> Fraction:
        """The distance between samples, α/a."""
        return self.alpha / self.a

    @property
    def period(self) -> Fraction:
        """The length on the x axis of the K samples."""
        return self.K * self.step

    @property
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
        K = whole_number("K", K, 1, MAX_K)
        density = float(asked.density)
        standard = min(max(float(asked.alpha) * math.sqrt(K), 1.0), K, _LARGEST_HOP)
        hops = np.arange(1, max(4 * int(standard), 16) + 1)
        a, M = _size_candidates(hops, asked.density)
        block = np.lcm(a, M)
        length = np.clip(np.rint(K / block), 1, np.maximum(MAX_K // block, 1)) * block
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
        return cls(asked.alpha, int(a[best]), int(M[best]), int(length[best]))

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
