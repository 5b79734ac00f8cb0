"""Sampled windows as curves, with no more points than a plot can show."""

import math

import numpy as np

from explorer.results.scene import (
    MOST_POINTS,
    Columns,
    Drawing,
    Span,
    curve,
    linear_span,
    points,
    readable,
)
from explorer.state.settings import Settings
from numerics import Grid, Samples
from numerics.checks import Floats

#: Curves are framed out to where they fall to this share of their peak.
VISIBLE = 2e-3
# Tails under this share of the peak stay within a pixel of zero at a 300-fold zoom.
_FLAT = 1e-5
# Two for each pixel of a plot that shares the screen.
_FEW_POINTS = 1000
# Beside a curve that is this many times as high, γ° could not be read.
_DWARFING = 6


def most_points(settings: Settings) -> int:
    return MOST_POINTS if settings.focus else _FEW_POINTS


def centred(vector: Floats) -> Samples:
    """A vector in ℂ^K as one period around index 0."""
    return Samples(np.fft.fftshift(vector), -(len(vector) // 2))


def as_function(samples: Samples, grid: Grid, most: int = MOST_POINTS) -> Columns:
    """The function that was sampled, in units of x."""
    step = float(grid.step)
    return curve(samples.values / math.sqrt(step), samples.first * step, step, most)


def with_flat_tails(samples: Samples, grid: Grid, peak: float, most: int) -> Columns:
    """As `as_function`, but a tail that is nothing beside `peak` is one straight line."""
    seen = samples.first + np.flatnonzero(np.abs(samples.values) >= _FLAT * peak)
    if not seen.size or seen[0] <= samples.first + 1 or seen[-1] >= samples.last - 1:
        return as_function(samples, grid, most)
    middle = as_function(samples.between(int(seen[0]) - 1, int(seen[-1]) + 1), grid, most)
    step = float(grid.step)
    first, last = samples.values[[0, -1]] / math.sqrt(step)
    return points(
        np.hstack([samples.first * step, middle["x"], samples.last * step]),
        np.hstack([first, middle["y"], last]),
    )


def visible_reach(samples: Samples) -> int:
    """The largest |index| at which the samples can be told from zero on a linear plot."""
    seen = np.flatnonzero(np.abs(samples.values) >= VISIBLE * np.abs(samples.values).max())
    return max(abs(samples.first + int(seen[0])), abs(samples.first + int(seen[-1])), 1)


def peak(layer: Columns) -> float:
    return float(np.abs(layer["y"]).max())


def dwarfs(layer: Columns, other: Columns) -> bool:
    return peak(layer) > _DWARFING * peak(other)


def span_around(subject: Columns, *others: Columns) -> Span:
    """A y range in which `subject` can be read. A curve that dwarfs it runs off the plot."""
    fitting = [layer for layer in others if not dwarfs(layer, subject)]
    if len(fitting) < len(others):
        fitting.append(points([0, 0], [-2 * peak(subject), 2 * peak(subject)]))
    return linear_span(subject, *fitting)


def whole_decades(span: Span) -> Span:
    """A logarithmic range that most moves leave alone, so its axis stands still."""
    low, high = (10.0 ** round(math.log10(end)) for end in span)
    return low, high


def beside(layer: Columns, subject: Columns) -> Columns:
    """The layer itself, or one rescaled to the height of `subject` if either dwarfs the other."""
    if dwarfs(layer, subject) or dwarfs(subject, layer):
        return points(layer["x"], layer["y"] * (peak(subject) / peak(layer)))
    return layer


def rescaled_window(g: Columns, dual: Columns, name: str) -> Drawing:
    """The layer "g" at a height at which it can be read beside the dual, and the words for that."""
    shown = beside(g, dual)
    if shown is g:
        return Drawing({"g": g})
    finding = f"g is drawn at the height of {name}; its true peak is {readable(peak(g))}."
    return Drawing({"g": shown}, finding=finding, labels={"g": "g, rescaled"})


def round_up(reach: float) -> float:
    """The next of …, 1, 1.5, 2, 3, 4, 6, …: an end for an axis that small moves leave alone."""
    power = 2.0 ** math.floor(math.log2(reach))
    return next(end for end in (power, 1.5 * power, 2 * power) if reach <= end * (1 + 1e-9))
