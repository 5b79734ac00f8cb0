"""Frame bounds on ℝ, estimated from the Zibulski–Zeevi matrix."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from numerics.checks import Real, positive_fraction, show, simplest_between
from numerics.errors import LimitError, NoFrameError
from numerics.frame_set.extremes import ROUNDING, banded_extremes, dense_extremes, least_banded_work
from numerics.frames.frame_operator import FrameBounds
from numerics.lattice import Lattice
from numerics.windows import Window
from numerics.windows.base import check_window

#: For αβ = p/q the blocks are q×p. Past this p they are large, and are handled by their bands.
LARGE_BLOCK = 32
_SMALLEST_DENSITY = Fraction(1, 10**4)
#: About the nanoseconds that large blocks may take, by the value of `quick`.
_WORK = {False: 3e9, True: 1e8}


class LatticeBounds(FrameBounds):
    """A and B on ℝ, which unpack as a pair."""

    #: Where they were computed: the lattice asked for, or a neighbour if that is too costly.
    #: An A of 0 always holds for the lattice asked for.
    lattice: Lattice


def lattice_bounds(window: Window, lattice: Lattice, *, quick: bool = False) -> LatticeBounds:
    """Estimates of the frame bounds A and B in L²(ℝ).

    For αβ = p/q they are the extremes of σ²/β over x and ω, where σ runs through the singular
    values of the q×p matrix Z_{qα} g(x + αj − k/β, ω) (Zibulski and Zeevi). A search can miss
    an extreme, so A may be too high. It is 0 where that is proved, or where the search reaches
    rounding level.

    Parameters
    ----------
    window, lattice
        The Gabor system. If its blocks are too costly, α moves a little, and the result's
        `lattice` says where to.
    quick
        Stop early, which is enough for a picture.

    >>> from numerics import ExponentialBSpline
    >>> found = lattice_bounds(ExponentialBSpline([0]), Lattice(0.2, 3.89))
    >>> round(found.A, 4), found.lattice == Lattice(0.2, 3.89)
    (0.0124, True)
    """
    check_window(window)
    no_frame = window.verdict(lattice).is_frame is False
    if not _SMALLEST_DENSITY <= lattice.density <= 1 / _SMALLEST_DENSITY:
        raise LimitError(
            f"αβ = {show(lattice.density)} is too far from 1 to estimate the bounds. "
            f"Use αβ between {_SMALLEST_DENSITY} and {1 / _SMALLEST_DENSITY}."
        )
    if _is_affordable(window, lattice, quick):
        return _bounds_at(window, lattice, quick, no_frame)
    for neighbour in _neighbours(window, lattice, quick):
        is_hole = window.verdict(neighbour).is_frame is False
        found = _bounds_at(window, neighbour, quick, no_frame or is_hole)
        if found.A or no_frame:
            return found
        # The neighbour's A = 0 holds for the lattice asked for only if an upper bound confirms it.
        ceiling = _ceiling(window, lattice)
        if ceiling <= ROUNDING * found.B:
            return _located(ceiling, found.B, neighbour)
    raise LimitError(
        f"αβ = {show(lattice.density)} is too long a fraction to estimate the bounds, and the "
        "simpler lattices next to it give no frame. Use α and β with two decimals."
    )


def simplest_lattice(alphas: tuple[float, float], betas: tuple[float, float]) -> Lattice:
    """The lattice in a rectangle with the simplest αβ and then the simplest β.

    Its blocks are small, and the holes of a frame set lie on just such lattices. If the middle
    of the rectangle is below αβ = 1, so is the result.

    Parameters
    ----------
    alphas, betas
        The sides of the rectangle, each as (least, greatest).

    >>> print(simplest_lattice((0.2, 0.23), (1.97, 2.04)))
    α = 3/14, β = 2
    """
    left, right, low, high = (Fraction(end).limit_denominator(10**9) for end in (*alphas, *betas))
    whole = math.ceil(low)
    if whole < high:
        low = high = Fraction(whole)
    middle = (left + right) * (low + high) / 4
    sparse, dense = right * high, left * low
    if middle < 1:
        sparse = min(sparse, (1 + middle) / 2)
    # Trimming the ends keeps a lattice on the border from showing in two rectangles.
    trim = (sparse - dense) / 8
    density = simplest_between(dense + trim, sparse - trim)
    beta = simplest_between(max(low, density / right), min(high, density / left))
    return Lattice(density / beta, beta)


def best_lattice(
    window: Window, density: Real, *, alphas: tuple[float, float] = (0.01, 100.0)
) -> Lattice:
    """The lattice with αβ = density that has about the least B/A.

    Parameters
    ----------
    window, density
        A simple fraction near a long `density` ranks the candidates first. The best three are
        then compared at `density` itself.
    alphas
        The least and the greatest α to try.

    >>> from numerics import TotallyPositive
    >>> 1 < best_lattice(TotallyPositive([-1, 1]), 1 / 2).alpha < 3
    True
    """
    check_window(window)
    area = positive_fraction("density", density)
    proxy = _simpler(area, 24 if area < 0.95 else 128)
    low, high = (float(positive_fraction("alphas", end)) for end in alphas)

    def score(alpha: Fraction, density: Fraction) -> float:
        lattice = Lattice(alpha, density / alpha)
        if window.verdict(lattice).is_frame is False:
            return math.inf
        return lattice_bounds(window, lattice, quick=True).condition

    scores: dict[Fraction, float] = {}
    for count in (33, 9, 9):
        ends = np.geomspace(low, high, count + 1)
        middles, slack = np.sqrt(ends[:-1] * ends[1:]), np.diff(ends) / 4
        for middle, play in zip(middles.tolist(), slack.tolist(), strict=True):
            alpha = simplest_between(Fraction(middle - play), Fraction(middle + play))
            scores[alpha] = score(alpha, proxy)
        best = min(scores, key=scores.__getitem__)
        spread = ends[1] / ends[0]
        low, high = max(float(best) / spread, alphas[0]), min(float(best) * spread, alphas[1])
    ranked = sorted(scores, key=scores.__getitem__)
    own = ((scores[alpha] if proxy == area else score(alpha, area), alpha) for alpha in ranked)
    shortlist = list(islice((entry for entry in own if entry[0] < math.inf), 3))
    if not shortlist:
        raise NoFrameError(
            f"No α from {alphas[0]:g} to {alphas[1]:g} gives a frame with αβ = {show(area)}. "
            "Use a smaller αβ, such as 1/2."
        )
    best = min(shortlist, key=lambda entry: entry[0])[1]
    return Lattice(best, area / best)


def _is_small(density: Fraction) -> bool:
    p, q = density.as_integer_ratio()
    return min(p, q) <= LARGE_BLOCK and p * q <= 4 * LARGE_BLOCK**2


def _is_affordable(window: Window, lattice: Lattice, quick: bool) -> bool:
    return _is_small(lattice.density) or least_banded_work(window, lattice) <= _WORK[quick]


def _bounds_at(window: Window, lattice: Lattice, quick: bool, no_frame: bool) -> LatticeBounds:
    # The factor 8 allows for a neighbour whose p and q are larger than `_neighbours` assumed.
    if _is_small(lattice.density) or least_banded_work(window, lattice) > 8 * _WORK[quick]:
        # Large blocks hold many shifts of the window, and vary little from point to point.
        quick = quick or not _is_small(lattice.density)
        least, most = dense_extremes(window, lattice, quick=quick, with_least=not no_frame)
    else:
        least, most = banded_extremes(window, lattice, _WORK[quick], with_least=not no_frame)
    return _located(least**2 / float(lattice.beta), most**2 / float(lattice.beta), lattice)


def _located(A: float, B: float, lattice: Lattice) -> LatticeBounds:
    bounds = LatticeBounds(A if A > ROUNDING**2 * B else 0.0, B)
    bounds.lattice = lattice
    return bounds


def _neighbours(window: Window, lattice: Lattice, quick: bool) -> Iterator[Lattice]:
    """Lattices with the same β that can be computed, the nearest first."""
    beta, share = lattice.beta, float(lattice.density)

    def costs_little(q: int) -> bool:
        density = Fraction(max(round(share * q), 1), q)
        return least_banded_work(window, Lattice(density / beta, beta)) <= _WORK[quick]

    # Primes, which no numerator can cancel. The last is affordable as a dense matrix.
    q = next((q for q in (8191, 4093, 2039, 1021, 509, 251) if costs_little(q)), 127)
    yield Lattice(_simpler(lattice.density, q) / beta, beta)
    # The nearest fraction may be a very simple one, and the holes lie on those.
    for p in sorted(
        (math.floor(share * q), math.ceil(share * q)), key=lambda p: abs(p - share * q)
    ):
        if 0 < p < q:
            yield Lattice(Fraction(p, q) / beta, beta)


def _simpler(density: Fraction, largest: int) -> Fraction:
    """A fraction near `density`, on its side of 1, whose smaller term is at most `largest`."""
    ratio = max(density, 1 / density)
    near = ratio.limit_denominator(min(largest, max(int(4 * largest / ratio), 1)))
    if near == 1 and density < 1:
        raise LimitError(
            f"αβ = {show(density)} is too near 1 to estimate the bounds. Use αβ = 0.99 or less."
        )
    if near == 1 and density > 1:
        near = Fraction(largest + 1, largest)
    return near if density > 1 else 1 / near


def _ceiling(window: Window, lattice: Lattice) -> float:
    """A is at most Σ g(x + αk)²/β and Σ |ĝ(ω + βl)|²/α, for every x and ω."""
    alpha, beta = float(lattice.alpha), float(lattice.beta)
    shares = np.arange(64)[:, None] / 64
    first, last = window.sample_range(lattice.alpha)
    ceiling = (np.abs(window.fourier(beta * (shares + np.arange(-64, 64)))) ** 2).sum(1) / alpha
    # Only a window that is short beside α can leave a gap.
    if last - first < 1000:
        values = window(alpha * (shares + 1 / 128 + np.arange(first - 1, last + 1)))
        ceiling = np.minimum(ceiling, (values**2).sum(axis=1) / beta)
    return float(ceiling.min())
