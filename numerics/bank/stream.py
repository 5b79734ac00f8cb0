"""A filter bank fed block by block: its analysis, its synthesis, and the two joined."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from numerics.bank.inputs import as_channels, as_frames
from numerics.bank.mistakes import warn_if_time_is_first
from numerics.bank.polyphase import Polyphase, check_size
from numerics.checks import Array, Complexes, Floats
from numerics.errors import GaborError, LimitError
from numerics.limits import MAX_VALUES
from numerics.sampling import Samples

Edit: TypeAlias = Callable[[Complexes], ArrayLike]

# The least spare room in a buffer, in samples, so that most small blocks move nothing.
_SPARE = 2048
_EMPTY = Samples(np.zeros((0, 0)), 0)


@dataclass(slots=True)
class _State:
    """What an analyser or a synthesiser keeps between calls."""

    #: The n of the next frame, and the time of the next sample.
    frame: int
    time: int
    #: The leading axes, which the first push that is not empty fixes.
    shape: tuple[int, ...] | None = None
    #: The input that frames to come still need, or the output that they will add to.
    buffer: Samples = _EMPTY

    def buffer_for(self, name: str, given: Array, axes: int) -> Samples:
        """The buffer, if the leading axes of `given` are the stream's."""
        shape = given.shape[:-axes]
        if self.shape is None:
            return Samples(np.zeros((math.prod(shape), 0)), 0)
        if self.shape != shape:
            raise GaborError(
                f"{name} has shape {given.shape}, but this stream's channels have shape "
                f"{self.shape}. Keep the leading axes, with time last, or start a new stream."
            )
        return self.buffer


class Analyser:
    """Turns blocks of samples into frames; make one with `FilterBank.analyser`."""

    def __init__(self, analysis: Polyphase, first_frame: int) -> None:
        self._core, self._state = analysis, _State(first_frame, 0)

    @property
    def frame(self) -> int:
        """The n of the next frame."""
        return self._state.frame

    def push(self, block: ArrayLike) -> Complexes:
        """(..., n) → (..., M//2 + 1, k): the k ≥ 0 frames that this block completes.

        If the block is refused, the analyser is as it was before the call.
        """
        samples = as_channels("block", block, axes=1, growth=self._core.growth)
        spectra, self._state = self._analyse(samples, self._core.width)
        return _bins_first(spectra, samples.shape[:-1])

    def _analyse(self, samples: Floats, width: int) -> tuple[Complexes, _State]:
        """The new spectra, and the next state. `width` is the window length for the work limit."""
        core, state, bins = self._core, self._state, self._core.M // 2 + 1
        if state.shape is None:
            warn_if_time_is_first("block", samples, stacklevel=4)
        buffer = state.buffer_for("block", samples, 1)
        channels, length = len(buffer.values), samples.shape[-1]
        if samples.size == 0:
            return np.empty((channels, 0, bins), complex), state
        time = state.time + length
        frames = range(state.frame, max((time - 1 - core.last) // core.a + 1, state.frame))
        if frames:
            check_size(channels, len(frames), bins, width)
        needed = min(frames.start * core.a + core.first, state.time)
        buffer = _with_room(buffer, needed, time + core.M, core.width)
        # Only times past the old state's own are written, so it stays valid.
        at = state.time - buffer.first
        buffer.values[:, at : at + length] = samples.reshape(channels, length)
        spectra = (
            core.analyse(buffer, frames, bins) if frames else np.empty((channels, 0, bins), complex)
        )
        if length > max(_SPARE, core.width):
            buffer = buffer.between(min(frames.stop * core.a + core.first, time), time)
        return spectra, _State(frames.stop, time, samples.shape[:-1], buffer)


class Synthesiser:
    """Turns frames into blocks of samples; make one with `FilterBank.synthesiser`."""

    def __init__(self, synthesis: Polyphase, first_frame: int) -> None:
        self._core, self._state = synthesis, _State(first_frame, 0)

    @property
    def frame(self) -> int:
        """The n of the next frame."""
        return self._state.frame

    def push(self, frames: ArrayLike) -> Floats:
        """(..., M//2 + 1, k) → (..., n): the samples that no later frame reaches, from time 0 on.

        If the frames are refused, the synthesiser is as it was before the call.
        """
        core, state = self._core, self._state
        c = as_frames("frames", frames, core.M, core.growth)
        channels = len(state.buffer_for("frames", c, 2).values)
        *shape, bins, count = c.shape
        if c.size == 0:
            return np.zeros((*shape, 0))
        check_size(channels, count, bins, core.width)
        stop = max((state.frame + count) * core.a + core.first, state.time)
        if channels * (stop - state.time) > MAX_VALUES:
            raise LimitError(
                f"These frames complete {stop - state.time} samples a channel, past the limit. "
                "Push fewer at a time, or use a gamma that starts nearer to g."
            )
        spectra = c.swapaxes(-1, -2).reshape(channels, count, bins)
        return self._overlap_add(spectra, tuple(shape), state.time, stop)

    def _overlap_add(self, spectra: Array, shape: tuple[int, ...], start: int, stop: int) -> Floats:
        """Add these frames, and give the times start..stop−1, which they must have completed."""
        core, state, count = self._core, self._state, spectra.shape[1]
        buffer = Samples(np.zeros((len(spectra), 0)), 0) if state.shape is None else state.buffer
        # The newest frame starts no later than the last of those times.
        buffer = _with_room(buffer, start, stop + core.width + core.a, core.width)
        if count:
            atoms = core.synthesise(spectra, state.frame, real=True)
            due = atoms.values[:, max(start - atoms.first, 0) :]
            offset = max(atoms.first, start) - buffer.first
            buffer.values[:, offset : offset + due.shape[1]] += due
        result = buffer.values[:, start - buffer.first : stop - buffer.first].copy()
        if start < 0:
            result[:, :-start] = 0
        if stop - start > max(_SPARE, core.width):
            buffer = buffer.between(stop, stop + core.width)
        self._state = _State(state.frame + count, stop, shape, buffer)
        return result.reshape(*shape, stop - start)


class Stream:
    """An analyser, an edit and a synthesiser in a row; make one with `FilterBank.stream`.

    It holds a few windows' worth of input and output for each channel, however long it runs.
    """

    def __init__(
        self, analysis: Polyphase, synthesis: Polyphase, first_frame: int, edit: Edit | None
    ) -> None:
        self._analyser = Analyser(analysis, first_frame)
        self._synthesiser = Synthesiser(synthesis, first_frame)
        self._edit, self._editing = edit, False
        self._latency = analysis.last - synthesis.first
        self._width = max(analysis.width, synthesis.width)
        self._growth, self._edit_growth = analysis.growth * synthesis.growth, synthesis.growth

    @property
    def frame(self) -> int:
        """The n of the next frame; during `edit`, that of the batch's first column."""
        return self._analyser.frame

    @property
    def latency(self) -> int:
        """The samples by which the result is delayed. Pushing as many zeros flushes it."""
        return self._latency

    def push(self, block: ArrayLike) -> Floats:
        """(..., n) → (..., n): the next n samples of the delayed result, with zeros before it.

        If the block is refused, or `edit` fails, the stream is as it was before the call.
        """
        if self._editing:
            raise GaborError(
                "push was called while its own stream's edit was running. Push one block at a "
                "time, and give each thread or stage a stream of its own."
            )
        samples = as_channels("block", block, axes=1, growth=self._growth)
        spectra, state = self._analyser._analyse(samples, self._width)
        if samples.size == 0:
            return np.zeros(samples.shape)
        shape, stop = samples.shape[:-1], state.time - self._latency
        if spectra.size and self._edit is not None:
            spectra = self._edited(self._edit, spectra, shape)
        self._analyser._state = state
        return self._synthesiser._overlap_add(spectra, shape, stop - samples.shape[-1], stop)

    def _edited(self, edit: Edit, spectra: Complexes, shape: tuple[int, ...]) -> Array:
        c = _bins_first(spectra, shape)
        given, self._editing = c.shape, True
        try:
            edited = edit(c)
        finally:
            self._editing = False
        if edited is None:
            raise GaborError(
                "edit returned None. Return the coefficients, even if edited in place."
            )
        checked = as_channels("edit's result", edited, axes=2, growth=self._edit_growth)
        if checked.shape != given:
            raise GaborError(
                f"edit's result has shape {checked.shape}, but edit was given {given}. "
                "Return one coefficient for each, with the frames last. To change the number of "
                "channels, use an analyser and a synthesiser."
            )
        return checked.swapaxes(-1, -2).reshape(spectra.shape)


def _bins_first(spectra: Complexes, shape: tuple[int, ...]) -> Complexes:
    """(channels, frames, bins) → (*shape, bins, frames)."""
    return spectra.reshape(*shape, *spectra.shape[1:]).swapaxes(-1, -2)


def _with_room(buffer: Samples, first: int, last: int, width: int) -> Samples:
    """The buffer if it covers first..last, or else a copy from `first` on, with room to spare."""
    if buffer.first <= first and last < buffer.first + buffer.values.shape[1]:
        return buffer
    return buffer.between(first, last + max(width, _SPARE))
