"""The Gabor transform on ℓ²(ℤ), for finite signals of any length. Nothing wraps round."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from numerics.checks import Array, Complexes, Integers, finite_array, whole_number
from numerics.errors import GaborError, LimitError
from numerics.limits import MAX_K, MAX_VALUES, MAX_WORK
from numerics.sampling import Samples, periodise

_CHUNK = 2**20


class Coefficients(NamedTuple):
    """c[m, n] for the frames n = first, first + 1, ...; all other frames are zero."""

    values: Complexes
    first: int
    #: Whether the signal and window were real, so that a real dual gives a real signal back.
    real: bool


def dgt_finite(f: ArrayLike, g: Samples, a: int, M: int) -> Coefficients:
    """c[m, n] = Σ_l f[l] conj(g[l − na]) e^(−2πi ml/M) for every frame n that meets f."""
    signal, window = finite_array("f", f, ndim=1), _values("g", g)
    a, M = whole_number("a", a, 1, MAX_K), whole_number("M", M, 1, MAX_K)
    first = -(g.last // a)
    count = max((len(signal) - 1 - g.first) // a - first + 1, 1)
    _check_size(count, M, len(window))
    padded = np.append(signal, 0)
    folded = np.zeros((count, M), np.result_type(signal, window))
    for frames, times in _frame_times(first, count, a, g.first, len(window)):
        products = padded[np.clip(times, -1, len(signal))] * window.conj()
        channels = (np.arange(M) - times[:, :1]) % M
        folded[frames] = np.take_along_axis(periodise(products, 0, M), channels, axis=1)
    return Coefficients(fft.fft(folded).T, first, np.isrealobj(folded))


def idgt_finite(c: Coefficients, gamma: Samples, a: int, length: int) -> Array:
    """f[l] = Σ_{m,n} c[m, n] gamma[l − na] e^(2πi ml/M) for l = 0..length−1."""
    coefficients, dual = finite_array("c", c.values, ndim=2), _values("gamma", gamma)
    a, length = whole_number("a", a, 1, MAX_K), whole_number("length", length, 0, MAX_VALUES)
    M, count = coefficients.shape
    _check_size(count, M, len(dual))
    folded = fft.ifft(coefficients.T, norm="forward")
    if c.real:
        folded = folded.real
    signal = np.zeros(length + 1, np.result_type(folded, dual))
    for frames, times in _frame_times(c.first, count, a, gamma.first, len(dual)):
        terms = np.take_along_axis(folded[frames], times % M, axis=1) * dual
        np.add.at(signal, np.clip(times, -1, length).ravel(), terms.ravel())
    return signal[:length]


def _frame_times(
    first: int, count: int, a: int, offset: int, width: int
) -> Iterator[tuple[slice, Integers]]:
    """The times under the window, for a few frames at once."""
    size = max(_CHUNK // width, 1)
    for start in range(0, count, size):
        frames = first + np.arange(start, min(start + size, count))
        yield slice(start, start + size), (frames * a + offset)[:, None] + np.arange(width)


def _values(name: str, window: Samples) -> Array:
    if not isinstance(window, Samples):
        raise GaborError(f"{name} has no first index. Pass the result of sample(window, step).")
    return finite_array(name, window.values, ndim=1)


def _check_size(count: int, M: int, width: int) -> None:
    most = min(MAX_VALUES // M, MAX_WORK // (15 * width))
    if count > most:
        raise LimitError(
            f"{count} frames of M = {M} channels under a window of {width} samples are past the "
            f"limit. Use a signal of at most {most} frames, or dgt on ℂ^K."
        )
