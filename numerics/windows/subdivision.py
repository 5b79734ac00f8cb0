"""Exponential B-splines by subdivision, in which nothing is ever subtracted."""

import math
from functools import cached_property, reduce

import numpy as np

from numerics.checks import Floats

_RADIX = 32
# With rates below 2^-27, a spline differs from its polynomial limit by less than rounding.
_POLYNOMIAL_BITS = 27
_CHUNK = 4096


class UnitSpline:
    """The EB-spline with the given rates λ, scaled to integral 1 so that it cannot overflow.

    One level of subdivision is f_Λ(x) = R Σ_k c_k f_{Λ/R}(Rx − k), where c is the convolution of
    the sequences exp(λj/R), j = 0..R−1, each scaled to sum 1. With R = 32, that is one N×N matrix
    for each base-32 digit of x. Once every rate is below 2^-27, what remains is a polynomial
    B-spline times one exponential, up to rounding.
    """

    def __init__(self, rates: Floats) -> None:
        self.rates = rates
        self.order = len(rates)
        bits = _POLYNOMIAL_BITS + math.log2(max(np.abs(rates).max(), 2.0**-_POLYNOMIAL_BITS))
        self._levels = math.ceil(bits / math.log2(_RADIX))

    @cached_property
    def _matrices(self) -> Floats:
        """Shape (levels, R, N, N): from the fine pieces to the coarse ones, for each digit."""
        N = self.order
        scales = float(_RADIX) ** -np.arange(1, self._levels + 1)
        rates = self.rates[:, None]
        exponents = rates * (np.arange(_RADIX) - (rates > 0) * (_RADIX - 1))
        factors = np.exp(scales[:, None, None] * exponents)
        factors /= factors.sum(axis=-1, keepdims=True)
        masks = np.zeros((self._levels, N * _RADIX + N - 1))
        for mask, level in zip(masks, factors, strict=True):
            mask[N - 1 : N * _RADIX] = reduce(np.convolve, level)
        digit, coarse, fine = np.ogrid[:_RADIX, :N, :N]
        return _RADIX * masks[:, _RADIX * coarse + digit - fine + N - 1]

    def pieces(self, t: Floats) -> Floats:
        """f(t + k) for k = 0..N−1, shape (len(t), N). At t = 1 it is the limit from the left."""
        if len(t) > _CHUNK:
            return np.concatenate(
                [self.pieces(t[i : i + _CHUNK]) for i in range(0, len(t), _CHUNK)]
            )
        finest = float(_RADIX) ** self._levels
        cell = np.minimum(np.floor(t * finest), finest - 1)
        values = self._finest_pieces(t * finest - cell, self.rates.sum() / self.order / finest)
        # Whole numbers as floats divide exactly by powers of two, and faster than with // and %.
        leading = np.floor(cell / float(_RADIX) ** np.arange(self._levels + 1)[:, None])
        digits = leading[:-1] - _RADIX * leading[1:]
        for matrices, digit in zip(self._matrices[::-1], digits.astype(np.intp), strict=True):
            values = np.einsum("pkj,pj->pk", matrices.take(digit, axis=0), values)
        return values

    def __call__(self, x: Floats) -> Floats:
        """f(x), continuous from the right."""
        inside = (x >= 0) & (x < self.order)
        piece, t = np.divmod(x[inside], 1.0)
        values = np.zeros(x.shape)
        values[inside] = self.pieces(t)[np.arange(len(t)), piece.astype(np.intp)]
        return values

    def _finest_pieces(self, t: Floats, mean_rate: float) -> Floats:
        """The polynomial B-spline by Cox–de Boor, tilted by the mean rate."""
        N = self.order
        x = t + np.arange(N)[:, None]
        values = np.zeros((N + 1, len(t)))
        values[1] = 1
        for order in range(2, N + 1):
            values[1:] = (x * values[1:] + (order - x) * values[:-1]) / (order - 1)
        return (values[1:] * np.exp(mean_rate * (x - N / 2))).T
