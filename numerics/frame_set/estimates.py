"""Frame bounds on ℝ as single numbers, and the choice of a lattice."""

import math
import warnings
from fractions import Fraction
from itertools import islice

import numpy as np

from numerics.checks import Real, positive_fraction, show, simplest_between
from numerics.errors import LimitError, NoFrameError
from numerics.frame_set.enclosure import WORK, matrices_for
from numerics.frame_set.extremes import find_extreme
from numerics.frames.frame_operator import FrameBounds
from numerics.lattice import Lattice
from numerics.windows import Window
from numerics.windows.base import check_window

_SMALLEST_DENSITY = Fraction(1, 10**4)


class LatticeBounds(FrameBounds):
    """A and B on ℝ, which unpack as a pair."""

    #: Where they were computed, which is always the lattice asked for.
    lattice: Lattice


def lattice_bounds(window: Window, lattice: Lattice, *, quick: bool = False) -> LatticeBounds:
    """Estimates of the frame bounds A and B in L²(ℝ).

    They are the most extreme values in the boxes of `enclose_bounds`, refined further. So both are
    right to 1%, and mostly to many more digits. Where its work runs out, A may be too high and B
    too low. A is 0 where that is proved, or where it is zero to rounding.

    Parameters
    ----------
    window, lattice
        The Gabor system.
    quick
        Stop at 20%, or after a thirtieth of the work. That is enough for a picture.

    >>> from numerics import ExponentialBSpline
    >>> found = lattice_bounds(ExponentialBSpline([0]), Lattice(0.2, 3.89))
    >>> round(found.A, 4), found.lattice == Lattice(0.2, 3.89)
    (0.0124, True)
    """
    check_window(window)
    if not _SMALLEST_DENSITY <= lattice.density <= 1 / _SMALLEST_DENSITY:
        raise LimitError(
            f"αβ = {show(lattice.density)} is too far from 1 to estimate the bounds. "
            f"Use αβ between {_SMALLEST_DENSITY} and {1 / _SMALLEST_DENSITY}."
        )
    rtol, work, polish = (0.2, WORK / 30, 0) if quick else (0.01, WORK, WORK / 20)
    is_denied = window.verdict(lattice).is_frame is False
    if (matrices := matrices_for(window, lattice, work)) is None:
        A, B = _spectral_bounds(window, lattice)
    else:
        most = find_extreme(matrices, -1, rtol, work / 3, polish=polish).value
        least = 0 if is_denied else find_extreme(matrices, 1, rtol, work, polish=polish).value
        A, B = least**2 / float(lattice.beta), most**2 / float(lattice.beta)
    bounds = LatticeBounds(0.0 if is_denied else A, B)
    bounds.lattice = lattice
    return bounds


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
        The least and the greatest α to try. A warning says if the best lies at one of them.

    >>> from numerics import TotallyPositive
    >>> 1 < best_lattice(TotallyPositive([-1, 1]), 1 / 2).alpha < 3
    True
    """
    found, is_at_edge = search_lattices(window, density, alphas)
    if is_at_edge:
        warnings.warn(
            f"The best α found, {float(found.alpha):.3g}, is at the edge of alphas = {alphas}. "
            "B/A may be smaller beyond it, so widen alphas on that side.",
            stacklevel=2,
        )
    return found


def search_lattices(
    window: Window, density: Real, alphas: tuple[float, float]
) -> tuple[Lattice, bool]:
    """The result of `best_lattice`, and whether it is the least or the greatest α tried."""
    check_window(window)
    area = positive_fraction("density", density)
    ends = [float(positive_fraction("alphas", end)) for end in alphas]
    for proxy in dict.fromkeys((_simpler(area, 24 if area < 0.95 else 128), area)):
        scores = _scanned(window, proxy, *ends)
        if min(scores.values()) < math.inf:
            break
    own = (
        (scores[alpha] if proxy == area else _condition(window, alpha, area), alpha)
        for alpha in sorted(scores, key=scores.__getitem__)
    )
    shortlist = list(islice((entry for entry in own if entry[0] < math.inf), 3))
    if not shortlist:
        raise NoFrameError(
            f"No α from {alphas[0]:g} to {alphas[1]:g} gives a frame with αβ = {show(area)}. "
            + _way_to_a_frame(window, area, list(scores))
        )
    best = min(shortlist, key=lambda entry: entry[0])[1]
    return Lattice(best, area / best), best in (min(scores), max(scores))


def _condition(window: Window, alpha: Fraction, density: Fraction) -> float:
    lattice = Lattice(alpha, density / alpha)
    if window.verdict(lattice).is_frame is False:
        return math.inf
    return lattice_bounds(window, lattice, quick=True).condition


def _scanned(window: Window, density: Fraction, first: float, last: float) -> dict[Fraction, float]:
    """B/A at simple α all over the range, and twice more closely round the best."""
    scores: dict[Fraction, float] = {}
    low, high = first, last
    for count in (33, 9, 9):
        ends = np.geomspace(low, high, count + 1)
        middles, slack = np.sqrt(ends[:-1] * ends[1:]), np.diff(ends) / 4
        for middle, play in zip(middles.tolist(), slack.tolist(), strict=True):
            alpha = simplest_between(Fraction(middle - play), Fraction(middle + play))
            scores[alpha] = _condition(window, alpha, density)
        best, spread = float(min(scores, key=scores.__getitem__)), ends[1] / ends[0]
        low, high = max(best / spread, first), min(best * spread, last)
    return scores


def _way_to_a_frame(window: Window, area: Fraction, alphas: list[Fraction]) -> str:
    """Advice that was tried: a smaller αβ at which one of these α gives a frame."""
    whole = max(math.floor(1 / area) + 1, 2)
    for density in (Fraction(1, whole), Fraction(1, whole + 1)):
        if any(_condition(window, alpha, density) < math.inf for alpha in alphas):
            return f"Use a smaller αβ, such as {density}."
    return "A window whose width lies in that range may give one."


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


def _spectral_bounds(window: Window, lattice: Lattice) -> tuple[float, float]:
    """The extremes of Σ |ĝ(ω + βl)|²/α, which A and B approach for a window far wider than α."""
    frequencies = float(lattice.beta) * (np.arange(64)[:, None] / 64 + np.arange(-8, 8))
    sums = (np.abs(window.fourier(frequencies)) ** 2).sum(axis=1) / float(lattice.alpha)
    return float(sums.min()), float(sums.max())
