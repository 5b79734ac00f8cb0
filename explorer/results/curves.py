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

#: Under this share of its peak, a curve cannot be told from zero on a linear plot.
VISIBLE = 2e-3
#: An axis reaches at least to where a curve falls to this share of its peak.
FRAMED = 1e-2
#: An error up to this many times the rounding floor counts as rounding. True duals reach tens.
ROUNDING_MARGIN = 100
# Tails under this share of the peak stay within a pixel of zero at a 300-fold zoom.
_FLAT = 1e-5
# Two points for each pixel across a plot that is one of several on the screen.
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
    """As `as_function`, but a tail that is negligible beside `peak` is one straight line."""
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


def visible_reach(samples: Samples, share: float = FRAMED) -> int:
    """The largest |index| at which the samples still have this share of their peak."""
    seen = np.flatnonzero(np.abs(samples.values) >= share * np.abs(samples.values).max())
    return max(abs(samples.first + int(seen[0])), abs(samples.first + int(seen[-1])), 1)


def framing_reach(grid: Grid, *sequences: Samples) -> float:
    """Half the width of an x range about 0 that holds what can be seen of these."""
    return 1.1 * round_up(max(map(visible_reach, sequences), default=1) * float(grid.step))


def period_curve(vector: Floats, grid: Grid, reach: float, most: int) -> Columns:
    """A vector in ℂ^K about x = 0, out to three times `reach`, which leaves room to pan."""
    whole, last = centred(vector), math.ceil(3 * reach / grid.step)
    return as_function(whole.between(max(-last, whole.first), min(last, whole.last)), grid, most)


def edge_arrows(interval: Span, x: Span, y: Span, *, is_log: bool = False) -> Columns:
    """Near the top, an arrow to each edge of the view that the interval runs past."""
    heights = np.interp([0.9, 0.86, 0.9, 0.9, 0.9, 0.94], [0, 1], np.log(y) if is_log else y)
    insets = (x[1] - x[0]) * np.array([0.01, 0.035, 0.01, 0.08, 0.01, 0.035])
    sides = (x[0] + insets, interval[0] < x[0]), (x[1] - insets, interval[1] > x[1])
    ends = [end for end, runs_past in sides if runs_past]
    return {"paths": [np.c_[end, np.exp(heights) if is_log else heights] for end in ends]}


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
