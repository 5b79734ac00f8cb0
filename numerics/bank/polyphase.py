"""Polyphase analysis and overlap-add synthesis, shared by every transform on ℓ²(ℤ).

Signals have shape (channels, samples), and spectra (channels, frames, bins). Frame n lies under
the window shifted by na. Folding sums its samples modulo M into one *period*. A phase that counts
from time 0 rotates that period by na + first; one that counts from the frame rotates all alike.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy import fft

from numerics.checks import Array, Complexes
from numerics.errors import LimitError
from numerics.limits import MAX_VALUES, MAX_WORK
from numerics.sampling import Samples

# Values in one batch of frames: few enough for the cache, enough to hide the cost of a call.
_BATCH = 2**17
# Frames that share a rotation are taken in one call, without a copy, if there are this many.
_SHARED = 8


def frames_meeting(g: Samples, a: int, length: int) -> range:
    """The n for which g[· − na] meets 0..length−1, and at least one."""
    first = -(g.last // a)
    return range(first, max((length - 1 - g.first) // a, first) + 1)


def check_size(channels: int, count: int, bins: int, width: int) -> None:
    """Refuse `count` frames a channel if they would take too much memory or time."""
    most = min(MAX_VALUES // bins, MAX_WORK // (2 * width))
    if channels * count > most:
        raise LimitError(
            f"{channels * count} frames of {bins} coefficients under a window of {width} samples "
            f"are past the limit. Use at most {most} frames at a time; a FilterBank's stream "
            "takes a signal of any length in blocks."
        )


class Polyphase:
    """One window on the lattice (a, M), kept in rows of M for analysis and of a for synthesis.

    The phase of frame n counts from time na + `origin`, or from time 0 if that is None.
    """

    def __init__(self, window: Samples, a: int, M: int, origin: int | None = None) -> None:
        self.a, self.M = a, M
        self.first, self.last, self.width = window.first, window.last, len(window.values)
        #: No value, or sum on the way to one, exceeds the input's peak by more than this factor.
        self.growth = M * self.width * max(float(np.abs(window.values).max()), 1)
        self._rows = in_rows(window.values, M)
        self._hops = in_rows(window.values, a)[::-1].copy()
        self._origin = origin
        #: Frame n's first sample has the index turn + n·step in its period.
        self._turn, self._step = (self.first, a) if origin is None else (self.first - origin, 0)
        #: The rotations repeat after this many frames.
        self._cycle = M // math.gcd(self._step, M)

    def analyse(self, signal: Samples, frames: range, bins: int) -> Complexes:
        """Σ_l signal[l] window[l − na] e^(−2πi ml/M) for n in `frames` and m < bins.

        `bins` is M, or M//2 + 1 if signal and window are real.
        """
        a, M, half = self.a, self.M, self.M // 2 + 1
        values = np.ascontiguousarray(signal.values)
        spectra = np.empty((len(values), len(frames), bins), complex)
        for channels, part in _batches(len(values), len(frames), max(M, a)):
            out, piece = spectra[channels, part], values[channels]
            count, start = out.shape[1], frames[part.start] * a + self.first
            offset, size = start - signal.first, (count - 1) * a + self._rows.size
            if offset < 0 or offset + size > piece.shape[1]:
                piece, offset = Samples(piece, 0).between(offset, offset + size - 1).values, 0
            under = _view(piece, offset, (count, len(self._rows), M), (a, M, 1))
            folded = self._fold(under, self._turn + frames[part.start] * self._step)
            if folded.dtype.kind == "c":
                fft.fft(folded, out=out)
                continue
            fft.rfft(folded, out=out[..., :half])
            if bins > half:
                out[..., half:] = out[..., 1 : M + 1 - half].conj()[..., ::-1]
        return spectra

    def synthesise(self, spectra: Array, first_frame: int, *, real: bool) -> Samples:
        """Σ_{m,n} spectra[n, m] window[l − na] e^(2πi ml/M), wherever the frames reach.

        With `real`, only the real part of each sum over m counts, and M//2 + 1 bins stand for M.
        """
        a, M, hops, (channels, count, _) = self.a, self.M, len(self._hops), spectra.shape
        start, kind = first_frame * a + self.first, float if real else complex
        shape, dtype = (channels, count + hops - 1, a), self._hops.dtype if real else complex
        size = max(M, a) if self._origin is None else max(M, self._turn % M + hops * a)
        if max(hops, _SHARED) < count and hops < _BATCH // size:
            total = np.empty(shape, dtype)
            for some, part in _batches(channels, shape[1], size):
                out = total[some, part]
                frames = range(part.start - hops + 1, part.start + out.shape[1])
                if self._origin is None:
                    self._sum_hops(spectra[some], frames, start + part.start * a, kind, out)
                    continue
                periods = _periods(spectra[some], frames, M, size, kind)
                # Each later frame over a hop is read a samples earlier in its own period.
                last = self._turn % M + (hops - 1) * a
                over = _view(periods, last, (out.shape[1], hops, a), (size, size - a, 1))
                np.einsum("cnha,ha->cna", over, self._hops, out=out)
            return Samples(total.reshape(channels, shape[1] * a), start)
        signal = np.zeros((channels, shape[1] * a), dtype)
        for some, part in _batches(channels, count, self._rows.size):
            batch = spectra[some, part]
            periods = np.empty((*batch.shape[:2], M), kind)
            _invert(batch, periods)
            turn = self._turn + (first_frame + part.start) * self._step
            atoms = _rotated(periods, turn, self._step)[:, :, None] * self._rows
            atoms = atoms.reshape(*batch.shape[:2], -1)[..., : self.width]
            for n in range(batch.shape[1]):
                at = (part.start + n) * a
                room = signal[some, at : at + self.width]
                room += atoms[:, n]
        return Samples(signal, start)

    def signal(self, spectra: Array, first_frame: int, length: int, *, real: bool) -> Array:
        """Samples 0..length−1 of `synthesise`, from only the frames that reach them."""
        skipped = max(-(self.last // self.a) - first_frame, 0)
        stop = max((length - 1 - self.first) // self.a + 1 - first_frame, skipped)
        whole = self.synthesise(spectra[:, skipped:stop], first_frame + skipped, real=real)
        if whole.first <= 0 and length <= whole.last + 1:
            return np.ascontiguousarray(whole.values[:, -whole.first : length - whole.first])
        return whole.between(0, length - 1).values

    def _fold(self, under: Array, turn: int) -> Array:
        """(channels, frames, rows, M) → each frame's period; the first is rotated by `turn`."""
        step, M, cycle, (channels, count, _, _) = self._step, self.M, self._cycle, under.shape
        if count < _SHARED * cycle:
            sums = np.einsum("cnrm,rm->cnm", under, self._rows)
            return _rotated(sums, -turn, -step)
        folded = np.empty((channels, count, M), np.result_type(under, self._rows))
        for n in range(cycle):
            for inside, wrapped in _runs(turn + n * step, M, M):
                operands = under[:, n::cycle, :, inside], self._rows[:, inside]
                np.einsum("cnrm,rm->cnm", *operands, out=folded[:, n::cycle, wrapped])
        return folded

    def _sum_hops(self, spectra: Array, frames: range, start: int, kind: type, out: Array) -> None:
        """Write hops from time `start` on, each summed over those of `frames` that lie over it.

        The phase counts from time 0, so every period is read at the time modulo M.
        """
        a, M, hops, (channels, count, _) = self.a, self.M, len(self._hops), out.shape
        cycle = self._cycle
        shared = count >= _SHARED * cycle and a <= M
        # Without shared rotations, each period is continued so that any hop of it is one piece.
        size = M if shared else M + a - 1
        periods = _periods(spectra, frames, M, size, kind)
        if shared:
            over = _view(periods, 0, (count, hops, M), (M, M, 1))
            for n in range(cycle):
                for inside, wrapped in _runs(start + n * a, a, M):
                    operands = over[:, n::cycle, :, wrapped], self._hops[:, inside]
                    np.einsum("cnha,ha->cna", *operands, out=out[:, n::cycle, inside])
            return
        over = _view(periods, 0, (count, M, hops, a), (size, 1, size, 1))
        for some, part in _batches(channels, count, self._hops.size):
            which = np.arange(*part.indices(count))
            pieces = over[some, which, (start + which * a) % M]
            np.einsum("cnha,ha->cna", pieces, self._hops, out=out[some, part])


def in_rows(values: Array, size: int) -> Array:
    """The values in rows of this size, with zeros to fill the last."""
    return np.pad(values, (0, -len(values) % size)).reshape(-1, size)


def _batches(channels: int, count: int, size: int) -> list[tuple[slice, slice]]:
    """Channels and frames to take together, where a frame has `size` values."""
    if 0 < channels * count * size <= _BATCH:
        return [(slice(0, channels), slice(0, count))]
    frames = max(_BATCH // size, 1)
    together = max(frames // max(count, 1), 1)
    return [
        (slice(channel, channel + together), slice(frame, frame + frames))
        for channel in range(0, channels, together)
        for frame in range(0, count, frames)
    ]


def _view(array: Array, offset: int, shape: tuple[int, ...], steps: tuple[int, ...]) -> Array:
    """Each channel of a contiguous array from `offset` on, along axes with these steps."""
    size = array.itemsize
    strides = (array.strides[0], *[step * size for step in steps])
    return np.ndarray((len(array), *shape), array.dtype, array, offset * size, strides)


def _runs(start: int, length: int, M: int) -> Iterator[tuple[slice, slice]]:
    """Split `length` ≤ M times at a multiple of M: each run's offsets from `start`, and mod M."""
    turn = start % M
    before = min(M - turn, length)
    yield slice(0, before), slice(turn, turn + before)
    if before < length:
        yield slice(before, length), slice(0, length - before)


def _rotated(periods: Array, start: int, step: int) -> Array:
    """Frame n, read cyclically from index start + n·step."""
    _, count, M = periods.shape
    turn, step = start % M, step % M
    if count == 1 or step == 0:
        return (
            np.concatenate([periods[..., turn:], periods[..., :turn]], axis=2) if turn else periods
        )
    twice = np.concatenate([periods, periods], axis=2)
    # If the rotations do not wrap round the period, a strided view gives them without a copy.
    for stride in (step, step - M):
        if 0 <= turn + (count - 1) * stride <= M:
            return _view(twice, turn, (count, M), (2 * M + stride, 1))
    n = np.arange(count)
    return _view(twice, 0, (count, M, M), (2 * M, 1, 1))[:, n, (turn + n * step) % M]


def _periods(spectra: Array, frames: range, M: int, size: int, kind: type) -> Array:
    """The inverse FFT of these frames, repeated up to `size` samples. Missing frames are zero."""
    periods: Array = np.empty((len(spectra), len(frames), size), kind)
    given, before = spectra[:, max(frames.start, 0) : frames.stop], max(-frames.start, 0)
    periods[:, :before] = periods[:, before + given.shape[1] :] = 0
    _invert(given, periods[:, before : before + given.shape[1], :M])
    done = M
    while done < size:
        periods[..., done : 2 * done] = periods[..., : min(done, size - done)]
        done *= 2
    return periods


def _invert(spectra: Array, periods: Array) -> None:
    """Write Σ_m spectra[m] e^(2πi ml/M) into `periods`, or its real part if they are real."""
    M = periods.shape[2]
    if periods.dtype.kind == "c":
        fft.ifft(spectra, norm="forward", out=periods)
        return
    half = M // 2 + 1
    if spectra.shape[2] > half:
        even = np.empty((*spectra.shape[:2], half), complex)
        even[..., 0] = spectra[..., 0]
        # A reversed copy and a conjugate in place are twice as fast as both at once.
        even[..., 1:] = spectra[..., : M - half : -1]
        np.conjugate(even, out=even)
        even += spectra[..., :half]
        spectra = np.multiply(even, 0.5, out=even)
    fft.irfft(spectra, M, norm="forward", out=periods)
