"""The Atoms tab's own small grid, and the spectrogram that lies under its lattice."""

import math
from fractions import Fraction

import numpy as np

import numerics
from explorer.results.cache import stage
from explorer.results.scene import Columns, spectrogram
from explorer.results.signals import SMALL
from numerics import Grid, Lattice, LimitError, Window

#: The picture under the dots runs over this many dB.
DEPTH = 32
_SAMPLES_PER_UNIT = 24
_LONGEST_GRID = 40_000
_MOST_COEFFICIENTS = 2**19
# The picture's grid is at most this many times finer or longer for a narrow or a wide window.
_MOST_STRETCH = 16


@stage()
def unit_for(window: Window) -> Fraction:
    """The window's width as a power of 4. It is 1 for all but very narrow and very wide ones."""
    x = np.linspace(*window.extent, 4001)
    energy = (values := window(x) / np.abs(window(x)).max()) * values
    mean = np.average(x, weights=energy)
    spread = max(math.sqrt(np.average((x - mean) ** 2, weights=energy)), x[1] - x[0])
    return Fraction(4) ** math.trunc(math.log(spread / 0.4, 4))


@stage()
def small_grid(window: Window, lattice: Lattice) -> Grid:
    """A short grid that holds the signals, with β within 1% and not moved off or into a hole.

    It is finer for a narrow window and longer for a wide one, if that leaves it small enough.
    """
    unit = unit_for(window)
    grids = _grids(window, lattice, float(unit)) or _grids(window, lattice, 1)
    if not grids:
        raise LimitError(
            f"At {lattice} the atoms are too many or too far apart to draw one by one. "
            "Use α near 1 and β near 1/2."
        )
    fails = window.verdict(lattice).is_frame is False
    alike = (grid for grid in grids if (window.verdict(grid.lattice).is_frame is False) == fails)
    return next(alike, grids[0])


def _grids(window: Window, lattice: Lattice, unit: float) -> list[Grid]:
    """Those that suit a window this wide, the best first."""
    alpha, density = float(lattice.alpha), float(lattice.density)
    rate, period = _SAMPLES_PER_UNIT / min(unit, 1), SMALL.duration * max(unit, 1)
    least = min(math.ceil(max(alpha * rate, 4 * density)), _LONGEST_GRID)
    a = np.repeat(np.arange(least, least + 200), 13)
    M = np.clip(np.rint(a / density) + np.tile(np.arange(-6, 7), 200), 1, 10**9).astype(np.int64)
    block = np.lcm(a, M)
    K = np.ceil(a * max(period / alpha, 2) / block) * block
    moved = np.abs(a / M / density - 1)
    usable = (moved <= 0.01) & (np.sign(a - M) == np.sign(density - 1)) & (K <= _LONGEST_GRID)
    usable &= K / a * M <= _MOST_COEFFICIENTS
    fails = window.verdict(lattice).is_frame is False
    # A hole is shown where it lies, whatever that does to the size.
    cost = np.log(K) + 50 * moved + 10 * (fails and density < 1) * (moved > 1e-12)
    ranked = np.flatnonzero(usable)[np.argsort(cost[usable], kind="stable")]
    ranked = ranked[np.sort(np.unique((a / M)[ranked], return_index=True)[1])][:40]
    return [Grid(lattice.alpha, int(a[i]), int(M[i]), int(K[i])) for i in ranked]


@stage("the spectrogram")
def backdrop(window: Window, name: str) -> Columns:
    """The size of the inner product with the atom at every time and frequency, on no lattice."""
    unit = unit_for(window)
    finer, longer = (min(math.ceil(times), _MOST_STRETCH) for times in (1 / unit, unit))
    rate = finer * _SAMPLES_PER_UNIT
    grid = Grid(Fraction(1, 8), rate // 8, 16 * rate, 32 * longer * rate)
    g = numerics.discretize(window, grid)
    sizes = np.abs(numerics.dgt_real(SMALL.sampled(name, grid), g, grid.a, grid.M))
    # Times before 0 are the period's last ones.
    shown = np.roll(sizes[: int(16 * SMALL.bandwidth) + 2], 4, axis=1)[
        :, : int(8 * SMALL.duration) + 9
    ]
    shown = np.vstack([shown[4:0:-1], shown])
    cell = float(grid.alpha), float(grid.lattice.beta)
    return spectrogram(shown, sizes.max(), (-4 * cell[0], -4 * cell[1]), cell)
