"""The Gabor transform on ℓ²(ℤ), for finite signals of any length. Nothing wraps round."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from numerics.bank.inputs import SamplesLike, as_samples, hop_and_channels, index
from numerics.bank.polyphase import Polyphase, check_size, frames_meeting
from numerics.checks import Array, Complexes, finite_array, whole_number
from numerics.errors import GaborError
from numerics.limits import MAX_K, MAX_VALUES
from numerics.sampling import Samples


class Coefficients(NamedTuple):
    """c[m, n] for the frames n = first, first + 1, ...; all other frames are zero."""

    values: Complexes
    first: int
    #: Whether the signal and window were real, so that a real dual gives a real signal back.
    real: bool


def dgt_finite(f: ArrayLike, g: SamplesLike, a: int, M: int) -> Coefficients:
    """c[m, n] = Σ_l f[l] conj(g[l − na]) e^(−2πi ml/M) for every frame n that meets f.

    Parameters
    ----------
    f : shape (length,), real or complex. It starts at l = 0.
    g : `Samples`, or a plain array that starts at index 0. It may be longer than M.
    a, M : the hop, and the number of channels.

    Returns
    -------
    `Coefficients` whose values have shape (M, frames).

    Examples
    --------
    >>> c = dgt_finite([1, 2, 3], Samples(np.ones(2), -1), a=2, M=2)
    >>> c.first, c.values.real.tolist()
    (0, [[1.0, 5.0], [1.0, 1.0]])
    """
    signal, window = finite_array("f", f, ndim=1), as_samples("g", g, real=False)
    a, M = hop_and_channels(a, M)
    frames = frames_meeting(window, a, len(signal))
    check_size(1, len(frames), M, len(window.values))
    core = Polyphase(Samples(window.values.conj(), window.first), a, M)
    spectra = core.analyse(Samples(signal[None], 0), frames, M)[0]
    return Coefficients(spectra.T, frames[0], np.isrealobj(signal) and np.isrealobj(window.values))


def idgt_finite(c: Coefficients, gamma: SamplesLike, a: int, length: int) -> Array:
    """f[l] = Σ_{m,n} c[m, n] gamma[l − na] e^(2πi ml/M) for l = 0..length−1.

    Parameters
    ----------
    c : `Coefficients`, with values of shape (M, frames).
    gamma : `Samples`, or a plain array that starts at index 0.
    a, length : the hop, and the number of samples wanted.

    Returns
    -------
    Shape (length,). It is real if `c.real` holds and gamma is real.

    Examples
    --------
    >>> idgt_finite(dgt_finite([1, 2, 3], [1, 1], 2, 2), [0.5, 0.5], 2, 3).tolist()
    [1.0, 2.0, 3.0]
    """
    if not hasattr(c, "first"):
        raise GaborError(
            "c has no first frame. Pass the result of dgt_finite, or c._replace(values=...) of it."
        )
    coefficients = finite_array("c", c.values, ndim=2)
    dual = as_samples("gamma", gamma, real=False)
    a, length = whole_number("a", a, 1, MAX_K), whole_number("length", length, 0, MAX_VALUES)
    M, count = coefficients.shape
    check_size(1, count, M, len(dual.values))
    first = index("c.first", c.first)
    return Polyphase(dual, a, M).signal(coefficients.T[None], first, length, real=c.real)[0]
