"""Tables of bounds for a window's first and second derivatives.

A *range* is an array of two rows: the middle and the radius of a function's values on each cell.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import maximum_filter1d

from numerics.checks import Floats

#: Bounds for |g′| and |g″| on each of the intervals from `start` to `end`.
DerivativeBounds = Callable[[Floats, Floats], tuple[Floats, Floats]]

# A range is widened by this share, which covers the rounding of the values and of sums of ranges.
_ROUNDING = 1e-11
_SAMPLED_CELLS = 4096


@dataclass(frozen=True)
class Envelope:
    """Bounds for |g′| and |g″| on the cells between `edges`. Both are 0 outside the cells."""

    edges: Floats
    #: One row for each derivative, and one column for each cell.
    bounds: Floats

    def __call__(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        first = np.searchsorted(self.edges, start, "left")
        last = np.searchsorted(self.edges, end, "right")
        runs = np.stack([first, last + 1], axis=-1).ravel()
        slope, curvature = (
            np.maximum.reduceat(np.concatenate([[0], row, [0, 0]]), runs)[::2].reshape(first.shape)
            for row in self.bounds
        )
        return slope, curvature


def distances(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest |x| on each interval."""
    return np.maximum(np.maximum(start, -end), 0), np.maximum(-start, end)


def log_concave_range(edges: Floats, values: Floats) -> Floats:
    """The range of a log-concave function f ≥ 0, given its values at the edges of the cells.

    Such a function is least at an end of a cell. It is greatest at an end too, except in the two
    cells round its largest sample, where log f lies under the continued chords of its neighbours.
    """
    low, high = np.minimum(values[:-1], values[1:]), np.maximum(values[:-1], values[1:])
    lengths, top = np.diff(edges), int(values.argmax())
    for cell in range(max(top - 1, 0), min(top + 1, len(lengths)) if values[top] else 0):
        continued = [
            values[near] * (values[near] / values[far]) ** (lengths[cell] / lengths[min(near, far)])
            for near, far in ((cell, cell - 1), (cell + 1, cell + 2))
            if 0 <= far < len(values) and values[far] > 0
        ]
        high[cell] = max(high[cell], min(continued, default=0))
    return np.array([(high + low) / 2, (high - low) / 2 + _ROUNDING * high])


def times(factor: float, values: Floats) -> Floats:
    """The range of a multiple of a function, given the function's range."""
    return np.array([[factor], [abs(factor)]]) * values


def derivative_table(
    ranges: Sequence[Floats], derivative: Callable[[int, Floats, Floats], Floats]
) -> Floats:
    """Bounds for |f₀′| and |f₀″| by cell, from the ranges of f₀, f₁ and f₂.

    `derivative(i, own, next)` is a linear rule that gives the range of fᵢ′ from those of fᵢ and
    fᵢ₊₁. So it also gives fᵢ″ from their derivatives.
    """
    first = [derivative(i, *pair) for i, pair in enumerate(pairwise(ranges))]
    return np.abs([first[0], derivative(0, *first)]).sum(axis=1)


def sampled_bounds(values: Callable[[Floats], Floats], breaks: Floats) -> DerivativeBounds:
    """Twice the differences of samples between the breaks, which nothing guarantees."""
    step = (breaks[-1] - breaks[0]) / _SAMPLED_CELLS
    edges, tables = [breaks[:1]], []
    for start, end in pairwise(breaks):
        x, spacing = np.linspace(start, end, 4 + int((end - start) / step), retstep=True)
        samples = values(x.clip(start + 1e-6 * spacing, end - 1e-6 * spacing))
        slopes = np.diff(samples) / spacing
        sizes = np.abs([slopes, np.r_[np.diff(slopes), 0] / spacing])
        edges.append(x[1:])
        tables.append(2 * maximum_filter1d(sizes, 5))
    envelope = Envelope(np.concatenate(edges), np.hstack(tables))

    def bounds(start: Floats, end: Floats) -> tuple[Floats, Floats]:
        slope, curvature = envelope(start, end)
        # The samples cannot tell a curve from a corner, which bends a shorter interval more.
        return slope, curvature * np.maximum(step / (end - start), 1)

    return bounds
