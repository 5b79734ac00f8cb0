"""Turn windows, signals and coefficients into arrays that are safe to transform, or refuse them."""

import math
import reprlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import Array, finite_array, refuse_samples, whole_number
from numerics.errors import GaborError, LimitError
from numerics.limits import MAX_K, MAX_VALUES
from numerics.sampling import Function, Samples

#: A plain array or list starts at index 0.
SamplesLike: TypeAlias = Samples | ArrayLike

#: Indices and their sums stay exact, in int64 and as floats.
MAX_INDEX = 2**50


def scalar(value: Any) -> Any:
    """A number as itself, even where `np.load` has wrapped it in an array without axes."""
    return value.item() if isinstance(value, np.ndarray) and value.ndim == 0 else value


def index(name: str, value: int) -> int:
    """`value` as a position on ℤ."""
    return whole_number(name, scalar(value), -MAX_INDEX, MAX_INDEX)


def hop_and_channels(a: int, M: int) -> tuple[int, int]:
    return whole_number("a", scalar(a), 1, MAX_K), whole_number("M", scalar(M), 1, MAX_K)


def as_samples(name: str, window: SamplesLike, *, real: bool = True) -> Samples:
    """A window with finite values, in a read-only array of its own."""
    if isinstance(window, Function):
        raise GaborError(f"{name} is a function on ℝ. Pass its samples: sample({name}, step).")
    values, first = window if isinstance(window, Samples) else (window, 0)
    _refuse_masked(name, values)
    own = finite_array(name, values, ndim=1, real=real).copy()
    own.flags.writeable = False
    return Samples(own, index(f"{name}.first", first))


def nonzero_part(name: str, window: Samples) -> Samples:
    """The window from its first non-zero sample to its last."""
    where = np.flatnonzero(window.values)
    if not len(where):
        raise GaborError(f"{name} is zero everywhere. Pass a window with a non-zero sample.")
    return Samples(window.values[where[0] : where[-1] + 1], window.first + int(where[0]))


def as_channels(name: str, values: ArrayLike, *, axes: int, growth: float) -> Array:
    """Real signals (one axis) or complex coefficients (two), after any leading axes.

    Every entry must stay finite when the transform multiplies it by `growth`.
    """
    _refuse_masked(name, values)
    refuse_samples(name, values)
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufcO":
            raise TypeError
        if array.dtype.kind == "c" and axes == 1:
            raise GaborError(
                f"{name} is complex, but a FilterBank takes real signals. Pass its real and "
                "imaginary parts as two channels, or use dgt_finite."
            )
        if array.size > MAX_VALUES:
            raise LimitError(
                f"{name} has {array.size} values, past the limit. Use {MAX_VALUES} or fewer at a "
                "time; a stream takes a signal of any length in blocks."
            )
        array = array.astype(float if axes == 1 else complex, copy=False)
    except GaborError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise GaborError(
            f"{name} = {reprlib.repr(values)} is not an array of {'real ' * (axes == 1)}numbers. "
            "Pass one whose channels all have the same length."
        ) from None
    if array.ndim < axes:
        wanted = "(..., samples)" if axes == 1 else "(..., M//2 + 1, frames)"
        raise GaborError(f"{name} has shape {array.shape}. Pass an array of shape {wanted}.")
    # One fast pass clears nearly every input: NaN and infinity spoil the sum of squares.
    flat, largest = array.ravel("K"), 1e307 / growth
    if not math.sqrt(np.vdot(flat, flat).real) < largest:
        _refuse_non_finite_or_huge(name, array, largest)
    return array


def as_frames(name: str, values: ArrayLike, M: int, growth: float) -> Array:
    """Coefficients of shape (..., M//2 + 1, frames)."""
    c = as_channels(name, values, axes=2, growth=growth)
    if c.shape[-2] != M // 2 + 1:
        raise GaborError(
            f"{name} has shape {c.shape}, but M = {M} gives {M // 2 + 1} rows. "
            f"Pass an array of shape (..., {M // 2 + 1}, frames), as analyse returns."
        )
    return c


def _refuse_masked(name: str, values: ArrayLike) -> None:
    if type(values) is np.ndarray:
        return
    rows = values if isinstance(values, list | tuple) else [values]
    if any(isinstance(row, np.ma.MaskedArray) and np.ma.is_masked(row) for row in rows):
        raise GaborError(
            f"{name} has masked entries, whose values are unknown. Fill them first, "
            "with .filled(0) say."
        )


def _refuse_non_finite_or_huge(name: str, array: Array, largest: float) -> None:
    finite = np.isfinite(array)
    if not finite.all():
        where = tuple(int(i) for i in np.unravel_index(finite.argmin(), array.shape))
        raise GaborError(
            f"{name} holds {'NaN' if np.isnan(array[where]) else 'infinity'} at {list(where)}. "
            "Replace such entries, with 0 say."
        )
    peak = max(np.abs(array.real).max(initial=0), np.abs(array.imag).max(initial=0))
    if peak > largest:
        raise GaborError(
            f"{name} reaches {peak:.1e}, so the transform could overflow. "
            f"Scale it to below {largest:.0e}."
        )
