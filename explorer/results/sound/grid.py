"""The hop and M with which a design runs over a sound."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from explorer.results.cache import stage
from explorer.results.system import check_density
from explorer.state.settings import Settings
from explorer.state.sound import channels_for, file_step, follows_scale
from numerics import Grid, Lattice, Window

# The padding of an excerpt, in multiples of M. Links without a hop and M depend on it.
_GUARD = 4


@dataclass(frozen=True)
class Sampling:
    """A window that is sampled every α/a, for a hop of a samples and M channels."""

    window: Window
    alpha: Fraction
    a: int
    M: int
    #: The number of samples of a window from a file, or 0. They are g as they are.
    given: int = 0

    @property
    def offset(self) -> Fraction:
        """The x of sample 0. An even number of given samples has none at x = 0."""
        return self.step / 2 if self.given and self.given % 2 == 0 else Fraction(0)

    @property
    def step(self) -> Fraction:
        return self.alpha / self.a

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.alpha, self.a / (self.alpha * self.M))


def sampling_of(settings: Settings, rate: int, length: int) -> Sampling:
    """A hop and M that are given are used as they are. What is missing follows from αβ."""
    a, M = settings.hop, settings.M
    if step := file_step(settings):
        a = a or max(round(M * settings.alpha * settings.beta if M else settings.alpha / step), 1)
        count = round(settings.weights[0] / step) - 1
        M = M or max(round(1 / (settings.beta * step)), 1)
        return Sampling(settings.window(), a * step, a, M, count)
    if not (a or M):
        check_density(settings.design)
        grid = _grid_of(settings, rate, length)
        a, M = grid.a, grid.M
    a = a or max(round(M * settings.alpha * settings.beta), 1)
    return Sampling(settings.window(), settings.alpha, a, M or channels_for(a, settings))


def frames_of(settings: Settings, rate: int, length: int) -> int:
    """The number of frames over which an edit's size is averaged. It ignores g's tails."""
    if not follows_scale(settings):
        return -(-length // sampling_of(settings, rate, length).a)
    grid = _grid_of(settings, rate, length)
    return grid.K // grid.a


def period_of(settings: Settings, rate: int, length: int) -> int:
    """The K for a periodic dual: a multiple of the hop and M that holds the padded excerpt."""
    if follows_scale(settings):
        return _grid_of(settings, rate, length).K
    sampling = sampling_of(settings, rate, length)
    block = math.lcm(sampling.a, sampling.M)
    return block * -(-(length + _GUARD * sampling.M) // block)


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
