"""The plot of the distance from γ° against L, and the search for L."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

import numerics
from explorer.results import budget
from explorer.results.cache import attempt, is_cached, stage
from explorer.results.curves import whole_decades
from explorer.results.duals import rates
from explorer.results.scene import Columns, Drawing, L_span, level, log_span, points
from explorer.results.system import (
    System,
    canonical,
    floor_of,
    sampled_window,
    window_and_grid,
)
from explorer.runtime.scheduler import backlog, checkpoint
from explorer.state.settings import PAGE_MAX_L, Settings
from numerics import GaborError, Grid, LimitError, NoDualError, Window
from numerics.checks import EPS, Floats
from numerics.errors import PoleError

#: The error curve runs to the first of these that holds L, so most moves of L leave it alone.
CURVE_ENDS = (40, 100, 250, PAGE_MAX_L)
# With this many visitors waiting, about half a second of work, the curves are drawn last.
_OVERLOADED = 12
# After the fit's last L, the curve falls under the rounding floor within a factor e to this.
_UNDER_THE_FLOOR = 4


def drawings(system: System) -> Iterator[Drawing]:
    """The curves are most of the tab's work, so on an overloaded server they come later."""
    if backlog() >= _OVERLOADED and not is_cached(_both_curves, *_curve_key(system)):
        yield _decay(system, _postponed_curve)
        checkpoint(can_wait=True)
    yield _decay(system, _both_curves)


def smallest_L(settings: Settings) -> int:
    return _smallest_L(*window_and_grid(settings.design), settings.rule, float(settings.tolerance))


@stage("the smallest L")
def _smallest_L(window: Window, grid: Grid, rule: str, tolerance: float) -> int:
    most = max(_affordable_L(window, grid, rule, PAGE_MAX_L), 0)
    return numerics.smallest_L(window, grid, tolerance, section=rule, max_L=most)


def seems_met_before(system: System, L: int, tolerance: float) -> bool:
    """Whether the curve is under the tolerance at a smaller L, which the search did not trust."""
    errors = attempt(_error_curve, system.window, system.grid, system.design.rule, curve_end(L))
    return not isinstance(errors, GaborError) and bool((errors[:L] <= tolerance).any())


def error_curve(system: System) -> Floats:
    """‖P_K S(γ_L − γ°)‖₂ for L = 0, 1, ..., as far as the plot goes; inf where γ_L is singular."""
    return _error_curve(*_curve_key(system))


def curve_end(L: int) -> int:
    return next(end for end in CURVE_ENDS if end >= L)


@stage("the error curve")
def _error_curve(window: Window, grid: Grid, rule: str, end: int) -> Floats:
    most = _affordable_L(window, grid, rule, end)
    if most < 0:
        raise LimitError("The curve is more work than one request may take. Use a smaller K.")
    return numerics.dual_decay(window, grid, most, section=rule, canonical=canonical(window, grid))


def _affordable_L(window: Window, grid: Grid, rule: str, end: int) -> int:
    lowest = (attempt(budget.planned_dual, window, grid.lattice, 0, r) for r in (rule, "paper"))
    if [isinstance(dual, GaborError) for dual in lowest] == [True, False]:
        raise NoDualError(
            "The curve starts from L = 0, where LTFAT's section gives no dual of this window. "
            "Use the paper's section."
        )
    return budget.affordable_L(window, grid, rule, end)


def _curve_key(system: System) -> tuple[Window, Grid, str, int]:
    return system.window, system.grid, system.design.rule, curve_end(system.design.L)


def _decay(system: System, draw_curves: Callable[..., Drawing]) -> Drawing:
    design, distance = system.design, system.distance
    curves = attempt(draw_curves, *_curve_key(system))
    if isinstance(curves, GaborError):
        return system.without_distance or Drawing(finding=str(curves))
    if distance is None or not curves.layers:
        return curves
    marker = _marker(design.L, max(distance, system.floor / 100))
    return replace(curves, layers={**curves.layers, "current": marker})


@stage()
def _marker(L: int, distance: float) -> Columns:
    return points([L], [distance])


def _postponed_curve(window: Window, grid: Grid, rule: str, end: int) -> Drawing:
    finding, floor = "The server is busy; the curve follows.", floor_of(window, grid)
    return Drawing({"floor": level(floor)}, L_span(end), (floor / 100, 100), finding)


def _periodic_curve(window: Window, grid: Grid, rule: str, end: int) -> Drawing:
    errors, floor = _error_curve(window, grid, rule, end), floor_of(window, grid)
    Ls, finite = np.arange(len(errors)), np.isfinite(errors)
    # Rounding in a γ_L this large is past the defect that a dual may have.
    bounds = sampled_window(window, grid)[1]
    huge = EPS * math.sqrt(bounds.B) * errors > numerics.limits.MAX_DEFECT
    if huge.all():
        return Drawing(finding=f"No γ_L up to L = {Ls[-1]} is a dual in double precision.")
    # A singular section has no distance, and is marked above all that have one.
    heights = np.maximum(np.where(finite, errors, 10 * errors[finite].max()), floor / 100)
    layers = {
        key: points(Ls[chosen], heights[chosen])
        for key, chosen in (("periodic", ~huge), ("huge", huge))
        if chosen.any()
    }
    rate = _reading(window, grid, rule, end)
    findings = [rate.finding]
    if len(errors) <= end:
        findings.append(f"The work cap ends the curve at L = {len(errors) - 1}.")
    return Drawing(
        {**layers, **rate.layers, "floor": level(floor)},
        L_span(end),
        whole_decades(log_span(floor, points(Ls, heights), *rate.layers.values())),
        " ".join(findings),
        caption=rate.caption,
    )


@stage()
def _reading(window: Window, grid: Grid, rule: str, end: int) -> rates.Reading:
    other, where = rates.subject_of(window, grid)
    found = rates.reading(other, where, _error_curve(other, grid, rule, end), floor_of(other, grid))
    if other == window:
        return found
    return found._replace(finding=f"On ℝ: {found.finding}", fit=None)


@stage("the error curve on ℝ")
def _both_curves(window: Window, grid: Grid, rule: str, end: int) -> Drawing:
    drawing = _periodic_curve(window, grid, rule, end)
    if not drawing.layers:
        return drawing
    last, rate = len(_error_curve(window, grid, rule, end)) - 1, _reading(window, grid, rule, end)
    if rate.fit is not None and rate.has_settled:
        # Once it is under the rounding floor, the curve is not worth its cost.
        last = min(last, rate.fit.Ls.stop + math.ceil(_UNDER_THE_FLOOR / rate.fit.rate))
    reach = budget.affordable_reach(window, grid.lattice, rule)
    try:
        errors = numerics.dual_decay_on_line(window, grid.lattice, last, section=rule, reach=reach)
    except PoleError:
        return replace(drawing, finding=f"{drawing.finding} No curve on ℝ: γ_L has poles there.")
    except GaborError:
        return replace(drawing, finding=f"{drawing.finding} γ° on ℝ is out of reach.")
    Ls = np.flatnonzero(np.isfinite(errors))
    line = points(Ls, np.maximum(errors[Ls], drawing.y[0]))
    other = rates.other_rate_on_line(window, grid, rate, errors)
    finding = f"{drawing.finding} {other}".strip()
    return replace(drawing, layers={**drawing.layers, "line": line}, finding=finding)
