"""The test signal's spectrogram |V_g f|, and the lattice at which the coefficients sample it."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from explorer.results.cache import stage
from explorer.results.scene import Columns, Drawing, points, spectrogram
from explorer.results.signals import LARGE
from numerics import Grid
from numerics.checks import Array, Complexes, Floats

#: The picture runs over this many dB. With more, a window's tails blur the signal's lines.
DEPTH = 40
# The least number of cells in a unit of time, and in a unit of frequency.
_PER_TIME, _PER_FREQUENCY = 8, 16
# A finer grid takes too long for a key press, and gets the mosaic.
_MOST_SAMPLES = 2**15
# More columns or rows of dots than this would hide the picture.
_MOST_COLUMNS, _MOST_ROWS = 41, 21
_VIEW = (0.0, LARGE.duration), (0.0, LARGE.bandwidth)
_DOTS = "What g picks up at each time and frequency. The coefficients are its values at the dots."
_NO_DOTS = "What g picks up at each time and frequency. The lattice is too dense to draw."
_CELLS = "What g picks up at the lattice's points: the sizes of the coefficients."


def is_affordable(grid: Grid) -> bool:
    return min(grid.K, LARGE.duration / grid.step) <= _MOST_SAMPLES


def drawing(signal: Floats, g: Floats, grid: Grid) -> Drawing:
    step = float(grid.step)
    hop = max(math.floor(1 / (_PER_TIME * step)), 1)
    channels = fft.next_fast_len(math.ceil(_PER_FREQUENCY / step), real=True)
    cell = hop * step, 1 / (channels * step)
    columns = math.ceil(min(LARGE.duration / step, grid.K - 1) / hop) + 1
    values = _stft(signal, g, hop, columns, channels)
    sizes = np.abs(values[:, : math.ceil(LARGE.bandwidth / cell[1]) + 1]).T
    layers = {"image": spectrogram(sizes, sizes.max(), (0, 0), cell), **_lattice(grid)}
    caption = _DOTS if "lattice" in layers else _NO_DOTS
    return Drawing(layers, *_VIEW, LARGE.shortfall(grid), caption=caption)


def mosaic(coefficients: Complexes, grid: Grid) -> Drawing:
    alpha, beta = float(grid.alpha), float(grid.lattice.beta)
    sizes = np.abs(coefficients)
    rows, columns = math.ceil(LARGE.bandwidth / beta), math.ceil(LARGE.duration / alpha)
    picture = spectrogram(sizes[: rows + 1, : columns + 1], sizes.max(), (0, 0), (alpha, beta))
    return Drawing({"image": picture}, *_VIEW, LARGE.shortfall(grid), caption=_CELLS)


def _stft(signal: Floats, g: Floats, hop: int, columns: int, channels: int) -> Complexes:
    """Compute V_g f in ℂ^K up to a factor, by time and frequency, in single precision.

    Unlike the Gabor transform, it needs neither the hop nor the channels to divide K.
    """
    length = int(np.flatnonzero(signal)[-1]) + 1
    reach = (columns - 1) * hop
    shifts, part = _single(g.take(np.arange(-reach, length), mode="wrap")), _single(signal[:length])
    products = np.zeros((columns, -(-length // channels) * channels), np.float32)
    np.multiply(sliding_window_view(shifts, length)[::-hop], part, out=products[:, :length])
    return fft.rfft(products.reshape(columns, -1, channels).sum(axis=1))


def _single(values: Floats) -> Array:
    """Scale to a peak of 1, and drop the tiny values whose products are slow to compute with."""
    scaled = values / (np.abs(values).max() or 1)
    return np.where(np.abs(scaled) > 1e-12, scaled, 0).astype(np.float32)


@stage()
def _lattice(grid: Grid) -> dict[str, Columns]:
    """Give the layer of the lattice's dots, unless they are too many to tell apart."""
    alpha, beta = grid.alpha, grid.lattice.beta
    columns = min(math.floor(LARGE.duration / alpha) + 1, grid.K // grid.a)
    rows = min(math.floor(LARGE.bandwidth / beta), grid.M // 2) + 1
    if columns > _MOST_COLUMNS or rows > _MOST_ROWS:
        return {}
    x, y = np.meshgrid(float(alpha) * np.arange(columns), float(beta) * np.arange(rows))
    return {"lattice": points(x.ravel(), y.ravel())}
