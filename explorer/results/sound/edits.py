"""A sound's coefficients, where they lie in time and frequency, and what is done to them."""

import math
from dataclasses import dataclass

import numpy as np

from explorer.results.scene import Span
from explorer.results.sound.duals import Pairs
from explorer.runtime.scheduler import checkpoint
from explorer.state.settings import Settings
from numerics.bank import FilterBank
from numerics.checks import Complexes, Floats


@dataclass(frozen=True, eq=False)
class Analysis:
    coefficients: Complexes
    #: The seconds and hertz of the first coefficient, and from one to the next.
    origin: Span
    cell: Span

    def within(self, times: Span, frequencies: Span) -> tuple[slice, slice]:
        """The rows and columns of the coefficients that lie in this box."""
        columns, rows = (
            slice(
                max(math.ceil((low - origin) / size - 1e-9), 0),
                max(math.floor((high - origin) / size + 1e-9) + 1, 0),
            )
            for (low, high), origin, size in zip(
                (times, frequencies), self.origin, self.cell, strict=True
            )
        )
        return rows, columns


def analysed(pairs: Pairs, signal: Floats, rate: int, start: float) -> Analysis:
    """A frame's time is the middle of its window's energy, so that a click shows where it is."""
    checkpoint("the transform")
    g, a, M = pairs.g, pairs.sampling.a, pairs.sampling.M
    # Analysis needs no dual, and there may be none.
    bank = FilterBank(g, g, a, M)
    energy = (g.values / np.abs(g.values).max()) ** 2
    middle = g.first + float(np.average(np.arange(len(energy)), weights=energy))
    origin = (start + (bank.first_frame * a + middle) / rate, 0.0)
    return Analysis(bank.analyse(signal), origin, (a / rate, rate / M))


def erased_box(settings: Settings) -> tuple[Span, Span] | None:
    """In seconds and hertz."""
    if settings.edit != "erase" or not settings.box:
        return None
    start, end, low, high = map(float, settings.box)
    return (start, end), (low, high)


def edited(analysis: Analysis, settings: Settings, frames: int) -> Complexes:
    c = analysis.coefficients
    if settings.edit != "erase":
        return edit_coefficients(c, settings.edit, float(settings.level), frames=frames)
    if (box := erased_box(settings)) is not None:
        c = c.copy(order="K")
        c[analysis.within(*box)] = 0
    return c


def edit_coefficients(
    c: Complexes, edit: str, decibels_over_rms: float, *, frames: int | None = None
) -> Complexes:
    """Noise of that root mean square, a threshold at that size, or steps of that size.

    With `frames`, the mean is taken as if all of the energy lay in that many columns.
    """
    if edit == "none":
        return c
    count = c.size if frames is None else len(c) * frames
    size = float(np.linalg.norm(c)) / math.sqrt(count) * 10 ** (decibels_over_rms / 20)
    if size == 0:
        return c
    if edit == "threshold":
        return np.where(np.abs(c) >= size, c, 0)
    if edit == "quantise":
        return np.round(c / size) * size
    noise = np.random.default_rng(0).standard_normal((*c.T.shape, 2)).view(complex)[..., 0].T
    return c + size / math.sqrt(2) * noise
