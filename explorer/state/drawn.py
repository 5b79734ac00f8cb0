"""The numbers of a drawn window: its length, then its heights."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from numerics import Polyline, Window
from numerics.limits import MAX_WEIGHTS

DRAWN = "drawn"
MOST_POINTS = MAX_WEIGHTS - 1
# The share of the peak under which an endless tail is left out of a tracing.
_TAIL = 0.01


def drawn_window(weights: Sequence[Fraction]) -> Polyline:
    return Polyline([float(height) for height in weights[1:]], weights[0])


def traced(window: Window, points: int = MOST_POINTS) -> tuple[Fraction, ...]:
    """The drawing that follows a window's shape, moved to lie round 0."""
    start, end = map(float, window.support)
    if math.isinf(end - start):
        x = np.linspace(*window.extent, 4001)
        sizes = np.abs(window(x))
        seen = np.flatnonzero(sizes >= _TAIL * sizes.max())
        start, end = x[max(seen[0] - 1, 0)], x[min(seen[-1] + 1, len(x) - 1)]
    heights = window(np.linspace(start, end, points + 2)[1:-1])
    # Points that all miss the window, or a file in raw integers, would give no usable drawing.
    peak = float(np.abs(heights).max())
    if not 1e-3 <= peak <= 1e5:
        heights = heights / peak if peak else np.ones(points)
    step = height_step(heights.tolist())
    length = Fraction(f"{min(max(end - start, 0.01), 100):.3g}")
    return length, *(round(height / step) * step for height in heights.tolist())


def height_step(heights: Sequence[Fraction | float]) -> Fraction:
    """A power of ten that keeps about three digits of the largest height."""
    peak = max(abs(float(height)) for height in heights) or 1
    return Fraction(10) ** max(math.floor(math.log10(peak * 1.5)) - 2, -12)
