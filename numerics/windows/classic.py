"""The windows of the signal-processing textbooks."""

import numbers
import reprlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel, i0e

from numerics.checks import Complexes, Floats, Real, finite_array
from numerics.errors import GaborError
from numerics.frame_set.theorems import compact_verdict
from numerics.lattice import Lattice
from numerics.windows.base import Verdict, Window, check_size
from numerics.windows.envelope import distances

#: g as a polynomial in c = cos(πx/length): {power: coefficient}. No term is negative.
_POWERS = {
    "hann": {2: 1.0},
    "hamming": {0: 0.08, 2: 0.92},
    "blackman": {2: 0.36, 4: 0.64},
    "sine": {1: 1.0},
}
NAMES = (*_POWERS, "kaiser")
# Beyond this the ends of a Kaiser window are far below rounding, and it is a Gaussian.
MAX_SHAPE = 100


@dataclass(frozen=True, init=False)
class Classic(Window):
    """A textbook window on [−length/2, length/2], both ends included, with peak 1.

    With t = x/length:

        hann      cos²(πt)
        hamming   0.54 + 0.46 cos(2πt)
        blackman  0.42 + 0.5 cos(2πt) + 0.08 cos(4πt)
        sine      cos(πt)
        kaiser    I₀(shape · √(1 − 4t²)) / I₀(shape)

    Parameters
    ----------
    name : one of the five above
    length : positive number
        In units of x. A window as long as the FFT has length 1/β.
    shape : number from 0 to 100
        The Kaiser window's β. No other window takes it.

    Examples
    --------
    >>> Classic("hamming", 2)([-1, 0, 0.5, 1.5]).round(2).tolist()
    [0.08, 1.0, 0.54, 0.0]
    """

    name: str
    length: float
    shape: float | None

    def __init__(self, name: str, length: Real, shape: Real | None = None) -> None:
        if not isinstance(name, str) or name not in NAMES:
            raise GaborError(
                f"name = {reprlib.repr(name)} is not a classic window. "
                f"Use one of {', '.join(map(repr, NAMES))}."
            )
        if name != "kaiser" and shape is not None:
            raise GaborError(f"The {name} window has no shape. Leave it out, or use 'kaiser'.")
        if name == "kaiser" and not (isinstance(shape, numbers.Real) and 0 <= shape <= MAX_SHAPE):
            raise GaborError(
                f"The Kaiser window needs a shape from 0 to {MAX_SHAPE}, not {shape}. Use 8, say."
            )
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "length", check_size("length", length))
        object.__setattr__(self, "shape", None if shape is None else float(shape))

    @cached_property
    def weights(self) -> tuple[float, ...]:
        return (self.length,) if self.shape is None else (self.length, self.shape)

    @property
    def support(self) -> tuple[float, float]:
        return -self.length / 2, self.length / 2

    def __call__(self, x: ArrayLike) -> Floats:
        size, half = np.abs(finite_array("x", x, ndim=None, real=True)), self.length / 2
        # Measured from the nearer end, so that the small values there keep their digits.
        depth = np.maximum(half - size, 0) / half
        if self.shape is None:
            cosine = np.sin(np.pi / 2 * depth)
            values = sum(share * cosine**power for power, share in _POWERS[self.name].items())
        else:
            argument = self.shape * np.sqrt(depth * (2 - depth))
            values = i0e(argument) / i0e(self.shape) * np.exp(argument - self.shape)
        return np.where(size <= half, values, 0.0)

    def fourier(self, omega: ArrayLike) -> Complexes:
        cycles = self.length * finite_array("omega", omega, ndim=None, real=True)
        if self.shape is None:
            terms = _POWERS[self.name].items()
            mean = sum(share * _cosine_power(power, cycles) for power, share in terms)
        else:
            # sinh(r)/r for r² = shape² − (π · cycles)², which is sin|r|/|r| past the main lobe.
            gap = self.shape - np.pi * np.abs(cycles)
            root = np.sqrt(np.abs(gap)) * np.sqrt(self.shape + np.pi * np.abs(cycles))
            inner = np.minimum(root, self.shape)
            mean = np.where(gap > 0, np.exp(inner) * exprel(-2 * inner), np.sinc(root / np.pi))
            mean = mean * np.exp(-self.shape) / i0e(self.shape)
        return np.asarray(self.length * mean, complex)

    def derivative_bounds(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        half = self.length / 2
        near, far = distances(start, end)
        if self.shape is None:
            # The first two derivatives of cos^n are at most n in size.
            size = (near <= half) * sum(n * share for n, share in _POWERS[self.name].items())
            return size * np.pi / self.length, size * (np.pi / self.length) ** 2
        # g = F(1 − u²) for u = x/half. F, F′ and F″ rise, with F′ ≤ rate · F and F″ ≤ rate² · F.
        root = np.sqrt(np.maximum(1 - (near / half) ** 2, 0))
        rate = self.shape**2 / np.maximum(4, 2 * self.shape * root)
        u, size = np.minimum(far / half, 1), 2 * rate * self(near)
        return size * u / half, size * np.maximum(2 * rate * u * u, 1) / half**2

    def family_verdict(self, lattice: Lattice) -> Verdict:
        # The spectrum of cos^n has its first zero at n/2 + 1, and so has a mix with lower powers.
        first_zero = 1 + max(_POWERS[self.name]) / 2 if self.shape is None else None
        return compact_verdict(
            self.length,
            lattice,
            continuous=self.shape is None and 0 not in _POWERS[self.name],
            positive=True,
            first_zero=1 if self.shape == 0 else first_zero,
        )


def _cosine_power(power: int, cycles: Floats) -> Floats:
    """∫ cos(πt)^power e^(−2πit · cycles) dt over [−1/2, 1/2]."""
    if power == 0:
        return np.sinc(cycles)
    return (_cosine_power(power - 1, cycles - 0.5) + _cosine_power(power - 1, cycles + 0.5)) / 2
