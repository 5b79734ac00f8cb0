"""The discrete Gabor transform on ℂ^K and its inverse."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from numerics.checks import (
    Array,
    Complexes,
    Floats,
    Integers,
    finite_array,
    finite_vector,
    whole_number,
)
from numerics.errors import GaborError, LimitError
from numerics.frames.blocks import Blocks, adjoint, product
from numerics.limits import MAX_K, MAX_VALUES, MAX_WORK


def dgt(f: ArrayLike, g: ArrayLike, a: int, M: int) -> Complexes:
    """c[m, n] = Σ_l f[l] conj(g[l − na]) e^(−2πi ml/M), of shape (M, K/a) with K = len(g).

    A shorter f is padded with zeros.

    Parameters
    ----------
    f : array of shape (n,), with n ≤ K
    g : array of shape (K,)
    a, M : int
        The hop and the number of channels. Both divide K.

    Examples
    --------
    >>> dgt([1.0, 2, 3, 4], [1.0, 1, 0, 0], a=2, M=2).real.round(12).tolist()
    [[3.0, 7.0], [-1.0, -1.0]]
    """
    folded = _fold(finite_vector("f", f), finite_vector("g", g), a, M)
    return fft.fft(folded, overwrite_x=True).T


def dgt_real(f: ArrayLike, g: ArrayLike, a: int, M: int) -> Complexes:
    """Rows 0..M//2 of `dgt`, for real f and g; the other rows are their conjugates.

    Parameters
    ----------
    f : array of shape (n,), with n ≤ K
    g : array of shape (K,)
    a, M : int
        The hop and the number of channels. Both divide K.

    Returns
    -------
    complex array of shape (M//2 + 1, K/a)

    Examples
    --------
    >>> dgt_real(np.ones(24), np.hanning(24), a=4, M=8).shape
    (5, 6)
    """
    signal, window = (finite_vector(name, x, real=True) for name, x in (("f", f), ("g", g)))
    return fft.rfft(_fold(signal, window, a, M), overwrite_x=True).T


def idgt(c: ArrayLike, gamma: ArrayLike, a: int, length: int | None = None) -> Complexes:
    """f[l] = Σ_{m,n} c[m, n] gamma[l − na] e^(2πi ml/M), cut to `length` if that is given.

    Parameters
    ----------
    c : array of shape (M, K/a)
    gamma : array of shape (K,)
        The synthesis window. With a dual of g, the result is the signal that was analysed.
    a : int
    length : int, optional
        At most K, which is the default.

    Examples
    --------
    >>> idgt([[3, 7], [-1, -1]], [0.5, 0.5, 0, 0], a=2).real.round(12).tolist()
    [1.0, 2.0, 3.0, 4.0]
    """
    coefficients = finite_array("c", c, ndim=2)
    folded = fft.ifft(coefficients.T, norm="forward")
    return _unfold(folded, finite_vector("gamma", gamma), a, length)


def idgt_real(c: ArrayLike, gamma: ArrayLike, a: int, M: int, length: int | None = None) -> Floats:
    """`idgt` for a real window, from rows 0..M//2 of c: the inverse of `dgt_real`.

    Parameters
    ----------
    c : array of shape (M//2 + 1, K/a)
    gamma : array of shape (K,)
        The synthesis window. With a dual of g, the result is the signal that was analysed.
    a, M : int
        The hop and the number of channels. Both divide K.
    length : int, optional
        At most K, which is the default.

    Examples
    --------
    >>> idgt_real([[3, 7], [-1, -1]], [0.5, 0.5, 0, 0], a=2, M=2, length=3).round(12).tolist()
    [1.0, 2.0, 3.0]
    """
    coefficients = finite_array("c", c, ndim=2)
    M = whole_number("M", M, 1, MAX_K)
    if len(coefficients) != M // 2 + 1:
        raise GaborError(
            f"c has {len(coefficients)} rows, but M = {M} needs {M // 2 + 1}. "
            "Pass the M that dgt_real was given."
        )
    folded = fft.irfft(coefficients.T, M, norm="forward")
    return _unfold(folded, finite_vector("gamma", gamma, real=True), a, length)


def _fold(f: Array, g: Array, a: int, M: int) -> Array:
    """w[n, j] = Σ_k f[j + kM] conj(g[j + kM − na]), whose transform over j is c[:, n]."""
    layout = _layout(a, M, g, f)
    if len(f) > layout.K:
        block = layout.K // layout.d
        raise GaborError(
            f"f has {len(f)} samples, more than the window's K = {layout.K}. "
            f"Discretize the window with K = {-(-len(f) // block) * block}."
        )
    if len(f) < layout.K:
        f = np.pad(f, (0, layout.K - len(f)))
    runs = layout.backward(product(adjoint(layout.split(g)), layout.split(f)))
    folded = np.empty((layout.K // layout.a * layout.q, layout.c), runs.dtype)
    folded[_places(layout)] = runs
    return folded.reshape(-1, layout.M)


def _unfold(folded: Array, gamma: Array, a: int, length: int | None) -> Array:
    """The adjoint of `_fold`."""
    layout = _layout(a, folded.shape[1], gamma, folded)
    if len(folded) * layout.a != layout.K:
        raise GaborError(
            f"c has {len(folded)} columns, but K/a = {layout.K // layout.a} for this gamma. "
            f"Use a dual window of length K = {len(folded) * layout.a}."
        )
    if length is not None:
        length = whole_number("length", length, 0, layout.K)
    runs = folded.reshape(-1, layout.c)[_places(layout)]
    return layout.join(product(layout.split(gamma), layout.forward(runs)))[:length]


def _places(layout: Blocks) -> Integers:
    """The run of w that holds each entry (window column, signal column, t) of G*F."""
    q = layout.q
    window, signal, t = np.indices((q, q, layout.d), sparse=True)
    return (window - signal + q * t) % (q * layout.d) * q + (-signal * layout.p) % q


def _layout(a: int, M: int, *vectors: Array) -> Blocks:
    layout = Blocks.of(a, M, *vectors)
    count = layout.K // layout.a * layout.M
    if count > MAX_VALUES or count * layout.p > 4 * MAX_WORK:
        most = min(MAX_VALUES, 4 * MAX_WORK // layout.p) * layout.a // layout.M
        raise LimitError(
            f"K = {layout.K} with a = {a} and M = {M} gives {count} coefficients, past the limit. "
            f"Use K = {most} or less, or a larger hop a."
        )
    return layout
