"""A pair of real windows as an analysis and synthesis filter bank."""

import math
import reprlib
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Self

from numpy.typing import ArrayLike

from numerics.bank import measures
from numerics.bank.inputs import (
    SamplesLike,
    as_channels,
    as_frames,
    as_samples,
    hop_and_channels,
    nonzero_part,
    scalar,
)
from numerics.bank.mistakes import warn_if_misread, warn_if_time_is_first
from numerics.bank.polyphase import Polyphase, check_size, frames_meeting
from numerics.bank.saved import File, name_of, read_bank, write_bank
from numerics.bank.stream import Analyser, Edit, Stream, Synthesiser
from numerics.checks import Complexes, Floats, Real, positive_fraction, whole_number
from numerics.errors import GaborError
from numerics.limits import MAX_VALUES
from numerics.sampling import Samples

if TYPE_CHECKING:
    from scipy.signal import ShortTimeFFT

Phase = Literal["time", "frame"]


@dataclass(frozen=True, init=False, eq=False, repr=False)
class FilterBank:
    """Analysis with g and synthesis with γ, for real signals of any length.

        c[m, n] = Σ_l x[l] g[l − na] e^(−2πi ml/M),    y[l] = Σ_{m,n} c[m, n] γ[l − na] e^(2πi ml/M)

    Only the rows m = 0..M//2 are kept, since the others are their conjugates.

    Parameters
    ----------
    g, gamma : real `Samples`, or plain arrays that start at index 0. They may be longer than M.
        A pair that is not dual is allowed, and shows in `defect`.
    a, M : the hop, and the size of the FFT.
    phase : with "frame", the phase of frame n counts from its first sample, na + g.first, in
        place of time 0. For a g of at most M samples, a column is then `rfft(g * segment, M)`.
    warn : whether to warn of a pair that is dual only on a period, or only up to a factor.

    Examples
    --------
    >>> bank = FilterBank([1, 2, 2, 1], [0.25, 0.125], a=2, M=4)
    >>> bank.latency, bank.defect
    (3, 0.0)
    >>> c = bank.analyse([1, 2, 3])
    >>> c.shape, bank.first_frame
    ((3, 3), -1)
    >>> bank.synthesise(c, 3).tolist()
    [1.0, 2.0, 3.0]
    >>> bank.stream().push([1, 2, 3, 0, 0, 0]).tolist()
    [0.0, 0.0, 0.0, 1.0, 2.0, 3.0]
    """

    g: Samples
    gamma: Samples
    a: int
    M: int
    phase: Phase
    _analysis: Polyphase
    _synthesis: Polyphase

    def __init__(
        self,
        g: SamplesLike,
        gamma: SamplesLike,
        a: int,
        M: int,
        *,
        phase: Phase = "time",
        warn: bool = True,
    ) -> None:
        window, dual = as_samples("g", g), as_samples("gamma", gamma)
        a, M = hop_and_channels(a, M)
        if not isinstance(phase, str) or phase not in ("time", "frame"):
            raise GaborError(
                f'phase = {reprlib.repr(phase)} is unknown. Use "time" to count it from time 0, '
                'or "frame" to count it from the first sample of each frame, as rfft does.'
            )
        origin = window.first if phase == "frame" else None
        vars(self).update(
            g=window,
            gamma=dual,
            a=a,
            M=M,
            phase=phase,
            _analysis=Polyphase(nonzero_part("g", window), a, M, origin),
            _synthesis=Polyphase(nonzero_part("gamma", dual), a, M, origin),
        )
        if warn:
            warn_if_misread(window, dual, a, M)

    @classmethod
    def load(cls, path: File, *, phase: Phase = "time") -> Self:
        """The pair in a file from `save` or a bank export, given as a path or as an open file."""
        pair = read_bank(path)
        try:
            return cls(*pair, phase=phase, warn=False)
        except GaborError as error:
            raise type(error)(f"{name_of(path)} cannot be opened as a bank: {error}") from None

    def save(self, path: File) -> None:
        """Write g, γ, a and M as the NPZ file that `load` opens. The phase is not stored."""
        write_bank(path, self.g, self.gamma, self.a, self.M)

    def __repr__(self) -> str:
        phase = ' phase="frame"' * (self.phase == "frame")
        return (
            f"<FilterBank a={self.a} M={self.M}{phase}, g on {self.g.first}..{self.g.last}, "
            f"gamma on {self.gamma.first}..{self.gamma.last}>"
        )

    @property
    def first_frame(self) -> int:
        """The n of column 0 of the coefficients."""
        return frames_meeting(self.g, self.a, 0).start

    @property
    def latency(self) -> int:
        """The index of g's last non-zero sample minus that of γ's first: a stream's delay."""
        return self._analysis.last - self._synthesis.first

    @cached_property
    def defect(self) -> float:
        """A bound on ‖y − x‖/‖x‖ over all x in ℓ²(ℤ); see `measures.defect`."""
        return measures.defect(self.g, self.gamma, self.a, self.M)

    @cached_property
    def noise_gain(self) -> float:
        """10·log10(‖g‖²‖γ‖²M²/a²): the dB of coefficient noise, over a tight frame's."""
        return measures.noise_gain(self.g, self.gamma, self.a, self.M)

    @cached_property
    def erased_band(self) -> float:
        """The dB of white noise left inside an erased band; see `measures.erased_band`."""
        return measures.erased_band(self.g, self.gamma, self.a, self.M)

    def analyse(self, x: ArrayLike) -> Complexes:
        """(..., n) → (..., M//2 + 1, frames): every frame that meets x, from `first_frame` on."""
        signal = as_channels("x", x, axes=1, growth=self._analysis.growth)
        warn_if_time_is_first("x", signal, stacklevel=3)
        *shape, length = signal.shape
        frames, bins = frames_meeting(self.g, self.a, length), self.M // 2 + 1
        check_size(math.prod(shape), len(frames), bins, self._analysis.width)
        rows = Samples(signal.reshape(math.prod(shape), length), 0)
        spectra = self._analysis.analyse(rows, frames, bins)
        return spectra.reshape(*shape, len(frames), bins).swapaxes(-1, -2)

    def synthesise(self, c: ArrayLike, length: int) -> Floats:
        """(..., M//2 + 1, frames) → (..., length). Frames past the last column count as zero."""
        spectra = as_frames("c", c, self.M, self._synthesis.growth)
        *shape, bins, count = spectra.shape
        channels = math.prod(shape)
        length = whole_number("length", scalar(length), 0, MAX_VALUES // max(channels, 1))
        check_size(channels, count, bins, self._synthesis.width)
        by_frame = spectra.swapaxes(-1, -2).reshape(channels, count, bins)
        signal = self._synthesis.signal(by_frame, self.first_frame, length, real=True)
        return signal.reshape(*shape, length)

    def analyser(self) -> Analyser:
        """A new `Analyser`, which gives the columns of `analyse` as blocks complete them."""
        return Analyser(self._analysis, self.first_frame)

    def synthesiser(self) -> Synthesiser:
        """A new `Synthesiser`, which gives the samples of `synthesise` as frames complete them."""
        return Synthesiser(self._synthesis, self.first_frame)

    def stream(self, edit: Edit | None = None) -> Stream:
        """A new `Stream`, which analyses, edits and synthesises block by block.

        `edit` maps each batch of new frames, (..., M//2 + 1, frames), to one of the same shape.
        """
        if edit is not None and not callable(edit):
            raise GaborError(
                f"edit is a {type(edit).__name__}, which cannot be called. Pass a function of "
                "the coefficients, such as lambda c: c * gains[:, None]."
            )
        return Stream(self._analysis, self._synthesis, self.first_frame, edit)

    def to_scipy(self, fs: Real) -> "ShortTimeFFT":
        """The same pair as SciPy's `ShortTimeFFT` at the sample rate fs.

        SciPy centres the windows on each slice, and counts the phase from that centre.

        >>> import numpy as np
        >>> stft = FilterBank([1, 2, 2, 1], [0.25, 0.125], a=2, M=4).to_scipy(8000)
        >>> stft.istft(stft.stft(np.arange(5.0)), k1=5).tolist()
        [0.0, 1.0, 2.0, 3.0, 4.0]
        """
        # Importing scipy.signal takes longer than importing all of this library.
        from scipy.signal import ShortTimeFFT

        rate = float(positive_fraction("fs", scalar(fs)))
        given, nonzero = (self.g, self.gamma), (self._analysis, self._synthesis)
        for one, other in (given, nonzero):
            first, last = min(one.first, other.first), max(one.last, other.last)
            if last - first < self.M:
                g, gamma = (window.between(first, last).values for window in given)
                return ShortTimeFFT(g, self.a, rate, mfft=self.M, dual_win=self.M * gamma)
        raise GaborError(
            f"The non-zero samples of g and gamma span {last - first + 1} indices, "
            f"but SciPy's ShortTimeFFT takes no window longer than its FFT, M = {self.M}. "
            "Use analyse, synthesise or stream, or a pair that fits in one interval of M."
        )
