"""The base class of windows, with defaults computed from the values and the support."""

import math
import reprlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from numerics.checks import Array, Complexes, Floats, Real, finite_array, positive_fraction
from numerics.errors import GaborError, LimitError, NoDualError
from numerics.frame_set.theorems import UNDECIDED, Verdict, compact_verdict, density_verdict
from numerics.frame_set.theorems import ZAK_ZERO as ZAK_ZERO
from numerics.lattice import Lattice
from numerics.limits import MAX_VALUES, MAX_WEIGHTS
from numerics.sampling import Function, not_a_function
from numerics.windows.envelope import DerivativeBounds, sampled_bounds
from numerics.windows.quadrature import fourier_integral
from numerics.windows.sections import FiniteWindow
from numerics.windows.sections import Section as Section
from numerics.windows.sections import SplineBasis as SplineBasis

Weights: TypeAlias = Sequence[Real] | Floats


class Window(Function):
    """A real window g. A subclass defines `__call__` and `support`, and the rest follows.

    `__call__` takes an array of any shape, and gives 0 outside the support. A window with endless
    tails also gives its `extent`, and has no γ_L unless it overrides `section` and `spline_basis`.
    Override any other member where a formula or a theorem is known.

    Examples
    --------
    >>> class Parabola(Window):
    ...     support = (-1, 1)
    ...     def __call__(self, x):
    ...         return np.maximum(1 - np.square(x), 0)
    >>> print(f"{Parabola().fourier(0).real:.12f}")
    1.333333333333
    """

    #: The values of `section` that `compact_dual` takes for this family.
    sections: ClassVar[tuple[str, ...]] = ("paper",)

    # Unlike a property, a cached one lets a subclass assign an attribute of the same name.
    @cached_property
    def weights(self) -> tuple[float, ...]:
        """The window's parameters, in the order given."""
        return ()

    @cached_property
    def breaks(self) -> tuple[float, ...]:
        """The x at which the window is known to have a corner or a jump, in rising order."""
        return tuple(float(end) for end in self.support if math.isfinite(end))

    def fourier(self, omega: ArrayLike) -> Complexes:
        """ĝ(ω) = ∫ g(x) e^(−2πixω) dx, in the shape of `omega`."""
        return fourier_integral(self, finite_array("omega", omega, ndim=None, real=True))

    def derivative_bounds(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """Upper bounds for |g′| and |g″| on each interval from `start` to `end`, in their shape.

        The `breaks` are left out, and g′ must be continuous everywhere else. Beyond its `extent`,
        |g| must fall steadily, and at least halve over each further length of the extent.
        By default the bounds are sampled, and so `enclose_bounds` guarantees nothing.
        """
        return self._sampled_derivative_bounds()(start, end)

    def checked_derivative_bounds(self) -> DerivativeBounds:
        """The stated bounds as arrays, with a refusal if they are no bounds; else sampled ones."""

        def stated(start: Floats, end: Floats) -> tuple[Floats, Floats]:
            given = self.derivative_bounds(start, end)
            with suppress(TypeError, ValueError):
                slope, curvature = (np.broadcast_to(each, start.shape) for each in given)
                if ((slope >= 0) & (curvature >= 0) & np.isfinite(slope + curvature)).all():
                    return slope, curvature
            raise GaborError(
                f"The derivative_bounds of {type(self).__name__} are not two finite sizes. "
                "Return a bound for |g′| and one for |g″|, as numbers or in the shape of `start`."
            )

        return stated if self.states_derivative_bounds else self._sampled_derivative_bounds()

    @property
    def states_derivative_bounds(self) -> bool:
        """Whether `derivative_bounds` was written for these values, and not for a parent's."""
        for kind in type(self).__mro__:
            if vars(kind).keys() & {"derivative_bounds", "__call__", "profile"}:
                return kind is not Window and "derivative_bounds" in vars(kind)
        return False

    def section(self, lattice: Lattice, L: int, rule: str) -> Section:
        """Where P_L(x) lies in the pre-Gramian. Raising L by one adds a column on each side."""
        return self._as_finite().trimmed(lattice).section(lattice, L)

    def spline_basis(self, lattice: Lattice) -> SplineBasis:
        """The banded form of the duality conditions."""
        return self._as_finite().trimmed(lattice).basis(lattice)

    def family_verdict(self, lattice: Lattice) -> Verdict:
        """What is proved for this family, given αβ ≤ 1."""
        if not _is_finite(self):
            return UNDECIDED
        shape = self._as_finite()
        return compact_verdict(shape.end - shape.start, lattice)

    def for_line(self) -> "Window":
        """The same function in L²(ℝ), with a one-sided limit at each jump.

        On ℝ the value at a jump does not count, but a sample that falls there does. Samples of
        the result, and of its duals, show what holds on ℝ. Most windows return themselves.
        """
        return _HalfOpen(self) if _is_finite(self) and all(self._as_finite().jumps) else self

    def zak_cell(self, x: Floats, angles: Floats, period: float) -> Array:
        """Σ_j g(x + j · period) e^(−ijθ) for x in [0, period), by x and angle θ."""
        first, last = self.sample_range(Fraction(period))
        terms = max(len(x), len(angles)) * (last - first)
        if terms > MAX_VALUES:
            raise LimitError(
                f"A period of {period:g} is too short for a window this wide. "
                f"Use {1.1 * period * terms / MAX_VALUES:.2g} or more."
            )
        shifts = np.arange(first, last + (last * period <= self.extent[1]))
        values = self.checked_values(x[:, None] + period * shifts)
        return values @ np.exp(-1j * np.outer(shifts, angles))

    def verdict(self, lattice: Lattice) -> Verdict:
        """Whether the window and lattice are proved to give a frame for L²(ℝ), or proved not to."""
        return density_verdict(lattice) if lattice.density > 1 else self.family_verdict(lattice)

    def _sampled_derivative_bounds(self) -> DerivativeBounds:
        start, end = self.finite_extent()
        breaks = np.unique(np.clip([start, *self.breaks, end], start, end))
        return sampled_bounds(self.checked_values, breaks)

    def _as_finite(self) -> FiniteWindow:
        if not _is_finite(self):
            raise NoDualError(
                f"There is no γ_L for {type(self).__name__}: its support is endless, so no finite "
                "section holds the duality conditions. Give it a finite support, or use "
                "canonical_samples."
            )
        return FiniteWindow(self)


@dataclass(frozen=True)
class _HalfOpen(Window):
    """A window that jumps at both ends, without its value at the right one."""

    whole: Window

    @property
    def support(self) -> tuple[float, float]:
        return self.whole.support

    @cached_property
    def weights(self) -> tuple[float, ...]:
        return self.whole.weights

    def __call__(self, x: ArrayLike) -> Floats:
        return np.where(np.less(x, float(self.support[1])), self.whole(x), 0.0)

    def fourier(self, omega: ArrayLike) -> Complexes:
        return self.whole.fourier(omega)

    @cached_property
    def breaks(self) -> tuple[float, ...]:
        return self.whole.breaks

    def derivative_bounds(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        return self.whole.derivative_bounds(start, end)

    @property
    def states_derivative_bounds(self) -> bool:
        return self.whole.states_derivative_bounds

    def family_verdict(self, lattice: Lattice) -> Verdict:
        return self.whole.family_verdict(lattice)


def _is_finite(window: Window) -> bool:
    return all(map(math.isfinite, window.support))


def check_window(window: Window) -> None:
    """Raise GaborError unless this is a Window with a valid support."""
    if not isinstance(window, Window):
        raise not_a_function("window", window)
    try:
        start, end = map(float, window.support)
    except (TypeError, ValueError):
        start = end = math.nan
    if not start < end:
        raise GaborError(
            f"The support of {type(window).__name__} is {reprlib.repr(window.support)}, which is "
            "not an interval. Make it an attribute or a property such as (-1.0, 1.0)."
        )


def check_size(name: str, value: Real) -> float:
    """A width or a length as a positive float."""
    return float(positive_fraction(name, value))


def check_weights(name: str, weights: Weights) -> tuple[float, ...]:
    """The weights as a tuple of finite floats."""
    array = finite_array(name, weights, ndim=1, real=True, most=MAX_WEIGHTS)  # type: ignore[arg-type]
    return tuple(array.tolist())
