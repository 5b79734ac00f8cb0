"""The test signals, and the built-in sound.

A test signal is a function of time, so no move of the window, the lattice or the grid changes it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from explorer.results.scene import readable
from numerics import GaborError, Grid
from numerics.checks import Floats

#: The built-in sound is made at this rate, and resampled to any other.
SOUND_RATE = 44100
SOUND_SECONDS = 3
# Resampling fades the spectrum out over this share of the band, up to the Nyquist frequency.
_ROLL_OFF = 0.1


class Extent(NamedTuple):
    """The times and frequencies, from 0, that the test signals fill."""

    duration: float
    bandwidth: float

    def sampled(self, name: str, grid: Grid) -> Floats:
        """The signal's values at the grid's K samples, from x = 0."""
        step, signal = float(grid.step), np.zeros(grid.K)
        count = min(math.ceil(_FADED_OUT * self.duration / step), grid.K)
        time = np.arange(count, dtype=np.float64) * (step * SMALL.duration / self.duration)
        pitch = math.prod(self) / math.prod(SMALL)
        signal[:count] = _SIGNALS[name](time, pitch)
        if not np.abs(signal).max() > 1e-100:
            raise GaborError("No sample of this grid falls on the test signal. Use a larger K.")
        return signal

    def shortfall(self, grid: Grid) -> str:
        """What the grid loses of the signals, if anything."""
        period, top = float(grid.period), 0.5 / float(grid.step)
        losses = []
        if period < self.duration:
            losses.append(f"ends at time {readable(period, 3)} of {self.duration:g}")
        if top < self.bandwidth:
            losses.append(f"folds back frequencies above {readable(top, 3)}")
        return f"This grid cannot hold the signal: it {' and '.join(losses)}." if losses else ""


#: Few enough atoms to draw one by one.
SMALL = Extent(12, 4.4)
#: As much as nearly every grid holds at the default K.
LARGE = Extent(16, 8)
# At this multiple of its duration, a signal has faded to far under rounding.
_FADED_OUT = 1.25


def _bump(t: Floats, middle: float, width: float) -> Floats:
    return np.exp(-(((t - middle) / width) ** 2))


def _faded(t: Floats, signal: Floats) -> Floats:
    return signal * np.exp(-(((t - 6) / 4.6) ** 8))


def _chirps(t: Floats, pitch: float) -> Floats:
    rising, falling = np.sin(2 * np.pi * pitch * np.array([0.1 * t**2, 4 * t - 0.05 * t**2]))
    return _faded(t, 0.7 * rising + 0.3 * falling)


def _clicks(t: Floats, pitch: float) -> Floats:
    clicks = _bump(t, 4, 0.13 / pitch) - _bump(t, 8.5, 0.13 / pitch)
    return _faded(t, 0.3 * np.sin(2.4 * np.pi * pitch * t)) + clicks


def _string(t: Floats, pitch: float) -> Floats:
    age = np.maximum(t - 2, 0)
    turn = 1.8 * np.pi * pitch * age
    partials = sum(np.sin(k * turn) * np.exp(-k * age / 6) / k for k in (1, 2, 3))
    return _faded(t, 0.8 * partials * -np.expm1(-((5 * pitch * age) ** 2)))


def _noise(t: Floats, pitch: float) -> Floats:
    tones = np.random.default_rng(2015).uniform(0, 1, (2, 40)).T
    waves = (np.sin(2 * np.pi * (3.6 * pitch * share * t + turn)) for share, turn in tones)
    return _faded(t, sum(waves, np.zeros_like(t)) / 12)


#: At the times 0 to 12. With a pitch of 1 they fill `SMALL`, and it multiplies all frequencies.
_SIGNALS: dict[str, Callable[[Floats, float], Floats]] = {
    "chirps": _chirps,
    "clicks": _clicks,
    "impulse": lambda t, pitch: _bump(t, 6, 0.13 / pitch),
    "string": _string,
    "noise": _noise,
}


def _pluck(length: int, pitch: float, lifetime: float) -> Floats:
    """A string plucked at a fifth of its length. `pitch` is in cycles a sample."""
    time = np.arange(length)
    signal = np.zeros(length)
    for k in range(1, min(int(0.48 / pitch), 16) + 1):
        decay = np.exp(-time * (1 + 0.3 * k) / lifetime)
        signal += np.sin(0.21 * np.pi * k) / k * decay * np.sin(2 * np.pi * k * pitch * time)
    return signal / np.abs(signal).max()


def _resampled(sound: Floats, rate: int) -> Floats:
    """Return the sound at another rate, with nothing above either rate's Nyquist frequency."""
    # A second of silence keeps the end from wrapping round to the start.
    seconds = SOUND_SECONDS + 1
    spectrum = np.fft.rfft(sound, seconds * SOUND_RATE)
    share = np.arange(len(spectrum)) / (seconds * min(rate, SOUND_RATE) / 2)
    spectrum *= np.sin(np.pi / 2 * np.clip((1 - share) / _ROLL_OFF, 0, 1)) ** 2
    return np.fft.irfft(spectrum, seconds * rate)[: SOUND_SECONDS * rate]


def built_in_sound(rate: int = SOUND_RATE) -> Floats:
    """Return three seconds of plucked notes, a rising whistle and a few clicks."""
    length = SOUND_SECONDS * SOUND_RATE
    sound = np.zeros(length)
    for place, semitones in enumerate((0, 4, 7, 12, 16)):
        start = int((0.1 + 0.35 * place) * SOUND_RATE)
        pitch = 440 * 2 ** (semitones / 12) / SOUND_RATE
        sound[start:] += _pluck(length - start, pitch, 0.5 * SOUND_RATE)
    t = np.arange(SOUND_RATE) / SOUND_RATE
    sound[-SOUND_RATE:] += 0.15 * np.sin(np.pi * t) ** 2 * np.sin(2e3 * np.pi * (2 * t + 4 * t**2))
    sound[[int(second * SOUND_RATE) for second in (1.85, 2.2, 2.55)]] += 1.2
    if rate != SOUND_RATE:
        sound = _resampled(sound, rate)
    return 0.8 * sound / np.abs(sound).max()
