"""The hop and M at which a design meets a sound."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from explorer.results.cache import stage
from explorer.results.system import check_density
from explorer.state.settings import Settings
from explorer.state.sound import channels_for
from numerics import Grid, Lattice, Window

# Links without a hop and M keep the grid that this much padding, in channel counts, gives them.
_GUARD = 4


@dataclass(frozen=True)
class Sampling:
    """A window that is sampled every α/a, for a hop of a samples and M channels. No period."""

    window: Window
    alpha: Fraction
    a: int
    M: int

    @property
    def step(self) -> Fraction:
        return self.alpha / self.a

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.alpha, self.a / (self.alpha * self.M))

    def milliseconds_per_unit(self, rate: int) -> Fraction:
        return 1000 / (self.step * rate)


def sampling_of(settings: Settings, rate: int, length: int) -> Sampling:
    """A hop and M that are given are used as they are. What is missing follows from αβ."""
    a, M = settings.hop, settings.M
    if not (a or M):
        check_density(settings.design)
        grid = _grid_of(settings, rate, length)
        a, M = grid.a, grid.M
    a = a or max(round(M * settings.alpha * settings.beta), 1)
    return Sampling(settings.window(), settings.alpha, a, M or channels_for(a, settings))


def frames_of(settings: Settings, rate: int, length: int) -> int:
    """Those over which the size of an edit is averaged: not all that the window's tails meet."""
    if settings.hop or settings.M:
        return -(-length // sampling_of(settings, rate, length).a)
    grid = _grid_of(settings, rate, length)
    return grid.K // grid.a


def as_pinned(settings: Settings) -> Settings:
    """For a pinned design, with the live one as `pin`: the same hop, and the M of its own αβ."""
    live = settings.pin or settings
    if settings.hop and live.alpha * live.beta != settings.alpha * settings.beta:
        return replace(settings, M=0)
    return settings


def _grid_of(settings: Settings, rate: int, length: int) -> Grid:
    return _fitted(Lattice(settings.alpha, settings.beta), settings.scale * rate / 1000, length)


@stage()
def _fitted(lattice: Lattice, per_unit: Fraction, length: int) -> Grid:
    guard = min(math.ceil(_GUARD * per_unit / lattice.beta), 2**17)
    return Grid.for_signal(lattice, per_unit, length + guard)
