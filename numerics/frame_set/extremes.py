"""Searches over x and ω for the extreme singular values of the Zibulski–Zeevi matrix."""

import math
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from numerics.checks import Array, Floats
from numerics.frame_set.band_bounds import GRAM_FLOOR, OFF_JUMP, BandedBlock, Profile
from numerics.frame_set.zak_transform import zak
from numerics.lattice import Lattice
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
    x, omega = np.arange(count) / count + OFF_JUMP, np.linspace(0, 0.5, count // 2 + 1)
    least, most = landscape(x, omega)
    rounds, tries = (2, 1) if quick else (60, 3)

    def polished(side: int, starts: list[tuple[float, float, float]], rounds: int) -> float:
        def objective(x: Floats, omega: Floats) -> Floats:
            return side * landscape(x, omega)[side < 0]

        return side * min(_descend(objective, *start, 1 / count, rounds) for start in starts)

    highest = [(x[i], omega[j], -most[i, j]) for i, j in _lowest_pits(-most)[:1]]
    top = polished(-1, highest, rounds // 6)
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
    return polished(1, lowest, rounds), top


def banded_extremes(
    window: Window, lattice: Lattice, work: float, *, with_least: bool
) -> tuple[float, float]:
    """The same for large matrices, one at a time, in about `work` nanoseconds."""
    p, q = lattice.density.as_integer_ratio()
    profile = Profile(window, lattice.beta)
    tolerance = 1e-7 if 3000 * profile.work(p, q)[1] < work else 1e-4
    top = _BandSearch(profile, p, q, -1, tolerance).run(work / 6, 0)
    if not with_least:
        return 0, math.sqrt(top)
    bottom = _BandSearch(profile, p, q, 1, tolerance).run(work, top)
    return math.sqrt(bottom), math.sqrt(top)


def least_banded_work(window: Window, lattice: Lattice) -> float:
    """What a search needs to be worth making; infinite where rounding would spoil it."""
    profile = Profile(window, lattice.beta)
    setting_up, factorising, _ = profile.work(*lattice.density.as_integer_ratio())
    return 4 * setting_up + 80 * factorising if profile.filter_condition < 1e12 else math.inf


class _BandSearch:
    """Tries the likeliest points first, so that it can stop when its work runs out."""

    def __init__(self, profile: Profile, p: int, q: int, side: int, tolerance: float) -> None:
        self._profile, self._p, self._q = profile, p, q
        self._side, self._tolerance = side, tolerance
        self._comb: tuple[float, BandedBlock] | None = None
        self._work = 0.0
        self._record: float | None = None
        self._place = 0.0, 0.0

    def run(self, work: float, top: float) -> float:
        """The extreme squared singular value, or one that is rounding beside `top`."""
        for x, omega in self._points():
            if self._comb is None or self._comb[0] != x:
                self._comb = x, BandedBlock(self._profile, self._p, self._q, x)
            comb = self._comb[1]
            found = comb.extreme(self._side, omega, self._record, self._tolerance)
            if found != self._record:
                self._record, self._place = found, (x, omega)
            self._work, comb.work = self._work + comb.work, 0
            # Every point then needs Lanczos, and so small an A is wanted to few digits.
            allowed = work / 6 if found < GRAM_FLOOR * top else work
            # The first two points are the two real matrices, and both are always tried.
            if (top and found <= ROUNDING**2 * top) or (self._work > allowed and omega):
                break
        return found

    def _points(self) -> Iterator[tuple[float, float]]:
        landmarks = self._profile.landmarks(self._q).tolist()
        others = _likely_frequencies(self._profile, self._p)[2:] if self._side > 0 else [0.25]
        yield from product(landmarks, (0.0, 0.5))
        yield from product([self._place[0]], others)
        if self._side > 0 and self._p < _MANY_COLUMNS:
            yield from product([self._place[0]], ((np.arange(100) + 0.5) / 200).tolist())
        yield from product((0.13, 0.38, 0.63, 0.88), (0.0, 0.5, 0.25))
        if self._side > 0:
            yield from product(landmarks, others)
        # A compass search, which closes in for as long as a smaller step still gains.
        radius, idle = 0.125, 0
        while radius > 1e-14 and idle < 5:
            before, (x, omega) = self._record or 0, self._place
            yield from ((x, omega + step) for step in (radius / 2, -radius / 2))
            yield from ((x + step, self._place[1]) for step in (radius, -radius))
            gain = abs((self._record or 0) - before) > 10 * self._tolerance * before
            radius, idle = (radius, 0) if gain else (radius / 3, idle + 1)


def _likely_frequencies(profile: Profile, p: int) -> list[float]:
    """0, 1/2, the window's dips, and simple fractions: a zero can lie at just one of those."""
    largest = min(max(profile.width, 6), 12)
    simple = [
        k / n for n in range(3, largest + 1) for k in range(n // 2 + 1) if math.gcd(k, n) == 1
    ]
    return [0, 0.5, *(p * profile.dips % 1).tolist(), *simple]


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
    return sorted(((i, j) for i, j in pits), key=lambda pit: values[pit])


def _descend(
    objective: Callable[[Floats, Floats], Floats],
    x: float,
    omega: float,
    lowest: float,
    radius: float,
    rounds: int,
) -> float:
    """A pattern search. It needs no derivative, which a singular value lacks at a zero."""
    stencil = np.linspace(-1, 1, 5) * 0.7
    for _ in range(rounds):
        xs, omegas = x + radius * stencil, omega + radius * stencil
        values = objective(xs, omegas)
        i, j = np.unravel_index(np.argmin(values), values.shape)
        on_rim = values[i, j] < lowest - 1e-9 * abs(lowest) and {int(i), int(j)} & {0, 4}
        if values[i, j] < lowest:
            x, omega, lowest = xs[i], omegas[j], values[i, j]
        if radius < 1e-15 or np.ptp(values) <= 1e-7 * abs(lowest):
            break
        radius *= 0.7 if on_rim else 0.35
    return float(lowest)
