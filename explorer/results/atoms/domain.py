"""Where the Atoms tab plays: a few units of time and frequency, their signals and their grid.

The signals are functions of x, so they stand still while α and β move the lattice over them.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

import numerics
from explorer.results.cache import stage
from explorer.results.scene import Columns, spectrogram
from numerics import Grid, Lattice, LimitError, Window
from numerics.checks import Floats

#: The signals lie within this much time and frequency, in the window's own unit.
DURATION, BANDWIDTH = 12, 4.4
#: The picture under the dots runs over this many dB.
DEPTH = 32
_SAMPLES_PER_UNIT = 24
_LONGEST_GRID = 40_000
_MOST_COEFFICIENTS = 2**19


def _bump(t: Floats, middle: float, width: float) -> Floats:
    return np.exp(-(((t - middle) / width) ** 2))


def _faded(t: Floats, signal: Floats) -> Floats:
    return signal * np.exp(-(((t - 6) / 4.6) ** 8))


def _chirps(t: Floats) -> Floats:
    rising, falling = (np.sin(2 * np.pi * turns) for turns in (0.1 * t**2, 4 * t - 0.05 * t**2))
    return _faded(t, 0.7 * rising + 0.3 * falling)


def _clicks(t: Floats) -> Floats:
    return _faded(t, 0.3 * np.sin(2 * np.pi * 1.2 * t)) + _bump(t, 4, 0.13) - _bump(t, 8.5, 0.13)


def _string(t: Floats) -> Floats:
    age = np.maximum(t - 2, 0)
    partials = sum(np.sin(1.8 * np.pi * k * age) * np.exp(-k * age / 6) / k for k in (1, 2, 3))
    return _faded(t, 0.8 * partials * -np.expm1(-((5 * age) ** 2)))


def _noise(t: Floats) -> Floats:
    frequencies, turns = np.random.default_rng(2015).uniform(0, 1, (2, 40))
    return _faded(t, np.sin(2 * np.pi * (3.6 * frequencies * t[:, None] + turns)).sum(axis=1) / 12)


_SIGNALS: dict[str, Callable[[Floats], Floats]] = {
    "chirps": _chirps,
    "clicks": _clicks,
    "impulse": lambda t: _bump(t, 6, 0.13),
    "string": _string,
    "noise": _noise,
}


def signal_on(grid: Grid, name: str, unit: Fraction) -> Floats:
    """The signal's values at the grid's K samples, from x = 0."""
    return _SIGNALS[name](np.arange(grid.K, dtype=np.float64) * float(grid.step / unit))


@stage()
def unit_for(window: Window) -> Fraction:
    """1, but for a window far from that wide: then the power of 4 that suits it."""
    x = np.linspace(*window.extent, 4001)
    energy = (values := window(x) / np.abs(window(x)).max()) * values
    mean = np.average(x, weights=energy)
    spread = max(math.sqrt(np.average((x - mean) ** 2, weights=energy)), x[1] - x[0])
    return Fraction(4) ** math.trunc(math.log(spread / 0.4, 4))


@stage()
def small_grid(window: Window, lattice: Lattice) -> Grid:
    """A short one that holds the signals, with β within 1% and not moved off or into a hole."""
    unit, density = unit_for(window), float(lattice.density)
    alpha = float(lattice.alpha / unit)
    least = min(math.ceil(max(alpha * _SAMPLES_PER_UNIT, 4 * density)), _LONGEST_GRID)
    a = np.repeat(np.arange(least, least + 200), 13)
    M = np.clip(np.rint(a / density) + np.tile(np.arange(-6, 7), 200), 1, 10**9).astype(np.int64)
    block = np.lcm(a, M)
    K = np.ceil(a * max(DURATION / alpha, 2) / block) * block
    moved = np.abs(a / M / density - 1)
    usable = (moved <= 0.01) & (np.sign(a - M) == np.sign(density - 1)) & (K <= _LONGEST_GRID)
    usable &= K / a * M <= _MOST_COEFFICIENTS
    fails = window.verdict(lattice).is_frame is False
    # A hole is shown where it lies, whatever that does to the size.
    cost = np.log(K) + 50 * moved + 10 * (fails and density < 1) * (moved > 1e-12)
    ranked = np.flatnonzero(usable)[np.argsort(cost[usable], kind="stable")]
    ranked = ranked[np.sort(np.unique((a / M)[ranked], return_index=True)[1])][:40]
    if not len(ranked):
        raise LimitError(
            f"At {lattice} the atoms are too many or too far apart to draw one by one. "
            f"Use α near {float(unit):g} and β near {float(1 / (2 * unit)):g}."
        )
    grids = [Grid(lattice.alpha, int(a[i]), int(M[i]), int(K[i])) for i in ranked]
    alike = (grid for grid in grids if (window.verdict(grid.lattice).is_frame is False) == fails)
    return next(alike, grids[0])


@stage("the spectrogram")
def backdrop(window: Window, name: str) -> Columns:
    """The size of the inner product with the atom at every time and frequency, on no lattice."""
    unit = unit_for(window)
    grid = Grid(unit / 8, 3, 16 * _SAMPLES_PER_UNIT, 32 * _SAMPLES_PER_UNIT)
    g = numerics.discretize(window, grid)
    sizes = np.abs(numerics.dgt_real(signal_on(grid, name, unit), g, grid.a, grid.M))
    # Times before 0 are the period's last ones.
    shown = np.roll(sizes, 4, axis=1)[: int(16 * BANDWIDTH) + 2, : 8 * DURATION + 9]
    shown = np.vstack([shown[4:0:-1], shown])
    cell = float(grid.alpha), float(grid.lattice.beta)
    return spectrogram(shown, sizes.max(), (-4 * cell[0], -4 * cell[1]), cell)
