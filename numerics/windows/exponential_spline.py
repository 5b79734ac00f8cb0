"""Exponential B-splines."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from numerics.checks import Complexes, Floats, finite_array
from numerics.errors import GaborError, NoDualError
from numerics.frame_set.theorems import spline_verdict
from numerics.lattice import Lattice
from numerics.windows.base import (
    Section,
    SplineBasis,
    Verdict,
    Weights,
    Window,
    check_weights,
)
from numerics.windows.envelope import Envelope, derivative_table, log_concave_range, times
from numerics.windows.sections import spline_section
from numerics.windows.subdivision import UnitSpline

# The frame bounds grow like exp(2 Σ λ) over the positive λ, and must fit in a float.
_MAX_GROWTH = 300
_MAX_RATE = 1000
# The derivatives are bounded on this many cells of each unit, or more for a steep spline.
_CELLS = 32


@dataclass(frozen=True, init=False)
class ExponentialBSpline(Window):
    """The convolution of the N functions exp(λx) on [0, 1). All λ = 0 gives the B-spline.

    Parameters
    ----------
    lambdas : 1 to 16 numbers
        Their count N is the length of the support [0, N].

    Examples
    --------
    >>> ExponentialBSpline([0, 0])([0.5, 1.0]).tolist()
    [0.5, 1.0]
    """

    lambdas: tuple[float, ...]

    def __init__(self, lambdas: Weights) -> None:
        weights = check_weights("lambdas", lambdas)
        if min(weights) < -_MAX_RATE:
            raise GaborError(
                f"λ = {min(weights):g} is too steep to compute. Use λ = −{_MAX_RATE} or more."
            )
        growth = sum(max(weight, 0) for weight in weights)
        if growth > _MAX_GROWTH:
            raise GaborError(
                f"The positive λ add up to {growth:g}, which would overflow the frame bounds. "
                f"Keep their sum at {_MAX_GROWTH} or less."
            )
        object.__setattr__(self, "lambdas", weights)

    @cached_property
    def weights(self) -> tuple[float, ...]:
        return self.lambdas

    @cached_property
    def breaks(self) -> tuple[float, ...]:
        return tuple(map(float, range(len(self.lambdas) + 1)))

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, float(len(self.lambdas))

    @cached_property
    def _spline(self) -> UnitSpline:
        return UnitSpline(np.sort(self.lambdas))

    @cached_property
    def _mass(self) -> float:
        return float(np.prod(exprel(np.sort(self.lambdas))))

    def __call__(self, x: ArrayLike) -> Floats:
        values = self._spline(finite_array("x", x, ndim=None, real=True))
        values *= self._mass
        return values

    def fourier(self, omega: ArrayLike) -> Complexes:
        frequencies = finite_array("omega", omega, ndim=None, real=True)[..., None]
        z = self.lambdas - 2j * np.pi * frequencies
        # Whole turns are taken off first, so that the zeros at the integers stay exact.
        rise = np.expm1(self.lambdas - 2j * np.pi * (frequencies - np.rint(frequencies)))
        return np.prod(np.divide(rise, z, out=np.ones_like(z), where=abs(z) > 1e-100), axis=-1)

    def derivative_bounds(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        return self._envelope(start, end)

    @cached_property
    def _envelope(self) -> Envelope:
        """g′(x) = λg(x) + f(x) − e^λ f(x − 1), where the spline f lacks the weight λ."""
        N, rates = len(self.lambdas), sorted(self.lambdas, key=abs)
        cells = _CELLS + math.ceil(abs(rates[-1]))
        edges, ranges = np.arange(N * cells + 1) / cells, np.zeros((3, 2, N * cells))
        for dropped in range(min(N, 3)):
            part = ExponentialBSpline(rates[dropped:]) if dropped else self
            pieces = part._mass * part._spline.pieces(edges[: cells + 1]).T
            values = np.append(pieces[:, :-1], pieces[-1, -1])
            ranges[dropped, :, : len(values) - 1] = log_concave_range(edges[: len(values)], values)

        def derivative(dropped: int, own: Floats, shorter: Floats) -> Floats:
            rate = rates[min(dropped, N - 1)]
            return times(rate, own) + shorter + times(-math.exp(rate), np.roll(shorter, cells, 1))

        return Envelope(edges, derivative_table(list(ranges), derivative))

    def family_verdict(self, lattice: Lattice) -> Verdict:
        return spline_verdict(self.lambdas, lattice)

    def section(self, lattice: Lattice, L: int, rule: str) -> Section:
        N = len(self.lambdas)
        return spline_section(Fraction(0), Fraction(N), (N == 1, False), lattice, L)

    def for_line(self) -> Window:
        return self

    def spline_basis(self, lattice: Lattice) -> SplineBasis:
        N, beta = len(self.lambdas), lattice.beta
        if beta.denominator == 1 and beta > 1:
            raise NoDualError(
                f"There is no γ_L at the integer β = {beta}: the spline's shifts by 1/β are "
                "linearly dependent on every interval, so no dual has compact support. "
                "Use a β that is not a whole number, or β ≤ 1."
            )
        columns = np.arange(math.ceil(N * beta))

        def rows(gaps: Floats, from_end: bool) -> Floats:
            x = (gaps[:, None] + columns) * beta.denominator / beta.numerator
            if N == 1:
                # The far jump is hit only up to rounding, and the value there must be its own.
                x[np.abs(x - 1) < 1e-15] = 1
            return self(N - x if from_end else x) / float(beta)

        return SplineBasis(N * beta, 0, np.ones(1), 0, (N == 1, False), rows)
