"""The base class of the Gaussian and the hyperbolic secant."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from numpy.typing import ArrayLike

from numerics.checks import Complexes, Floats, Real, finite_array
from numerics.errors import NoDualError
from numerics.lattice import Lattice
from numerics.windows.base import Section, Window, check_size


@dataclass(frozen=True, init=False)
class Bell(Window):
    """g(x) = h(x/w)/w for a totally positive h of infinite type that equals its own transform."""

    width: float

    #: The t past which h(t) is below 1e-18.
    reach: ClassVar[float]
    #: Why no dual has compact support.
    obstacle: ClassVar[str]

    def __init__(self, width: Real) -> None:
        object.__setattr__(self, "width", check_size("width", width))

    @staticmethod
    @abstractmethod
    def profile(t: Floats) -> Floats:
        """h(t) for t ≥ 0."""

    @cached_property
    def weights(self) -> tuple[float, ...]:
        return (self.width,)

    @property
    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    @property
    def extent(self) -> tuple[float, float]:
        return -self.reach * self.width, self.reach * self.width

    def __call__(self, x: ArrayLike) -> Floats:
        return self._scaled("x", x, self.width) / self.width

    def fourier(self, omega: ArrayLike) -> Complexes:
        return self._scaled("omega", omega, 1 / self.width).astype(complex)

    def section(self, lattice: Lattice, L: int, rule: str) -> Section:
        raise NoDualError(
            f"{self.obstacle} So there is no γ_L. Cut γ° and accept an error, or use a totally "
            "positive window of finite type."
        )

    def _scaled(self, name: str, points: ArrayLike, unit: float) -> Floats:
        """h(|points|/unit). Beyond the clip h has underflowed, and t could overflow."""
        size = abs(finite_array(name, points, ndim=None, real=True))
        return self.profile(size.clip(max=1000 * unit) / unit)
