"""Searches over x and ω for the extreme singular values of the Zibulski–Zeevi matrix."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from numerics.checks import Array, Floats
from numerics.frame_set.band_bounds import GRAM_FLOOR, OFF_JUMP, BandedBlock, Profile
from numerics.frame_set.zak_transform import zak
from numerics.lattice import Lattice
from numerics.pauses import pause
from numerics.windows import Window

#: A least singular value below this share of the greatest is zero to rounding.
ROUNDING = 1e-13
#: Below this p, the least singular value can have several narrow valleys along ω.
_MANY_COLUMNS = 500

#: (positions in [0, 1], frequencies in [0, 1/2]) -> smallest and largest singular values.
Landscape = Callable[[Floats, Floats], tuple[Floats, Floats]]


def dense_extremes(
    window: Window, lattice: Lattice, *, quick: bool, with_least: bool
) -> tuple[float, float]:
    """The least and the greatest singular value, from many small decompositions at a time."""
    p, q = lattice.density.as_integer_ratio()
    landscape, profile = _landscape(window, lattice), Profile(window, lattice.beta)
    count = 6 if quick else 24 if p < 8 else 12
    # A window with many corners in one period of x has as many dips.
    corners = len(window.breaks) / (q * profile.length)
    places = count if quick else max(count, min(math.ceil(4 * corners), 128))
    x, omega = np.arange(places) / places + OFF_JUMP, np.linspace(0, 0.5, count // 2 + 1)
    least, most = landscape(x, omega)
    rounds, tries = (2, 1) if quick else (60, 3)

    def polished(
        side: int, x: float, omega: float, value: float, top: float, radius: float = 1 / count
    ) -> float:
        search = _DenseSearch(landscape, side, value, (x, omega))
        search.descend(radius, rounds if side > 0 else rounds // 6, 1e-5, top)
        return search.record

    peak = _lowest_pits(-most)[0]
    top = polished(-1, x[peak[0]], omega[peak[1]], most[peak], most[peak])
    if not with_least:
        return 0, top
    lowest = [(x[i], omega[j], least[i, j]) for i, j in _lowest_pits(least)[:tries]]
    x = profile.landmarks(q) + profile.start * float(q * lattice.beta) % 1
    omega = np.array(_likely_frequencies(profile, p))
    least = landscape(x, omega)[0]
    i, j = np.unravel_index(least.argmin(), least.shape)
    if least[i, j] <= ROUNDING * top:
        return 0, top
    if least[i, j] < lowest[0][2]:
        lowest = [(x[i], omega[j], least[i, j]), *lowest][:tries]
    found = [polished(1, *start, top) for start in lowest]
    if not quick and len(profile.dips):
        # A dip's valley can be too narrow to look deep at first.
        j = 2 + least[0, 2 : 2 + len(profile.dips)].argmin()
        found.append(polished(1, x[0], omega[j], least[0, j], top, radius=1e-4))
    return min(found), top


def banded_extremes(
    window: Window, lattice: Lattice, work: float, *, with_least: bool
) -> tuple[float, float]:
    """The same for large matrices, one at a time, in about `work` nanoseconds."""
    p, q = lattice.density.as_integer_ratio()
    profile = Profile(window, lattice.beta)
    tolerance = 1e-7 if 3000 * profile.work(p, q)[1] < work else 1e-4
    top = _BandSearch(profile, p, q, -1, tolerance, work / 6, 0).run()
    return _BandSearch(profile, p, q, 1, tolerance, work, top).run() if with_least else 0, top


def least_banded_work(window: Window, lattice: Lattice) -> float:
    """What a search needs to be worth making; infinite where rounding would spoil it."""
    profile = Profile(window, lattice.beta)
    setting_up, factorising, _ = profile.work(*lattice.density.as_integer_ratio())
    return 4 * setting_up + 80 * factorising if profile.filter_condition < 1e12 else math.inf


class _Search(ABC):
    """The least (`side` = 1) or greatest (−1) singular value found so far, and its (x, ω)."""

    side: int
    record: float
    place: tuple[float, float]
    is_done = False

    @abstractmethod
    def try_around(self, radius: float) -> None:
        """Try points near `place`. The outermost are between radius/2 and radius away."""

    def descend(self, radius: float, rounds: int, resolution: float, top: float) -> None:
        """A pattern search. It needs no derivative, which a singular value lacks at a zero.

        A singular value σ changes by at most about `top` · radius within the radius, so the search
        ends when that is under `resolution` · σ.
        """
        for _ in range(rounds):
            if self.is_done or radius < 1e-15 or radius * top <= resolution * self.record:
                return
            pause()
            before, start = self.record, self.place
            self.try_around(radius)
            is_far = np.abs(np.subtract(self.place, start)).max() > 0.49 * radius
            radius *= 0.7 if is_far and abs(self.record - before) > 1e-9 * before else 0.35


@dataclass
class _DenseSearch(_Search):
    """For small matrices, which are cheapest on a whole grid of points."""

    landscape: Landscape
    side: int
    record: float
    place: tuple[float, float]

    def try_around(self, radius: float) -> None:
        x, omega = np.add.outer(self.place, radius * np.linspace(-0.7, 0.7, 5))
        values = self.side * self.landscape(x, omega)[self.side < 0]
        i, j = np.unravel_index(values.argmin(), values.shape)
        if values[i, j] < self.side * self.record:
            self.record, self.place = float(self.side * values[i, j]), (x[i], omega[j])


class _BandSearch(_Search):
    """For large matrices. The likeliest points come first, since it stops when `work` is spent."""

    def __init__(
        self, profile: Profile, p: int, q: int, side: int, tolerance: float, work: float, top: float
    ) -> None:
        self._profile, self._p, self._q = profile, p, q
        self._tolerance, self._allowed, self._top = tolerance, work, top
        self._block: tuple[float, BandedBlock] | None = None
        self._square: float | None = None
        self._work = 0.0
        self.side, self.place = side, (0.0, 0.0)

    def run(self) -> float:
        """The extreme singular value, or one that is rounding beside the greatest, `top`."""
        landmarks = self._profile.landmarks(self._q).tolist()
        others = _likely_frequencies(self._profile, self._p)[2:] if self.side > 0 else [0.25]
        self._try(landmarks, (0.0, 0.5))
        self._try([self.place[0]], others)
        if self.side > 0 and self._p < _MANY_COLUMNS:
            self._try([self.place[0]], ((np.arange(100) + 0.5) / 200).tolist())
        self._try((0.13, 0.38, 0.63, 0.88), (0.0, 0.5, 0.25))
        if self.side > 0:
            self._try(landmarks, others)
        self.descend(0.125, 100, 1e-3, self._top or self.record)
        # Kept apart, since the search in a dip overwrites the record.
        found = self.record
        return min(found, self._least_in_a_dip(landmarks)) if self.side > 0 else found

    def _least_in_a_dip(self, landmarks: Sequence[float]) -> float:
        """Start afresh at the window's dips, whose valleys can be too narrow to look deep."""
        if self.is_done or not len(self._profile.dips):
            return math.inf
        self._square = None
        self._try([self.place[0]], _dip_frequencies(self._profile, self._p))
        self.descend(1e-3, 100, 1e-3, self._top)
        # Only on the valley's floor does it show which x is the lowest.
        self._try(landmarks, [self.place[1]])
        self.descend(1e-4, 100, 1e-3, self._top)
        return self.record

    def try_around(self, radius: float) -> None:
        x, omega = self.place
        self._try([x], (omega + radius / 2, omega - radius / 2))
        self._try((x + radius, x - radius), [self.place[1]])

    def _try(self, xs: Sequence[float], omegas: Sequence[float]) -> None:
        for x, omega in product(xs, omegas):
            if self.is_done:
                return
            pause()
            if self._block is None or self._block[0] != x:
                self._block = x, BandedBlock(self._profile, self._p, self._q, x)
            block = self._block[1]
            square = block.extreme(self.side, omega, self._square, self._tolerance)
            if square != self._square:
                self._square, self.record, self.place = square, math.sqrt(square), (x, omega)
            self._work, block.work = self._work + block.work, 0
            # Under this floor every point needs Lanczos, and few digits of such an A matter.
            allowed = self._allowed / 6 if square < GRAM_FLOOR * self._top**2 else self._allowed
            is_zero = self._top > 0 and self.record <= ROUNDING * self._top
            # The first two points are the two real matrices, and both are always tried.
            self.is_done = is_zero or (self._work > allowed and omega != 0)


def _likely_frequencies(profile: Profile, p: int) -> list[float]:
    """0, 1/2, the window's dips, and simple fractions: a zero can lie at just one of those."""
    largest = min(max(profile.width, 6), 12)
    simple = [
        k / n for n in range(3, largest + 1) for k in range(n // 2 + 1) if math.gcd(k, n) == 1
    ]
    return [0, 0.5, *_dip_frequencies(profile, p), *simple]


def _dip_frequencies(profile: Profile, p: int) -> list[float]:
    return (p * profile.dips % 1).tolist()


def _landscape(window: Window, lattice: Lattice) -> Landscape:
    """Singular values of the q×p matrix Z_{qα} g(x + αj − k/β, ω) for x in one cell α/p."""
    p, q = lattice.density.as_integer_ratio()
    period, cell = q * lattice.alpha, float(lattice.alpha / p)
    offsets = (p * np.arange(q)[:, None] - q * np.arange(p)).ravel()

    def landscape(x: Floats, omega: Floats) -> tuple[Array, Array]:
        values = zak(window, period, (cell * (x[:, None] + offsets)).ravel(), omega / float(period))
        matrices = values.reshape(len(x), q, p, len(omega)).transpose(0, 3, 1, 2)
        singular = np.linalg.svd(matrices, compute_uv=False)
        return singular[..., -1], singular[..., 0]

    return landscape


def _lowest_pits(values: Floats) -> list[tuple[int, int]]:
    """The samples that are no higher than their four neighbours, lowest first."""
    padded = np.pad(np.pad(values, ((1, 1), (0, 0)), "wrap"), ((0, 0), (1, 1)), "edge")
    neighbours = [padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]]
    pits = np.argwhere(values <= np.min(neighbours, axis=0)).tolist()
    # Where ω plays no part, as for a short window, a whole row is one pit.
    distinct = {(i, f"{values[i, j]:.6g}"): (i, j) for i, j in reversed(pits)}
    return sorted(distinct.values(), key=lambda pit: values[pit])
