"""Measures of a pair of windows: duality defect, noise gain, erased band and spectral lobes."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, linalg

from numerics.bank.inputs import SamplesLike, as_samples, hop_and_channels, nonzero_part
from numerics.bank.polyphase import in_rows
from numerics.checks import EPS, Floats
from numerics.errors import LimitError
from numerics.limits import MAX_K, MAX_WORK
from numerics.pauses import pause
from numerics.sampling import Samples

# Points of the spectrum for each sample of the window. Even a narrow lobe's peak is then
# off by only 0.01 dB.
_OVERSAMPLING = 128
# Below this share of the peak, ripples in a spectrum may be rounding or the cut of a tail.
_RIPPLE = 1e-13
_BATCH = 2**19


def defect(g: SamplesLike, gamma: SamplesLike, a: int, M: int) -> float:
    """Σ_k max_r |M Σ_j γ[r + aj] g[r + aj − kM] − δ_k|, for real windows.

    It bounds the relative error of analysis with g and synthesis with γ on ℓ²(ℤ).

    >>> defect([1, 1], [0.5, 0.5], 2, 2), defect([1, 1], [0.5, 0.25], 2, 2)
    (0.0, 0.5)
    """
    window, dual = as_samples("g", g), as_samples("gamma", gamma)
    a, M = hop_and_channels(a, M)
    return float(sum(np.abs(sums - (k == 0)).max() for k, sums in correlations(window, dual, a, M)))


def correlations(g: Samples, gamma: Samples, a: int, M: int) -> Iterator[tuple[int, Floats]]:
    """k and M Σ_j γ[r + aj] g[r + aj − kM] for r = 0..a−1: for k = 0, and where they overlap."""
    shifts = range(-((g.last - gamma.first) // M), (gamma.last - g.first) // M + 1)
    if len(shifts) * (min(len(g.values), len(gamma.values)) + a + 10_000) > MAX_WORK:
        raise LimitError(
            f"Windows of {len(g.values)} and {len(gamma.values)} samples are too long to "
            f"measure at M = {M}. Use shorter windows or a larger M."
        )
    if 0 not in shifts:
        yield 0, np.zeros(a)
    for k in shifts:
        shifted = Samples(g.values, g.first + k * M)
        first = max(gamma.first, shifted.first) // a * a
        last = min(gamma.last, shifted.last) // a * a + a - 1
        combs = (part.between(first, last).values.reshape(-1, a) for part in (gamma, shifted))
        yield k, M * np.einsum("jr,jr->r", *combs)


def noise_gain(g: SamplesLike, gamma: SamplesLike, a: int, M: int) -> float:
    """10·log10(‖g‖²‖γ‖²M²/a²): the dB of coefficient noise let through, over a tight frame's.

    >>> round(noise_gain([1, 1], [0.5, 0], 1, 2), 2)
    3.01
    """
    a, M = hop_and_channels(a, M)
    norms = (
        linalg.norm(nonzero_part(name, as_samples(name, window)).values)
        for name, window in (("g", g), ("gamma", gamma))
    )
    return 20 * (sum(map(math.log10, norms)) + math.log10(M / a))


def erased_band(
    g: SamplesLike, gamma: SamplesLike, a: int, M: int, *, work: int = MAX_WORK
) -> float:
    """The dB of white noise left from 3/16 to 5/16, after zeroing the channels from 1/8 to 3/8.

    Frequencies are in cycles per sample. The edited bank repeats every a samples, so the noise
    that it leaves has the mean power spectrum of its responses to impulses at 0..a−1.

    >>> sine = np.sin(np.pi * (np.arange(256) + 0.5) / 256)
    >>> round(erased_band(sine, sine / 256, 128, 256))
    -76
    """
    window = nonzero_part("g", as_samples("g", g))
    dual = nonzero_part("gamma", as_samples("gamma", gamma))
    a, M = hop_and_channels(a, M)
    peaks = [float(np.abs(part.values).max()) for part in (window, dual)]
    # Row s holds the samples of g that meet an impulse at g.first + s.
    weights = in_rows(window.values / peaks[0], a).T.copy()
    hops = weights.shape[1]
    length = (-(-len(dual.values) // a) + hops - 1) * a
    size = 16 * fft.next_fast_len(max(length // 12, 256), real=True)
    if a * (12 * size + hops * length // 4) > work:
        raise LimitError(
            f"Windows of {len(window.values)} and {len(dual.values)} samples are too long to "
            f"measure the erased band at a = {a}. Use shorter windows."
        )
    # For each hop of the response, the hops of γ that those frames put there.
    padded = np.pad(in_rows(dual.values / peaks[1], a), ((hops - 1, hops - 1), (0, 0)))
    atoms = sliding_window_view(padded, hops, axis=0).swapaxes(1, 2)
    channels = np.arange(M // 2 + 1)
    kept = fft.irfft(1.0 * ((8 * channels < M) | (8 * channels > 3 * M)), M, norm="forward")
    lags = dual.first - window.first - (hops - 1) * a + np.arange(1 - a, length)
    masks = sliding_window_view(kept[lags % M], length)[::-1]
    power, step = np.zeros(size // 8 + 1), max(_BATCH // size, 1)
    for s in range(0, a, step):
        pause()
        sums = (weights[s : s + step] @ atoms).swapaxes(0, 1).reshape(-1, length)
        responses = sums * masks[s : s + step]
        band = fft.rfft(responses, size)[:, 3 * size // 16 : 5 * size // 16 + 1]
        power += (band.real**2 + band.imag**2).sum(axis=0)
    mean = max(float(np.trapezoid(power)) / (size // 8) / a, EPS**2)
    return 10 * math.log10(mean) + 20 * sum(map(math.log10, peaks))


class Lobes(NamedTuple):
    """A window's selectivity. Widths are in cycles per sample: times M, they are in bins."""

    #: The full width of the main lobe at half its power, or 1 if it never falls that far.
    width: float
    #: The distance between the minima on both sides of the main lobe; None without a sidelobe.
    null_width: float | None
    #: The highest peak past those minima, in dB over the main lobe's; None without one.
    sidelobe: float | None


def lobes(g: SamplesLike) -> Lobes:
    """The lobes of |ĝ(ω)| = |Σ_l g[l] e^(−2πi lω)| round its highest peak, for a real window.

    A spectrum that falls to rounding without rising again has no sidelobe.

    >>> width, null_width, sidelobe = lobes(np.hanning(65))
    >>> round(64 * width, 2), round(64 * null_width, 2), round(sidelobe, 1)
    (1.44, 4.0, -31.5)
    """
    values = nonzero_part("g", as_samples("g", g)).values
    size = 2 * fft.next_fast_len(
        max(min(_OVERSAMPLING * len(values), MAX_K) // 2, len(values), 8192)
    )
    levels = np.abs(fft.rfft(values / np.abs(values).max(), size))
    peak = int(levels.argmax())
    circle = np.roll(np.concatenate([levels, levels[-2:0:-1]]), -peak) / levels[peak]
    sides = [_side(half[: size // 2 + 1]) for half in (circle, np.roll(circle[::-1], 1))]
    width = (sides[0][0] + sides[1][0]) / size
    above, below = sides[0][1], sides[1][1]
    others = np.concatenate([levels[: max(peak - below, 0)], levels[peak + above + 1 :]])
    if others.max(initial=0) <= _RIPPLE * levels[peak]:
        return Lobes(width, None, None)
    return Lobes(width, (above + below) / size, 20 * math.log10(others.max() / levels[peak]))


def _side(levels: Floats) -> tuple[float, int]:
    """Where levels that start at 1 pass half power, and their first minimum after that."""
    half = math.sqrt(0.5)
    past = int((levels < half).argmax())
    if not past:
        return len(levels) - 1, len(levels) - 1
    crossing = past - (half - levels[past]) / (levels[past - 1] - levels[past])
    tail = levels[past:]
    risen = tail > np.minimum.accumulate(tail) + _RIPPLE
    end = past + int(tail[: risen.argmax()].argmin()) if risen.any() else len(levels) - 1
    return float(crossing), end
