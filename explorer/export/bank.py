"""The filter bank that the Sound tab plays: as arrays, and as a script that needs only NumPy."""

import base64
from string import Template
from typing import Any

from explorer.export.arrays import as_csv, as_mat, as_npz
from explorer.export.snapshot import VERSION, Snapshot
from explorer.state.link import to_link
from numerics import Samples
from numerics.bank.saved import bank_entries
from numerics.checks import Array

_SCRIPT = Template('''\
"""A Gabor filter bank from Gabor Explorer, format $version. It needs only NumPy.

    c = analyse(x)  # (..., samples) -> (..., M // 2 + 1, frames)
    y = synthesise(c, x.shape[-1])

    live = stream(edit)  # edit maps coefficients to coefficients, and may be left out
    y = live.push(block)  # (..., n) -> (..., n), delayed by `latency`

Latency $latency samples, noise gain $noise_gain dB, relative error at most $defect.
Settings: ?$link
"""

from base64 import b64decode

import numpy as np

a, M, rate, latency = $a, $M, $rate, $latency
# The index of each window's first sample, and the n of column 0 of the coefficients.
g_first, gamma_first, first_frame = $g_first, $gamma_first, $first_frame


def analyse(x):
    """c[m, n - first_frame] = sum over l of x[l] g[l - n a] exp(-2 pi i m l / M), for a real x."""
    x = _real(x)
    frames = max((x.shape[-1] - 1 - g_first) // a - first_frame, 0) + 1
    return _analyse(x, 0, range(first_frame, first_frame + frames))


def synthesise(c, length):
    """y[l] = sum over m, n of c[m, n - first_frame] gamma[l - n a] exp(2 pi i m l / M)."""
    c = np.asarray(c)
    if c.ndim < 2 or c.shape[-2] != M // 2 + 1:
        raise ValueError(f"c has shape {c.shape}, but needs (..., {M // 2 + 1}, frames).")
    y = np.zeros((*c.shape[:-2], length))
    _add(c, first_frame, y, 0)
    return y


def stream(edit=None):
    """A new Stream. `edit` maps each batch of new frames to one of the same shape."""
    return Stream(edit)


class Stream:
    """Analyses, edits and synthesises block by block. `frame` is the n of the next frame."""

    def __init__(self, edit=None):
        self.edit, self.frame, self.time = edit, first_frame, 0
        # The last len(g) samples of the input, and the sums for the output to come.
        self.past = self.sums = None

    def push(self, block):
        """(..., n) -> (..., n), with time last. Pushing `latency` zeros flushes the stream."""
        block = _real(block)
        *shape, n = block.shape
        past, sums = self.past, self.sums
        if past is None:
            past, sums = np.zeros((*shape, len(g))), np.zeros((*shape, len(gamma)))
        if past.shape[:-1] != block.shape[:-1]:
            channels = past.shape[:-1]
            raise ValueError(f"block has shape {block.shape}, but the channels are {channels}.")
        if n == 0:
            return block
        x = np.concatenate([past, block], axis=-1)
        y = np.concatenate([sums, np.zeros(block.shape)], axis=-1)
        g_last, start = g_first + np.flatnonzero(g)[-1], self.time - latency
        frames = range(self.frame, max((self.time + n - 1 - g_last) // a + 1, self.frame))
        if frames:
            c = _analyse(x, self.time - len(g), frames)
            edited = c if self.edit is None else self.edit(c)
            if np.shape(edited) != c.shape or not np.isfinite(edited).all():
                raise ValueError(f"edit must return finite coefficients of shape {c.shape}.")
            _add(np.asarray(edited), frames.start, y, start)
        y[..., : min(max(-start, 0), n)] = 0
        self.past, self.sums = x[..., n:].copy(), y[..., n:].copy()
        self.frame, self.time = frames.stop, self.time + n
        return y[..., :n]


def _real(x):
    if np.iscomplexobj(x) or not np.isfinite(x := np.asarray(x, float)).all() or not x.ndim:
        raise ValueError("The samples must be a real and finite array.")
    return x


def _analyse(x, start, frames):
    """These frames of a signal whose first sample is at the time `start`."""
    c = np.zeros((*x.shape[:-1], M // 2 + 1, len(frames)), complex)
    for column, n in enumerate(frames):
        low, high, window = _overlap(g, g_first + n * a - start, x.shape[-1])
        turn = (start + low) % M
        piece = np.zeros((*x.shape[:-1], (turn + high - low) // M + 1, M))
        flat = piece.reshape(*x.shape[:-1], piece.shape[-2] * M)
        flat[..., turn : turn + high - low] = x[..., low:high] * window
        c[..., column] = np.fft.rfft(piece.sum(axis=-2))
    return c


def _add(c, first, y, start):
    """Add the frames from n = first on to a signal whose first sample is at the time `start`."""
    for column in range(c.shape[-1]):
        low, high, window = _overlap(gamma, gamma_first + (first + column) * a - start, y.shape[-1])
        turn = (start + low) % M
        period = np.fft.irfft(c[..., column], M, norm="forward")
        repeated = np.tile(period, (high - low) // M + 2)
        y[..., low:high] += repeated[..., turn : turn + high - low] * window


def _overlap(window, first, length):
    """The part low..high-1 of a signal under a window from `first`, and the window there."""
    low = max(first, 0)
    high = max(min(first + len(window), length), low)
    return low, high, window[low - first : high - first]


# Little-endian doubles, so that no digit is lost.
g = np.frombuffer(b64decode("$g"), "<f8")
gamma = np.frombuffer(b64decode("$gamma"), "<f8")
''')


def to_bank(shot: Snapshot) -> bytes:
    return as_npz(*_contents(shot))


def to_bank_mat(shot: Snapshot) -> bytes:
    return as_mat(*_contents(shot))


def to_bank_csv(shot: Snapshot) -> bytes:
    return as_csv(*_contents(shot))


def _contents(shot: Snapshot) -> tuple[dict[str, Array], dict[str, Any]]:
    lab, settings = shot.request.lab, shot.settings
    bank = lab.pairs(settings).bank()
    vectors, parameters = bank_entries(bank.g, bank.gamma, bank.a, bank.M)
    return vectors, parameters | {"rate": lab.rate(settings), "link": to_link(settings)}


def to_bank_script(shot: Snapshot) -> bytes:
    """Only numbers and the link, which is percent-encoded, go into it."""
    lab, settings = shot.request.lab, shot.settings
    bank = lab.pairs(settings).bank()
    return _SCRIPT.substitute(
        version=VERSION,
        latency=bank.latency,
        noise_gain=f"{bank.noise_gain:z.2f}",
        defect=f"{bank.defect:.1e}",
        link=to_link(settings),
        a=bank.a,
        M=bank.M,
        rate=lab.rate(settings),
        g_first=bank.g.first,
        gamma_first=bank.gamma.first,
        first_frame=bank.first_frame,
        g=_encoded(bank.g),
        gamma=_encoded(bank.gamma),
    ).encode("ascii")


def _encoded(window: Samples) -> str:
    return base64.b64encode(window.values.astype("<f8").tobytes()).decode()
