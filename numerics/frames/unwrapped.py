"""The canonical dual on ℓ²(ℤ), free of the wrap-around of a period."""

import math

import numpy as np

from numerics.checks import EPS
from numerics.errors import LimitError
from numerics.frames.frame_operator import canonical_dual
from numerics.lattice import Grid
from numerics.limits import MAX_K
from numerics.sampling import Samples, discretize
from numerics.windows import Window
from numerics.windows.base import check_window

# The tails fall exponentially, so one more doubling takes a tail of this size below rounding.
NEARLY_SETTLED = 1e-9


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
    settled = False
    while min(longest, MAX_K) >= K:
        longer = Grid(grid.alpha, grid.a, grid.M, K)
        gamma = canonical_dual(discretize(window, longer), grid.a, grid.M)
        sizes = np.abs(gamma) / np.abs(gamma).max()
        # What wraps round is as large as γ° half a period out.
        tail, far = sizes[3 * K // 8 : 5 * K // 8].max(), sizes[15 * K // 32 : -15 * K // 32].max()
        if settled or (tail <= NEARLY_SETTLED and far <= 4 * EPS):
            return Samples(np.roll(gamma, K // 2), -(K // 2))
        settled = tail <= NEARLY_SETTLED
        K *= 2
    raise LimitError(
        f"γ° at {grid.lattice} does not die away within {longest} samples. "
        "Use a smaller αβ, a narrower window or a smaller a."
    )
