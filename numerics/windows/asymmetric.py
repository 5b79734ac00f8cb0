"""The analysis window of low-latency filter banks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import Complexes, Floats, Real, finite_array, positive_fraction
from numerics.frame_set.theorems import Verdict, compact_verdict
from numerics.lattice import Lattice
from numerics.windows.base import Window, check_size


@dataclass(frozen=True, init=False)
class Asymmetric(Window):
    """A quarter sine up over `rise` and a quarter cosine down over `fall`, with its peak 1 at 0.

    This is Mauler and Martin's analysis window. With rise = fall it is the sine window.

    Parameters
    ----------
    rise, fall : positive numbers
        The support is [−rise, fall].

    Examples
    --------
    >>> Asymmetric(3, 1)([-3, -2, 0, 0.5, 1]).round(4).tolist()
    [0.0, 0.5, 1.0, 0.7071, 0.0]
    """

    rise: float
    fall: float

    def __init__(self, rise: Real, fall: Real) -> None:
        object.__setattr__(self, "rise", check_size("rise", rise))
        object.__setattr__(self, "fall", check_size("fall", fall))

    @cached_property
    def weights(self) -> tuple[float, ...]:
        return self.rise, self.fall

    @property
    def support(self) -> tuple[float, float]:
        return -self.rise, self.fall

    def __call__(self, x: ArrayLike) -> Floats:
        points = finite_array("x", x, ndim=None, real=True).clip(*self.support)
        # Measured from the nearer end, so that the small values there keep their digits.
        side = np.where(points < 0, self.rise, self.fall)
        return np.asarray(np.sin(np.pi / 2 * ((side - np.abs(points)) / side)))

    def fourier(self, omega: ArrayLike) -> Complexes:
        frequencies = finite_array("omega", omega, ndim=None, real=True)
        rising = self.rise * _quarter_cosine(-self.rise * frequencies)
        return np.asarray(rising + self.fall * _quarter_cosine(self.fall * frequencies))

    def derivative_bounds(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        side = np.minimum(
            np.where((start <= 0) & (end >= -self.rise), self.rise, np.inf),
            np.where((start <= self.fall) & (end >= 0), self.fall, np.inf),
        )
        return np.pi / 2 / side, (np.pi / 2 / side) ** 2

    def family_verdict(self, lattice: Lattice) -> Verdict:
        return compact_verdict(
            positive_fraction("rise", self.rise) + positive_fraction("fall", self.fall),
            lattice,
            continuous=True,
            positive=True,
            first_zero=1.5 if self.rise == self.fall else None,
        )


def _quarter_cosine(cycles: Floats) -> Complexes:
    """∫ cos(πt/2) e^(−2πit · cycles) dt over [0, 1]."""
    shifted = np.array([cycles - 0.25, cycles + 0.25])
    return np.asarray((np.exp(-1j * np.pi * shifted) * np.sinc(shifted)).mean(axis=0))
