"""Windows on ℓ²(ℤ), computed on ℂ^K with a period so long that nothing wraps round."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from numerics.checks import EPS, Floats
from numerics.errors import LimitError
from numerics.frames.canonical import canonical_dual
from numerics.lattice import Grid
from numerics.limits import MAX_K
from numerics.sampling import Samples, discretize
from numerics.windows import Window
from numerics.windows.base import check_window

# The tails fall exponentially, so one more doubling takes a tail of this size below rounding.
_NEARLY_SETTLED = 1e-9


def doubling(first: int, longest: int) -> Iterator[int]:
    """first, 2·first, 4·first, ..., up to `longest` and the limit on K."""
    while first <= min(longest, MAX_K):
        yield first
        first *= 2


def tail_size(values: Floats, parts: int = 8) -> float:
    """The peak of the first and last of that many parts, against the peak of the whole."""
    sizes, part = np.abs(values), max(len(values) // parts, 1)
    return float(max(sizes[:part].max(), sizes[-part:].max()) / sizes.max())


def on_long_period(
    solve: Callable[[int], Floats], periods: Iterable[int]
) -> tuple[Floats | None, float]:
    """`solve(K)`, a window centred in its period, for the first K in which its tails die away.

    The second result is the level of rounding in those tails, against the peak. If no period is
    long enough, the results are None and the size of the last tails.
    """
    tail = 1.0
    for K in periods:
        values = solve(K)
        settled, tail = tail <= _NEARLY_SETTLED, tail_size(values)
        if settled:
            return values, tail
        # What wraps round is as large as the window half a period out.
        if tail <= _NEARLY_SETTLED and tail_size(values, 32) <= 4 * EPS:
            return values, min(tail, 4 * EPS)
    return None, tail


def canonical_samples(window: Window, grid: Grid, *, longest: int = MAX_K) -> Samples:
    """S γ° on ℓ²(ℤ): `canonical_dual` for a period so long that nothing wraps round.

    Parameters
    ----------
    window : Window
    grid : Grid
        Its K plays no part.
    longest : int
        The longest period to try, before a LimitError.

    Examples
    --------
    >>> from numerics import Gaussian
    >>> gamma = canonical_samples(Gaussian(1), Grid(1 / 2, a=4, M=8, K=8))
    >>> gamma.first + int(gamma.values.argmax()), bool(abs(gamma.values[0]) < 1e-15)
    (0, True)
    """
    check_window(window)
    block = math.lcm(grid.a, grid.M)
    reach = max(abs(end) for end in window.finite_extent()) / grid.step
    K = 2 * block * math.ceil(max(reach, 8 * grid.M) / block)

    def on_period(K: int) -> Floats:
        g = discretize(window, Grid(grid.alpha, grid.a, grid.M, K))
        return np.roll(canonical_dual(g, grid.a, grid.M), K // 2)

    gamma, _ = on_long_period(on_period, doubling(K, longest))
    if gamma is not None:
        return Samples(gamma, -(len(gamma) // 2))
    raise LimitError(
        f"γ° at {grid.lattice} does not die away within {longest} samples. "
        "Use a smaller αβ, a narrower window or a smaller a."
    )
