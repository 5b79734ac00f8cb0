"""From functions on ℝ to sequences in ℓ²(ℤ) and vectors in ℂ^K."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from numerics.checks import Array, Floats, Real, positive_fraction, show
from numerics.errors import GaborError, LimitError
from numerics.lattice import Grid
from numerics.limits import MAX_VALUES


class Samples(NamedTuple):
    """A sequence on ℤ that is `values` from index `first` on, and zero elsewhere."""

    values: Array
    first: int

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        """Let NumPy take the values, without the index of the first."""
        return np.array(self.values, dtype, copy=copy)

    @property
    def last(self) -> int:
        return self.first + int(self.values.shape[-1]) - 1

    def periodised(self, K: int) -> Array:
        """The sum of all shifts by K, with index 0 first."""
        return periodise(self.values, self.first, K)

    def between(self, first: int, last: int) -> "Samples":
        """The sequence at first..last, cut or padded with zeros as needed."""
        values = np.zeros((*self.values.shape[:-1], last + 1 - first), self.values.dtype)
        shared = self.values[..., max(first - self.first, 0) : max(last + 1 - self.first, 0)]
        values[..., max(self.first - first, 0) :][..., : shared.shape[-1]] = shared
        return Samples(values, first)


class Function(ABC):
    """A real function on ℝ that can be sampled: a window or a dual window."""

    @abstractmethod
    def __call__(self, x: ArrayLike) -> Floats:
        """The values at x, in the shape of x."""

    @property
    @abstractmethod
    def support(self) -> tuple[float, float]:
        """The interval outside which the function is zero; its ends may be infinite."""

    @property
    def extent(self) -> tuple[float, float]:
        """A finite interval outside which the function is zero or below rounding."""
        return self.support

    def checked_values(self, x: Floats) -> Floats:
        """The values at x as a new array, or a refusal if a subclass gives anything else."""
        values = np.asarray(self(x))
        if values.shape != x.shape:
            fault = f"gives shape {values.shape} for an x of shape {x.shape}"
        elif values.dtype.kind not in "biuf":
            fault = f"gives values of type {values.dtype}"
        elif not np.isfinite(values).all():
            fault = f"is NaN or infinite at x = {x[~np.isfinite(values)][0]:.10g}"
        else:
            return values.astype(float)
        raise GaborError(
            f"{type(self).__name__} {fault}. Let its __call__ return one finite real number for "
            "each entry of x."
        )

    def sampled(self, step: Fraction) -> Samples:
        """See `sample`."""
        first, last = self.sample_range(step)
        # Dividing last makes a sample that lies on a knot hit it exactly.
        x = np.arange(first, last + 1) * float(step.numerator) / step.denominator
        return Samples(math.sqrt(step) * self.checked_values(x), first)

    def discretized(self, grid: Grid) -> Floats:
        """See `discretize`."""
        return self.sampled(grid.step).periodised(grid.K)

    def finite_extent(self) -> tuple[float, float]:
        """`extent`, or a refusal if a subclass with endless tails does not give one."""
        start, end = map(float, self.extent)
        if not math.isfinite(end - start):
            raise GaborError(
                f"{type(self).__name__} has an endless support and no finite `extent`. Define "
                "`extent` as the interval outside which it is below rounding, such as (-6, 6)."
            )
        return start, end

    def sample_range(self, step: Fraction) -> tuple[int, int]:
        """First and last index of the samples that cover the extent."""
        start, end = self.finite_extent()
        first, last = math.floor(Fraction(start) / step), math.ceil(Fraction(end) / step)
        if last - first >= MAX_VALUES:
            raise LimitError(
                f"step = {show(step)} gives {last - first + 1} samples, past the limit of "
                f"{MAX_VALUES}. Use step = {1.1 * (end - start) / MAX_VALUES:.2g} or more."
            )
        return first, last


def sample(f: Function, step: Real) -> Samples:
    """S f = √step · (f(k · step))_k, as `values, first`.

    Endless tails are cut where they fall below rounding.

    Parameters
    ----------
    f : Function
        A window or a γ_L.
    step : positive number

    Examples
    --------
    >>> from numerics import ExponentialBSpline
    >>> values, first = sample(ExponentialBSpline([0, 0]), 1 / 4)
    >>> values[:5].round(12).tolist(), first
    ([0.0, 0.125, 0.25, 0.375, 0.5], 0)
    """
    return _checked(f).sampled(positive_fraction("step", step))


def discretize(f: Function, grid: Grid) -> Floats:
    """P_K S f: the samples of f summed over all shifts by K, with time 0 at index 0.

    Parameters
    ----------
    f : Function
        A window or a γ_L.
    grid : Grid
        The result has shape (grid.K,).

    Examples
    --------
    >>> from numerics import ExponentialBSpline
    >>> discretize(ExponentialBSpline([0, 0, 0]), Grid(1, a=1, M=2, K=4)).round(12).tolist()
    [0.0, 0.5, 0.5, 0.0]
    """
    return _checked(f).discretized(grid)


def periodise(values: Array, first: int, K: int) -> Array:
    """Fold the last axis, which starts at index `first`, onto 0..K−1."""
    folded = np.zeros((*values.shape[:-1], K), values.dtype)
    offset = first % K
    for start in range(-offset, values.shape[-1], K):
        piece = values[..., max(start, 0) : start + K]
        folded[..., max(-start, 0) : max(-start, 0) + piece.shape[-1]] += piece
    return folded


def not_a_function(name: str, value: object) -> GaborError:
    """The refusal of an array, a bare function or a class where a window belongs."""
    subclass = "subclass numerics.Window with `__call__` and `support`"
    if isinstance(value, type):
        return GaborError(
            f"{name} is the class {value.__name__}. Pass an instance, as in {value.__name__}(...)."
        )
    if callable(value):
        return GaborError(
            f"{name} is a {type(value).__name__}, not a Window. To make it one, {subclass}: "
            "a bare function does not tell where it is zero."
        )
    return GaborError(
        f"{name} is of type {type(value).__name__}, but must be a Window, a function on ℝ. Pass "
        f"one such as Classic('hann', 2), or {subclass} (np.interp joins samples up). "
        "An array of samples goes as it is to canonical_dual, frame_bounds, dgt and fir_dual."
    )


def _checked(f: Function) -> Function:
    if not isinstance(f, Function):
        raise not_a_function("f", f)
    return f
