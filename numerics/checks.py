"""Turn arguments into exact or finite numbers, or refuse them."""

import math
import numbers
import reprlib
from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numerics.errors import GaborError, LimitError
from numerics.limits import MAX_K, MAX_VALUES

Real: TypeAlias = int | float | Fraction
Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Integers: TypeAlias = NDArray[np.int64]
#: float64 or complex128, following the input.
Array: TypeAlias = NDArray[Any]

EPS = float(np.finfo(float).eps)
#: A computed float is taken to be off by up to this many eps.
ROUNDINGS = 4
_SMALLEST, _LARGEST = Fraction(1, 10**15), 10**15


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the smallest denominator in [low, high], by continued fractions."""
    a, b, c, d = low.numerator, low.denominator, high.numerator, high.denominator
    p_old, q_old, p, q = 0, 1, 1, 0
    while True:
        whole = -(-a // b)
        if whole * d <= c:
            return Fraction(whole * p + p_old, whole * q + q_old)
        whole -= 1
        p_old, q_old, p, q = p, q, whole * p + p_old, whole * q + q_old
        a, b, c, d = d, c - whole * d, b, a - whole * b


def simplest_fraction(value: float) -> Fraction:
    """The simplest fraction that rounds to `value`: 2/3 for 0.6666666666666666."""
    exact = Fraction(value)
    if exact.denominator == 1:
        return exact
    below, above = (Fraction(math.nextafter(value, end)) for end in (-math.inf, math.inf))
    return simplest_between((exact + below) / 2, (exact + above) / 2)


def rounding_of(value: Real) -> float:
    """The eps of the value's type: 0 for an integer or a fraction."""
    if isinstance(value, numbers.Rational):
        return 0
    return max(float(np.finfo(value).eps), EPS) if isinstance(value, np.floating) else EPS


def is_simple(value: Fraction, eps: float = EPS) -> bool:
    """Whether p/q is so short that a float would seldom come within rounding of it by chance."""
    return bool(value.numerator * value.denominator <= eps ** (-2 / 3))


def simple_near(value: Fraction, eps: float) -> Fraction | None:
    """The simple fraction within a few roundings of a positive value, if there is one."""
    slack = value * Fraction(ROUNDINGS * eps)
    near = simplest_between(value - slack, value + slack)
    return near if is_simple(near, eps) else None


def positive_fraction(name: str, value: Real) -> Fraction:
    """`value` as an exact positive fraction. A float means `simple_near` it, if there is one."""
    if type(value) is Fraction:  # The common case, without the slow checks for abstract types.
        top, bottom = value.as_integer_ratio()
        if bottom <= _LARGEST * top and top <= _LARGEST * bottom:
            return value
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and 0 < value < math.inf:
        if isinstance(value, numbers.Rational):
            exact = Fraction(int(value.numerator), int(value.denominator))
        else:
            near = simple_near(Fraction(float(value)), rounding_of(value))
            exact = near or simplest_fraction(float(value))
        if _SMALLEST <= exact <= _LARGEST:
            return exact
    raise GaborError(
        f"{name} = {reprlib.repr(value)} is not a positive number between 1e-15 and 1e15. "
        f"Use a value such as {name} = 1/2."
    )


def whole_number(name: str, value: int, least: int, most: int, *, given: str = "") -> int:
    """`value` as an int in least..most; `given` says what that limit depends on."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or value != value or abs(value) == math.inf or value != int(value):
        raise GaborError(
            f"{name} = {reprlib.repr(value)} is not a whole number. Use one from {least} to {most}."
        )
    if value < least:
        raise GaborError(f"{name} = {value} is too small. Use {name} = {least} or more.")
    if value > most:
        limit = f"the limit for {given}" if given else "the limit"
        raise LimitError(f"{name} = {value} is past {limit}. Use {name} = {most} or less.")
    return int(value)


def largest_fitting(most: int, fits: Callable[[int], bool]) -> int:
    """The largest n in 0..most that fits, or −1, given that all below a fitting n fit too."""
    return most if fits(most) else bisect_left(range(most), True, key=lambda n: not fits(n)) - 1


def refuse_samples(name: str, values: object) -> None:
    """Refuse `Samples` where an array starts at index 0, since NumPy would drop their `first`."""
    if isinstance(values, tuple) and hasattr(values, "periodised"):
        raise GaborError(
            f"{name} is Samples, whose first index would be lost here. Pass {name}.values, or "
            f"{name}.periodised(K) for a vector on a period."
        )


def finite_array(
    name: str,
    values: ArrayLike,
    *,
    ndim: int | None,
    real: bool = False,
    most: int = MAX_VALUES,
    allow_inf: bool = False,
) -> Array:
    """`values` as float64, or as complex128 if they are complex and that is allowed."""
    refuse_samples(name, values)
    try:
        array = np.asarray(values)
        if array.dtype.kind in "SU":
            raise TypeError
        # A memory map or a broadcast view can be far larger than memory.
        if array.size <= most:
            array = array.astype(complex if array.dtype.kind == "c" else float, copy=False)
    except (TypeError, ValueError, OverflowError):
        way_out = "Pass one such as [1.0, 0.5]."
        if callable(values):
            way_out = "For a window on ℝ, pass its samples: discretize(window, grid)."
        raise GaborError(
            f"{name} = {reprlib.repr(values)} is not an array of numbers. {way_out}"
        ) from None
    if array.size > most:
        raise LimitError(f"{name} has {array.size} values, past the limit. Use {most} or fewer.")
    if real and array.dtype.kind == "c":
        raise GaborError(f"{name} is complex, but must be real here. Pass its real part.")
    if ndim is not None and (array.ndim != ndim or array.size == 0):
        raise GaborError(
            f"{name} has shape {array.shape}. Pass a non-empty array with {ndim} dimension(s)."
        )
    if not ((array > -np.inf).all() if allow_inf else _is_finite(array)):
        raise GaborError(f"{name} holds NaN or infinity. Replace those entries, with 0 say.")
    return array


def _is_finite(array: Array) -> bool:
    # NaN and infinity spoil the sum of squares, which is the faster pass over a long array.
    if array.size > 2**12 and array.flags.forc:
        flat = array.ravel("K")
        with np.errstate(all="ignore"):
            if np.isfinite(np.vdot(flat, flat)):
                return True
    return bool(np.isfinite(array).all())


def finite_vector(name: str, values: ArrayLike, *, real: bool = False) -> Array:
    """`values` as a signal or window in ℂ^K."""
    return finite_array(name, values, ndim=1, real=real, most=MAX_K)


def show(value: Fraction) -> str:
    """A fraction for a message: as it is if short, else as a decimal."""
    return str(value) if value.denominator < 10**4 else f"{float(value):.15g}"
