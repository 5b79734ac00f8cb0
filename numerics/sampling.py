"""From functions on ℝ to sequences in ℓ²(ℤ) and vectors in ℂ^K."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import Array, Floats, Real, positive_fraction, show
from numerics.errors import GaborError, LimitError
from numerics.lattice import Grid
from numerics.limits import MAX_VALUES


class Samples(NamedTuple):
    """A sequence on ℤ that is `values` from index `first` on, and zero elsewhere."""

    values: Array
    first: int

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

    def sampled(self, step: Fraction) -> Samples:
        """See `sample`."""
        first, last = self.sample_range(step)
        # Dividing last makes a sample that lies on a knot hit it exactly.
        x = np.arange(first, last + 1) * float(step.numerator) / step.denominator
        return Samples(math.sqrt(step) * self(x), first)

    def discretized(self, grid: Grid) -> Floats:
        """See `discretize`."""
        return self.sampled(grid.step).periodised(grid.K)

    def sample_range(self, step: Fraction) -> tuple[int, int]:
        """First and last index of the samples that cover the extent."""
        start, end = self.extent
        first, last = math.floor(Fraction(start) / step), math.ceil(Fraction(end) / step)
        if last - first >= MAX_VALUES:
            raise LimitError(
                f"step = {show(step)} gives {last - first + 1} samples, past the limit of "
                f"{MAX_VALUES}. Use step = {1.1 * (end - start) / MAX_VALUES:.2g} or more."
            )
        return first, last


def sample(f: Function, step: Real) -> Samples:
    """S f = √step · (f(k · step))_k, as `values, first`.

    The tails of a totally positive window are cut where they fall below rounding.
    """
    return _checked(f).sampled(positive_fraction("step", step))


def discretize(f: Function, grid: Grid) -> Floats:
    """P_K S f: the samples of f summed over all shifts by K, with time 0 at index 0."""
    return _checked(f).discretized(grid)


def periodise(values: Array, first: int, K: int) -> Array:
    """Fold the last axis, which starts at index `first`, onto 0..K−1."""
    folded = np.zeros((*values.shape[:-1], K), values.dtype)
    offset = first % K
    for start in range(-offset, values.shape[-1], K):
        piece = values[..., max(start, 0) : start + K]
        folded[..., max(-start, 0) : max(-start, 0) + piece.shape[-1]] += piece
    return folded


def _checked(f: Function) -> Function:
    if not isinstance(f, Function):
        raise GaborError(
            f"f is a {type(f).__name__}, whose support is unknown. Pass a window or a γ_L, "
            "or subclass numerics.Function."
        )
    return f
