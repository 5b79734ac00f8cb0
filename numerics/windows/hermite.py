"""The Hermite functions."""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import Complexes, Floats, Real, finite_array, whole_number
from numerics.errors import NoDualError
from numerics.frame_set.theorems import Verdict, hermite_verdict
from numerics.lattice import Lattice
from numerics.windows.base import Section, Window, check_size
from numerics.windows.envelope import distances

MAX_ORDER = 50
# At this t every order has underflowed, and beyond it t² could overflow.
_FAR = 30


@dataclass(frozen=True, init=False)
class Hermite(Window):
    """H_n(√(2π)·x/w)·exp(−π(x/w)²), scaled to the norm of `Gaussian(w)`.

    It changes sign n times, and is odd for odd n. None of its duals has compact support.

    Parameters
    ----------
    order : whole number from 0 to 50
        n. The order 0 is the Gaussian.
    width : positive number
        w. At w = 1 the window is its own Fourier transform, times (−i)^n.

    Examples
    --------
    >>> Hermite(1, 2)([-1, 0, 1]).round(4).tolist()
    [-0.4041, 0.0, 0.4041]
    """

    order: int
    width: float

    def __init__(self, order: int, width: Real) -> None:
        object.__setattr__(self, "order", whole_number("order", order, 0, MAX_ORDER))
        object.__setattr__(self, "width", check_size("width", width))

    @cached_property
    def weights(self) -> tuple[float, ...]:
        return float(self.order), self.width

    @property
    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    @property
    def extent(self) -> tuple[float, float]:
        reach = _reach(self.order) * self.width
        return -reach, reach

    def __call__(self, x: ArrayLike) -> Floats:
        return self._scaled("x", x, self.width) / self.width

    def fourier(self, omega: ArrayLike) -> Complexes:
        return np.asarray((-1j) ** self.order * self._scaled("omega", omega, 1 / self.width))

    def derivative_bounds(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The profile h has |h| ≤ 1 (Indritz 1961), and h″ = ((2πt)² − k²)h for k² = 2π(2n + 1).

        Up to 2πt = k that gives |h′| ≤ k. Beyond it |h| falls, and |h′| ≤ 2πt · |h|.
        """
        near, far = (np.minimum(x / self.width, _FAR) for x in distances(start, end))
        k = math.sqrt(2 * math.pi * (2 * self.order + 1))
        size = np.where(2 * np.pi * near > k, np.abs(_profile(self.order, near)), 1) / self.width
        bend = np.maximum((2 * np.pi * far) ** 2 - k**2, k**2 - (2 * np.pi * near) ** 2)
        return size * np.maximum(2 * np.pi * far, k) / self.width, size * bend / self.width**2

    def section(self, lattice: Lattice, L: int, rule: str) -> Section:
        raise NoDualError(
            "No dual of a Hermite function has compact support: a finite sum of its shifts has "
            "only finitely many zeros, and duality needs one at every k/β but 0. So there is no "
            "γ_L. Cut γ° and accept an error, or use a window of finite length."
        )

    def family_verdict(self, lattice: Lattice) -> Verdict:
        return hermite_verdict(self.order, lattice)

    def _scaled(self, name: str, points: ArrayLike, unit: float) -> Floats:
        array = finite_array(name, points, ndim=None, real=True)
        return _profile(self.order, array.clip(-_FAR * unit, _FAR * unit) / unit)


def _profile(order: int, t: Floats) -> Floats:
    """The window of width 1, by the three-term recurrence of the normalised functions."""
    previous, current = np.zeros_like(t), np.exp(-np.pi * t * t)
    for n in range(order):
        following = 2 * math.sqrt(math.pi) * t * current - math.sqrt(n) * previous
        previous, current = current, following / math.sqrt(n + 1)
    return current


@cache
def _reach(order: int) -> float:
    """The t past which the profile is below 1e-18."""
    t = np.arange(10 * _FAR) / 10
    return float(t[np.flatnonzero(np.abs(_profile(order, t)) >= 1e-18)[-1] + 1])
