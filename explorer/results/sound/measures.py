"""The numbers in the table of a filter bank, by the keys of [bank] in the help file.

Lengths and the latency are in samples, the main lobe in cycles per sample, and levels in dB.
A number that does not exist, or is too much work, is left out.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import fft

from explorer.results import budget
from explorer.results.cache import attempt, is_cached, stage
from explorer.results.scene import decibels
from explorer.results.sound.baselines import baselines
from explorer.results.sound.duals import (
    DualChoice,
    Pairs,
    canonical,
    dual_of,
    heard_choice,
    sampled_window,
)
from explorer.results.sound.grid import Sampling
from explorer.state.settings import Settings
from numerics import GaborError, Samples
from numerics.bank import FilterBank, measures
from numerics.checks import EPS, Floats
from numerics.limits import MAX_K

Measures = dict[str, float]
# The erased band takes one FFT of both windows' length for each sample of the hop.
_SLOW = 2 * 10**6
_OF_DUAL: dict[str, Callable[[FilterBank], float | None]] = {
    "gamma": lambda bank: _length(bank.gamma),
    "delay": lambda bank: bank.latency,
    "noise_gain": lambda bank: bank.noise_gain,
    "defect": lambda bank: bank.defect,
    "dual_leakage": lambda bank: leakage(spectrum(bank.gamma, bank.M), bank.M),
}
_NO_LEAKAGE = "With M under 4, no channel is two away from another. Use a larger M."
_WHY_NONE = {
    "leakage": _NO_LEAKAGE,
    "dual_leakage": _NO_LEAKAGE,
    "lobe": "This window has no main lobe round 0 Hz. Use a low-pass window.",
    "erased_band": "The erased band is too much work to measure. Use a smaller hop or M.",
}


def measure(key: str, settings: Settings, sampling: Sampling, rate: int) -> float:
    """Compute one readout of the bank alone, in its unit, or raise a GaborError."""
    if key in ("leakage", "lobe"):
        found = _of_window(sampling)
    else:
        choice = heard_choice(settings, sampling)
        if choice.key != "compact":
            # As in `pairs_of`, no other dual is offered where there is no γ°.
            canonical(sampling)
        found = (
            _of_dual(sampling, choice, key) if key in _OF_DUAL else _erased_band(sampling, choice)
        )
    if key not in found:
        raise GaborError(_WHY_NONE[key])
    return in_units(found, rate)[key]


def in_units(found: Measures, rate: int) -> Measures:
    """Convert the main lobe to Hz, the unit of its readout."""
    return {key: value * rate if key == "lobe" else value for key, value in found.items()}


def measures_of(pairs: Pairs, *, with_erased_band: bool = True) -> Measures:
    """Measure g, and the dual that is heard if it is finite."""
    sampling = pairs.sampling
    if pairs.heard not in pairs.duals:
        return dict(_of_window(sampling))
    found = _of_window(sampling) | _of_dual(sampling, pairs.choice, *_OF_DUAL)
    return found | _erased_band(sampling, pairs.choice) if with_erased_band else found


def erased_band_is_slow(pairs: Pairs) -> bool:
    """Tell whether the plots should be shown before the erased band is measured."""
    if pairs.heard not in pairs.duals:
        return False
    length = len(pairs.g.values) + len(pairs.duals[pairs.heard].values)
    is_long = pairs.sampling.a * max(length, 2 * pairs.sampling.M) > _SLOW
    return is_long and not is_cached(_erased_band, pairs.sampling, pairs.choice)


def baseline_measures(pairs: Pairs, *, with_erased_band: bool = True) -> dict[str, Measures]:
    """Measure each textbook pair, by the heading of its column."""
    a, M, latency = pairs.sampling.a, pairs.sampling.M, pairs.latency
    with_erased_band &= latency is not None
    return _of_baselines(a, M, M if latency is None else min(latency, M), with_erased_band)


@stage("the textbook pairs")
def _of_baselines(a: int, M: int, latency: int, with_erased_band: bool) -> dict[str, Measures]:
    found = {}
    for name, (g, gamma) in baselines(a, M, latency).items():
        found[name] = _window_measures(g, a, M) | _dual_measures(
            FilterBank(g, gamma, a, M), *_OF_DUAL
        )
        if with_erased_band:
            found[name] |= _erased_band_of(g, gamma, a, M)
    return found


@stage("the lobes")
def _of_window(sampling: Sampling) -> Measures:
    return _window_measures(sampled_window(sampling), sampling.a, sampling.M)


@stage("the dual's leakage")
def _of_dual(sampling: Sampling, choice: DualChoice, *keys: str) -> Measures:
    g, gamma = sampled_window(sampling), dual_of(sampling, choice)
    return _dual_measures(FilterBank(g, gamma, sampling.a, sampling.M, warn=False), *keys)


@stage("the erased band")
def _erased_band(sampling: Sampling, choice: DualChoice) -> Measures:
    g, gamma = sampled_window(sampling), dual_of(sampling, choice)
    return _erased_band_of(g, gamma, sampling.a, sampling.M)


def _window_measures(g: Samples, a: int, M: int) -> Measures:
    levels = spectrum(g, M)
    found = {"hop": a, "M": M, "redundancy": M / a, "g": _length(g), "leakage": leakage(levels, M)}
    # A window that is no low-pass filter, such as an odd one, has no main lobe round 0 Hz.
    if levels[: levels.argmax() + 1].min() >= math.sqrt(0.5):
        lobes = measures.lobes(g)
        found |= {"lobe": lobes.width, "sidelobe": lobes.sidelobe}
    return {key: value for key, value in found.items() if value is not None}


def _dual_measures(bank: FilterBank, *keys: str) -> Measures:
    found = {key: _OF_DUAL[key](bank) for key in keys}
    return {key: value for key, value in found.items() if value is not None}


def _erased_band_of(g: Samples, gamma: Samples, a: int, M: int) -> Measures:
    level = attempt(measures.erased_band, g, gamma, a, M, work=budget.PLOT_WORK)
    return {} if isinstance(level, GaborError) else {"erased_band": level}


def spectrum(window: Samples, M: int) -> Floats:
    """The magnitude response over its peak, from 0 to ½ cycle a sample, at 2k points a channel."""
    half = fft.next_fast_len(max(16 * len(window.values) // M, 32))
    size = 2 * max(min(half, MAX_K // (2 * M)), 1) * M
    levels = np.abs(fft.rfft(window.periodised(size)))
    return np.asarray(levels / levels.max())


def leakage(levels: Floats, M: int) -> float | None:
    """The highest level of a `spectrum` two or more channels from 0 Hz, in dB, if M has such.

    Unlike the highest sidelobe, this is fair between spectra with zeros and spectra without.
    """
    if M < 4:
        return None
    return float(decibels(levels[4 * (len(levels) - 1) // M :].max(), 20 * np.log10(EPS)))


def centre_of(window: Samples) -> float:
    """Find the middle of the window's energy, as an index."""
    energy = (window.values / np.abs(window.values).max()) ** 2
    return window.first + float(np.average(np.arange(len(energy)), weights=energy))


def _length(window: Samples) -> int:
    return int(np.ptp(np.flatnonzero(window.values))) + 1
