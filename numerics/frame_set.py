"""Frame bounds on ℝ, estimated from the Zibulski–Zeevi matrix."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from numerics.checks import Array, Floats, Real, positive_fraction, show, simplest_between
from numerics.errors import LimitError, NoFrameError
from numerics.frames import FrameBounds
from numerics.lattice import Lattice
from numerics.windows import Window
from numerics.zak_transform import zak

#: αβ = p/q is used as it is up to this p and four times this q; beyond, α moves a little.
LARGEST_BLOCK = 128
_SMALLEST_DENSITY = Fraction(1, 2000)
# Keeps the first samples off a jump of the window, whose value there does not count.
_OFF_KNOT = 1e-10

#: (positions in [0, 1], frequencies in [0, 1/2]) -> smallest and largest singular values.
Landscape = Callable[[Floats, Floats], tuple[Floats, Floats]]


def lattice_bounds(window: Window, lattice: Lattice, *, quick: bool = False) -> FrameBounds:
    """Estimates of A and B in L²(ℝ).

    A sampled minimum can miss a zero, so the search closes in on the lowest samples. A is 0
    where it is proved to be, or where the search reaches rounding level. `quick` stops early,
    which is enough for a picture. Unless αβ is a simple fraction, α moves to make it one.
    """
    hopeless = window.verdict(lattice).is_frame is False
    lattice = _tractable(lattice, LARGEST_BLOCK)
    p, q = lattice.density.as_integer_ratio()
    landscape = _landscape(window, lattice)
    # Large blocks already hold many shifts of the window, and vary little from point to point.
    count = 4 if min(p, q) > 32 else 6 if quick else 24 if p < 8 else 12
    x, omega = np.arange(count) / count + _OFF_KNOT, np.linspace(0, 0.5, count // 2 + 1)
    least, most = landscape(x, omega)
    rounds, starts = (2, 1) if quick else (8, 1) if min(p, q) > 32 else (60, 3)

    def polished(sign: int, values: Floats, tries: int, rounds: int) -> float:
        def objective(x: Floats, omega: Floats) -> Floats:
            return sign * landscape(x, omega)[sign < 0]

        return sign * min(
            _descend(objective, x[i], omega[j], sign * values[i, j], 1 / count, rounds)
            for i, j in _lowest_pits(sign * values)[:tries]
        )

    top = polished(-1, most, 1, rounds // 6)
    bottom = 0.0 if hopeless else polished(1, least, starts, rounds)
    if bottom <= 1e-13 * top:
        bottom = 0.0
    return FrameBounds(bottom**2 / float(lattice.beta), top**2 / float(lattice.beta))


def simplest_lattice(alphas: tuple[float, float], betas: tuple[float, float]) -> Lattice:
    """The lattice in a rectangle with the simplest αβ and then the simplest β.

    Its blocks are small, and the holes of a frame set lie on just such lattices. If the middle
    of the rectangle is below αβ = 1, so is the result.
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
    """The lattice with αβ = density, and α in the given range, that has about the least B/A."""
    area = positive_fraction("density", density)
    proxy = _tractable(Lattice(1, area), 24 if area < 0.95 else LARGEST_BLOCK).density
    low, high = (float(positive_fraction("alphas", end)) for end in alphas)
    scores: dict[Fraction, float] = {}
    for count in (33, 9, 9):
        ends = np.geomspace(low, high, count + 1)
        middles, slack = np.sqrt(ends[:-1] * ends[1:]), np.diff(ends) / 4
        for middle, play in zip(middles.tolist(), slack.tolist(), strict=True):
            alpha = simplest_between(Fraction(middle - play), Fraction(middle + play))
            scores[alpha] = lattice_bounds(
                window, Lattice(alpha, proxy / alpha), quick=True
            ).condition
        best = min(scores, key=scores.__getitem__)
        spread = ends[1] / ends[0]
        low, high = max(float(best) / spread, alphas[0]), min(float(best) * spread, alphas[1])
    if scores[best] == math.inf:
        raise NoFrameError(
            f"No α from {alphas[0]:g} to {alphas[1]:g} gives a frame with αβ = {show(area)}. "
            "Use a smaller αβ, such as 1/2."
        )
    return Lattice(best, area / best)


def _tractable(lattice: Lattice, largest: int) -> Lattice:
    """The lattice itself, or its neighbour with the same β whose blocks are small enough."""
    density = lattice.density
    if not _SMALLEST_DENSITY <= density <= 1 / _SMALLEST_DENSITY:
        raise LimitError(
            f"αβ = {show(density)} is too far from 1 to estimate the bounds. "
            f"Use αβ between {_SMALLEST_DENSITY} and {1 / _SMALLEST_DENSITY}."
        )
    ratio = max(density, 1 / density)
    near = ratio.limit_denominator(min(largest, max(int(4 * largest / ratio), 1)))
    if near == 1 and density < 1:
        raise LimitError(
            f"αβ = {show(density)} is too near 1 to estimate the bounds. Use αβ = 0.99 or less."
        )
    if near == 1 and density > 1:
        near = Fraction(largest + 1, largest)
    return Lattice((near if density > 1 else 1 / near) / lattice.beta, lattice.beta)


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
