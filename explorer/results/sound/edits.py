"""A sound's coefficients, where they lie in time and frequency, and what is done to them."""

import math
from dataclasses import dataclass

import numpy as np

from explorer.results.scene import Span
from explorer.results.sound.measures import centre_of
from explorer.runtime.scheduler import checkpoint
from explorer.state.settings import Settings
from numerics.bank import FilterBank
from numerics.checks import EPS, Complexes, Floats


@dataclass(frozen=True, eq=False)
class Analysis:
    """The coefficients of `signal` with the analysis window of `bank`."""

    bank: FilterBank
    signal: Floats
    coefficients: Complexes
    #: The seconds and hertz of the first coefficient, and from one to the next.
    origin: Span
    cell: Span

    def within(self, times: Span, frequencies: Span) -> tuple[slice, slice]:
        """The rows and columns of the coefficients that lie in this box."""
        columns, rows = (
            slice(
                max(math.ceil((low - origin) / size - 1e-9), 0),
                max(math.floor((high - origin) / size + 1e-9) + 1, 0),
            )
            for (low, high), origin, size in zip(
                (times, frequencies), self.origin, self.cell, strict=True
            )
        )
        return rows, columns


def analysed(bank: FilterBank, signal: Floats, rate: int, start: float) -> Analysis:
    """A frame's time is the middle of its window's energy, so that a click shows where it is."""
    checkpoint("the transform")
    origin = (start + (bank.first_frame * bank.a + centre_of(bank.g)) / rate, 0.0)
    return Analysis(bank, signal, bank.analyse(signal), origin, (bank.a / rate, rate / bank.M))


def erased_box(settings: Settings) -> tuple[Span, Span] | None:
    """In seconds and hertz."""
    if settings.edit != "erase" or not settings.box:
        return None
    start, end, low, high = map(float, settings.box)
    return (start, end), (low, high)


def edited(analysis: Analysis, settings: Settings, frames: int) -> Complexes:
    c = analysis.coefficients
    if settings.edit == "wiener":
        return wiener(analysis.bank, analysis.signal, c, float(settings.level))
    if settings.edit != "erase":
        return edit_coefficients(c, settings.edit, float(settings.level), frames=frames)
    if (box := erased_box(settings)) is not None:
        c = c.copy(order="K")
        c[analysis.within(*box)] = 0
    return c


def edit_coefficients(
    c: Complexes, edit: str, decibels_over_rms: float, *, frames: int | None = None
) -> Complexes:
    """Noise of that root mean square, a threshold at that size, or steps of that size.

    With `frames`, the mean is taken as if all of the energy lay in that many columns.
    """
    if edit == "none":
        return c
    count = c.size if frames is None else len(c) * frames
    size = float(np.linalg.norm(c)) / math.sqrt(count) * 10 ** (decibels_over_rms / 20)
    if size == 0:
        return c
    if edit == "threshold":
        return np.where(np.abs(c) >= size, c, 0)
    if edit == "quantise":
        return np.round(c / size) * size
    noise = np.random.default_rng(0).standard_normal((*c.T.shape, 2)).view(complex)[..., 0].T
    return c + size / math.sqrt(2) * noise


def added_noise(signal: Floats, level: float) -> Floats:
    """White noise at exactly `level` dB against the signal, the same each time."""
    noise = np.random.default_rng(0).standard_normal(len(signal))
    return noise * float(np.linalg.norm(signal) / np.linalg.norm(noise) * 10 ** (level / 20))


def wiener(bank: FilterBank, signal: Floats, clean: Complexes, level: float) -> Complexes:
    """The coefficients of the signal plus noise, times the ideal gain |c|²/(|c|² + σ²‖g‖²).

    The gain is made from `clean`, the signal's own coefficients, so no estimator affects it.
    """
    if not signal.any():
        return clean
    noise = added_noise(signal, level)
    power = np.abs(clean) ** 2
    power /= power + np.mean(noise**2) * np.sum(bank.g.values**2)
    return np.asarray(bank.analyse(signal + noise) * power)


def wiener_sdr(bank: FilterBank, signal: Floats, level: float) -> float:
    checkpoint("the Wiener gain")
    result = bank.synthesise(wiener(bank, signal, bank.analyse(signal), level), len(signal))
    return sdr(result, signal)


def sdr(result: Floats, signal: Floats) -> float:
    """The signal-to-distortion ratio in dB, for a signal that is not silent."""
    error = float(np.linalg.norm(result - signal) / np.linalg.norm(signal))
    return -20 * math.log10(max(error, EPS / 10))
