"""How each readout of a design in ℂ^K is computed, by the stages that the plots use.

Each function computes only what its number needs, and raises a GaborError if there is none.
"""

from collections.abc import Callable

import numpy as np

from explorer.results.duals import rates, support
from explorer.results.system import Compact, canonical, compact_on_grid, line_window, sampled_window
from explorer.results.why import spreads
from explorer.state.families import FAMILIES
from explorer.state.settings import Design
from numerics import FrameBounds, Grid, NoDualError, Window


def _bounds(window: Window, grid: Grid) -> FrameBounds:
    return sampled_window(window, grid)[1]


def _check_has_compact(design: Design) -> None:
    if why := FAMILIES[design.family].why_no_compact:
        raise NoDualError(why)


def _compact(design: Design, window: Window, grid: Grid) -> Compact:
    _check_has_compact(design)
    return compact_on_grid(window, grid, design.L, design.rule)


def _support(design: Design, window: Window, grid: Grid) -> float:
    _check_has_compact(design)
    start, end = support.on_line(window, grid, design.L, design.rule)
    return end - start


def _distance(design: Design, window: Window, grid: Grid) -> float:
    return float(
        np.linalg.norm(_compact(design, window, grid).periodised - canonical(window, grid))
    )


def _rho(design: Design, window: Window, grid: Grid) -> float:
    _check_has_compact(design)
    return rates.prediction(*rates.subject_of(window, grid)).rate


def _spread(design: Design, window: Window, grid: Grid) -> float:
    return spreads.area(sampled_window(line_window(window, grid), grid)[0], grid)


def _dual_spread(design: Design, window: Window, grid: Grid) -> float:
    return spreads.area(canonical(line_window(window, grid), grid), grid)


#: By the readout's key. `needed_L` is not here, since it also depends on the tolerance.
OF_DESIGN: dict[str, Callable[[Design, Window, Grid], float]] = {
    "redundancy": lambda design, window, grid: grid.M / grid.a,
    "A": lambda design, window, grid: _bounds(window, grid).A,
    "B": lambda design, window, grid: _bounds(window, grid).B,
    "condition": lambda design, window, grid: _bounds(window, grid).condition,
    "support": _support,
    "distance": _distance,
    "defect": lambda design, window, grid: _compact(design, window, grid).defect,
    "rho": _rho,
    "spread": _spread,
    "dual_spread": _dual_spread,
}
