"""The names of the search in earlier releases, now answered from the boxes of `extremes.py`."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from numerics.checks import Floats
from numerics.errors import LimitError
from numerics.frame_set import table
from numerics.frame_set.band_bounds import banded_work
from numerics.frame_set.enclosure import least_work, matrices_for
from numerics.frame_set.entries import size_of
from numerics.frame_set.estimates import lattice_bounds
from numerics.lattice import Lattice
from numerics.limits import MAX_WORK
from numerics.windows import Window

GRAM_FLOOR, ROUNDING = 1e-11, 1e-13
Landscape = Callable[[Floats, Floats], tuple[Floats, Floats]]


def dense_extremes(
    window: Window, lattice: Lattice, *, quick: bool, with_least: bool
) -> tuple[float, float]:
    """The least and the greatest singular value."""
    least, most = np.sqrt(float(lattice.beta) * np.r_[lattice_bounds(window, lattice, quick=quick)])
    return with_least * float(least), float(most)


def banded_extremes(
    window: Window, lattice: Lattice, work: float, *, with_least: bool
) -> tuple[float, float]:
    """The same, where a `work` of 1e8 or less asks for a quick answer."""
    return dense_extremes(window, lattice, quick=work <= 1e8, with_least=with_least)


def least_banded_work(window: Window, lattice: Lattice) -> float:
    """About the nanoseconds that large matrices need at least."""
    return least_work(window, lattice, None, 1)


class Profile(table.Profile):
    @property
    def filter_condition(self) -> float:
        """The factor by which dividing by the filter magnifies rounding."""
        return float(np.abs(self.taps).sum() / max(abs(self.taps.sum()), 1e-300))

    def work(self, p: int, q: int) -> tuple[float, float, float]:
        """About the nanoseconds to set up a `BandedBlock`, for one Cholesky, and for an extreme."""
        lattice = Lattice(Fraction(p, q) / self.beta, self.beta)
        setup, test = banded_work(size_of(self.window, lattice, None))
        return setup, test, 16 * test


class BandedBlock:
    """The Zibulski–Zeevi matrices at one x, which lies `offset` cells after the profile's start."""

    def __init__(self, profile: Profile, p: int, q: int, offset: float) -> None:
        lattice = Lattice(Fraction(p, q) / profile.beta, profile.beta)
        matrices = matrices_for(profile.window, lattice, MAX_WORK)
        if matrices is None or matrices.entries.is_section:
            raise LimitError(f"αβ = {p}/{q} is too long a fraction. Use enclose_bounds instead.")
        share = (offset + profile.start * float(q * lattice.beta)) % 1
        self._matrices, self._place = matrices, matrices.entries.places(np.array([share]))

    def extreme(self, side: int, omega: float, record: float | None, tolerance: float) -> float:
        """The least (side 1) or greatest (−1) σ², or `record` if that is more extreme."""
        angle = np.array([2 * np.pi * omega])
        square = self._matrices.values(side, self._place, angle, tolerance / 2).item() ** 2
        return square if record is None else side * min(side * square, side * record)
