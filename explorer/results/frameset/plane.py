"""The plane of the Frame set map: its two choices of axes, and the part in view."""

import math
from dataclasses import dataclass
from fractions import Fraction

from explorer.results.scene import Span, Zoom
from explorer.state.settings import Settings
from numerics import Lattice

_HOME_ALPHA, _HOME_BETA, _HOME_DENSITY = 3.0, 4.5, 1.08
_LARGEST_STEP = 150
_NARROWEST = 1e-5
_NUDGE = math.pi * 1e-9


@dataclass(frozen=True)
class Plane:
    """β across and αβ up, or with `steps` α across and β up."""

    steps: bool
    x: Span
    y: Span

    @classmethod
    def of(cls, settings: Settings, zoom: Zoom | None = None) -> "Plane":
        """Without a zoom, a view that holds the current lattice and seldom changes."""
        steps = settings.axes == "steps"
        if zoom is not None:
            x, y = ((max(a, 0), min(max(b, a + _NARROWEST), _LARGEST_STEP)) for a, b in zoom)
            if x[0] < x[1] and y[0] < y[1]:
                return cls(steps, x, y)
        beta = _holding(_HOME_BETA, settings.beta)
        if steps:
            return cls(steps, _holding(_HOME_ALPHA, settings.alpha), beta)
        density = settings.alpha * settings.beta
        top = math.ceil(4.2 * density) / 4 if density > 1 else _HOME_DENSITY
        return cls(steps, beta, (0, top))

    @property
    def labels(self) -> tuple[str, str]:
        beta = "frequency step β"
        return ("time step α", beta) if self.steps else (beta, "αβ = 1/redundancy")

    @property
    def betas(self) -> Span:
        return self.y if self.steps else self.x

    @property
    def densities(self) -> Span:
        """The αβ up to 1 that are in view; empty if the low end is not below the high one."""
        low, high = (x * y for x, y in zip(self.x, self.y, strict=True)) if self.steps else self.y
        return low, min(high, 1)

    def place_of(self, lattice: Lattice) -> tuple[float, float]:
        x, y = (lattice.alpha, lattice.beta) if self.steps else (lattice.beta, lattice.density)
        return float(x), float(y)

    def lattice_near(self, x: float, y: float) -> Lattice:
        """A lattice next to this place that lies on no special curve."""
        # The larger step across keeps α small at the corner β = αβ = 0.
        first, second = beside(x + 100 * _NUDGE), beside(y)
        return Lattice(first, second) if self.steps else at(first, second)


def at(beta: Fraction, density: Fraction) -> Lattice:
    return Lattice(density / beta, beta)


def beside(value: float) -> Fraction:
    """A fraction with a huge denominator just above the value."""
    return Fraction(value + _NUDGE)


def _holding(home: float, value: Fraction) -> Span:
    return 0, home * 2 ** max(math.ceil(math.log2(value / home)), 0)
