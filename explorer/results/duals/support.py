"""Where γ_L is really not zero, which can be far less than the interval that its section spans."""

import math
from dataclasses import replace

import numpy as np

from explorer.results import budget
from explorer.results.cache import attempt, stage
from explorer.results.curves import edge_arrows
from explorer.results.scene import Drawing, Span, band
from explorer.results.system import System, compact_on_grid, line_window
from numerics import CompactDual, GaborError, Grid, Window
from numerics.checks import Floats

#: Values of γ_L under this share of its peak are zero to rounding.
ZERO = 1e-14
# γ_L ends where it falls to rounding from this share of its peak within 1/β. A tail that sinks
# more slowly is part of it, however small it gets.
_CLIFF = 1e-6
# Where in each piece γ_L is probed. The middle could be a zero by symmetry.
_PROBE = 0.382

# Cached, since a layer that is the same object as last time is not sent again.
_band = stage()(band)


def interval(system: System) -> Span | None:
    """The support of γ_L or, where the family has none, what the cut keeps of γ°."""
    if system.compact is None:
        return system.interval
    return _support(system.window, system.grid, system.design.L, system.design.rule)


def on_line(window: Window, grid: Grid, L: int, rule: str) -> Span:
    """Find the support of γ_L as a function on ℝ, even where a sample falls on a jump of g."""
    whole = compact_on_grid(window, grid, L, rule).support
    found = attempt(_support, line_window(window, grid), grid, L, rule)
    return whole if isinstance(found, GaborError) else found


def shaded(drawing: Drawing, span: Span | None, *, is_log: bool = False) -> Drawing:
    """Add the interval as the layer "support", and arrows where it runs past the view."""
    if span is None:
        return drawing
    return replace(
        drawing,
        layers={**drawing.layers, "support": _band(span)},
        edge_marks=lambda x, y: {"beyond": edge_arrows(span, x, y, is_log=is_log)},
    ).framed(drawing.x, drawing.y)


def written(span: Span) -> str:
    return f"[{span[0]:.4g}, {span[1]:.4g}]".replace("-", "−").replace("e−", "e-")


@stage("the support of γ_L")
def _support(window: Window, grid: Grid, L: int, rule: str) -> Span:
    samples = compact_on_grid(window, grid, L, rule).samples
    dual = budget.planned_dual(window, grid.lattice, L, rule)
    x = float(grid.step) * np.arange(samples.first, samples.last + 1, dtype=np.float64)
    sizes = np.abs(samples.values) / math.sqrt(grid.step)
    if _ends(dual, x, sizes) == dual.support:
        return dual.support
    # A grid can step over a thin piece on which γ_L goes on, so every piece is probed.
    cuts = _cuts(dual)
    probes = cuts[:-1] + _PROBE * np.diff(cuts)
    values = attempt(dual, probes)
    if isinstance(values, GaborError):
        return dual.support
    x, sizes = np.r_[x, probes], np.r_[sizes, np.abs(values)]
    # Under a steep window, values far below γ_L's peak still do much of the reconstruction.
    products = sizes * np.abs(window(x))
    kept = np.r_[_ends(dual, x, sizes), x[products > _CLIFF * products.max()]]
    start, end = kept.min(), kept.max()
    slack = 1e-9 * float(grid.step)
    start, end = cuts[cuts <= start + slack].max(), cuts[cuts >= end - slack].min()
    return max(float(start), dual.support[0]), min(float(end), dual.support[1])


def _ends(dual: CompactDual, x: Floats, sizes: Floats) -> Span:
    """The outermost x at which γ_L is not zero, on each side on which it ends early."""
    column, alpha = 1 / float(dual.lattice.beta), float(dual.lattice.alpha)
    seen = x[sizes > ZERO * sizes.max()]
    start, end = (
        float(edge)
        if abs(edge - whole) > alpha
        and sizes[np.abs(x - edge) <= column].max() >= _CLIFF * sizes.max()
        else whole
        for edge, whole in zip((seen.min(), seen.max()), dual.support, strict=True)
    )
    return start, end


def _cuts(dual: CompactDual) -> Floats:
    """Where γ_L can begin or end: the ends of g, moved by all sums of multiples of α and 1/β."""
    cell = float(dual.lattice.alpha / dual.lattice.density.numerator)
    ends = [end % cell for end in map(float, dual.window.support) if math.isfinite(end)] or [0]
    steps = np.arange(math.floor(dual.support[0] / cell) - 1, math.ceil(dual.support[1] / cell) + 1)
    # Rounding joins cuts that coincide, and adding 0 turns −0 into 0.
    return np.unique(np.round(np.add.outer(cell * steps, ends), 11)) + 0.0
