"""Test signals and the built-in sound. Frequencies are in cycles per sample."""

from collections.abc import Callable

import numpy as np

from numerics.checks import Floats

SOUND_RATE = 44100


def _chirps(K: int) -> Floats:
    t = np.arange(K) / K
    rising = np.sin(2 * np.pi * K * (0.03 * t + 0.21 * t**2))
    falling = np.sin(2 * np.pi * K * (0.42 * t - 0.12 * t**3))
    return 0.6 * rising + 0.4 * falling


def _clicks(K: int) -> Floats:
    time = np.arange(K)
    signal = 0.15 * np.sin(2 * np.pi * 0.1 * time) + 0.1 * np.sin(2 * np.pi * 0.31 * time)
    signal[[K // 4, 2 * K // 3]] = 1, -1
    return signal


def _impulse(K: int) -> Floats:
    return (np.arange(K) == K // 2).astype(float)


def _pluck(length: int, pitch: float, lifetime: float) -> Floats:
    """A string plucked at a fifth of its length; higher partials die sooner."""
    time = np.arange(length)
    signal = np.zeros(length)
    for k in range(1, min(int(0.48 / pitch), 16) + 1):
        decay = np.exp(-time * (1 + 0.3 * k) / lifetime)
        signal += np.sin(0.21 * np.pi * k) / k * decay * np.sin(2 * np.pi * k * pitch * time)
    return signal / np.abs(signal).max()


def _string(K: int) -> Floats:
    return np.pad(_pluck(K - K // 8, 0.07, K / 3), (K // 8, 0))


def _noise(K: int) -> Floats:
    return np.random.default_rng(2015).uniform(-1, 1, K)


SIGNALS: dict[str, Callable[[int], Floats]] = {
    "chirps": _chirps,
    "clicks": _clicks,
    "impulse": _impulse,
    "string": _string,
    "noise": _noise,
}


def built_in_sound() -> Floats:
    """Three seconds of plucked notes, a rising whistle and a few clicks."""
    length = 3 * SOUND_RATE
    sound = np.zeros(length)
    for place, semitones in enumerate((0, 4, 7, 12, 16)):
        start = int((0.1 + 0.35 * place) * SOUND_RATE)
        pitch = 440 * 2 ** (semitones / 12) / SOUND_RATE
        sound[start:] += _pluck(length - start, pitch, 0.5 * SOUND_RATE)
    t = np.arange(SOUND_RATE) / SOUND_RATE
    sound[-SOUND_RATE:] += 0.15 * np.sin(np.pi * t) ** 2 * np.sin(2e3 * np.pi * (2 * t + 4 * t**2))
    sound[[int(second * SOUND_RATE) for second in (1.85, 2.2, 2.55)]] += 1.2
    return 0.8 * sound / np.abs(sound).max()
