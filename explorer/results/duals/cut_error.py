"""The reconstruction error against L, for windows that have no γ_L, so that L cuts γ°."""

from dataclasses import replace

import numpy as np

import numerics
from explorer.results import budget
from explorer.results.cache import attempt, stage
from explorer.results.duals.decay import curve_end
from explorer.results.scene import Columns, Drawing, L_span, level, points, readable
from explorer.results.system import (
    NO_DUAL,
    Compact,
    System,
    canonical_on_line,
    compact_on_grid,
    cut_to,
    sampled_window,
)
from explorer.state.settings import PAGE_MAX_L
from numerics import GaborError, Grid, LimitError, Window
from numerics.checks import EPS, Floats
from numerics.frames.frame_operator import relative_floor

_NO_CUT = "γ° does not die away within reach here, so it cannot be cut. Use a smaller αβ."
# Each γ_L is a solve of its own, and a few suffice to show that the error does not fall.
_COMPACT_POINTS = 11
# An error within this factor of the floor cannot be told from rounding.
_NEAR_FLOOR = 3


def drawing(system: System, pinned: System | None) -> Drawing:
    """The live or the pinned design has no γ_L. If the other has one, neither is drawn faint."""
    end = curve_end(max(compared.design.L for compared in (system, pinned) if compared))
    layers, labels = _layers(system, end), {}
    if not layers:
        return _worded(_empty(system))
    if pinned is not None and pinned.only_cuts != system.only_cuts:
        layers |= _layers(pinned, end)
        labels = {"exact": "γ_L, pinned"} if system.only_cuts else {"cut": "cut γ°, pinned"}
    sentences = [
        sentence
        for sentence, keys in (
            ("Cut γ° never becomes exact, however large L is.", {"cut", "hidden"}),
            ("γ_L is exact: its error is only rounding.", {"exact"}),
        )
        if keys & set(layers)
    ]
    findings = []
    now = system.compact.defect if system.compact else None
    if system.only_cuts:
        now = cut_error(system)
    if now is not None:
        layers["current"] = points([system.design.L], [max(now, EPS / 10)])
        findings.append(f"Error {readable(now)} at L = {system.design.L}.")
    if "hidden" in layers and len(hidden := layers["hidden"]["x"]):
        findings.append(f"From L = {hidden[0]:.0f} rounding hides the error of the cut.")
    elif "cut" in layers and (last := layers["cut"]["x"][-1]) < end:
        findings.append(f"The work cap ends the curve at L = {last:.0f}.")
    top = 10 * max(float(layer["y"].max(initial=0.1)) for layer in layers.values())
    layers["floor"] = level(relative_floor(system.bounds))
    plot = Drawing(layers, L_span(end), (EPS / 100, top), " ".join(findings), labels=labels)
    return _worded(plot, " ".join(sentences))


def cut_error(system: System) -> float | None:
    """The worst relative reconstruction error of the cut γ° in ℂ^K."""
    return None if system.cut() is None else _cut_error(system.window, system.grid, system.design.L)


def error_curve(system: System, end: int) -> Floats:
    """`cut_error` for L = 0, 1, ..., up to `end` or as far as the cap on work allows."""
    if system.cut() is None:
        raise LimitError(_NO_CUT if system.canonical is not None else " ".join(system.problems))
    return _cut_errors(system.window, system.grid, end)


def smallest_L(system: System, tolerance: float) -> int:
    errors = error_curve(system, PAGE_MAX_L)
    if errors.min() > tolerance:
        raise GaborError(
            f"No L up to {len(errors) - 1} meets tolerance = {tolerance:g}: the error stays at "
            f"{errors.min():.1e}. Use tolerance = {2 * errors.min():.0e} or more."
        )
    return int(np.argmax(errors <= tolerance))


def _worded(found: Drawing, caption: str = "") -> Drawing:
    return replace(
        found,
        title="Reconstruction error against L",
        caption=caption or "The worst relative error over all signals, for each L.",
        axis_labels=("L", "worst relative error"),
    )


def _empty(system: System) -> Drawing:
    if not system.only_cuts:
        too_much = Drawing(finding="The curve is too much work. Use a smaller K.")
        return system.without_distance or too_much
    return NO_DUAL if system.canonical is None else Drawing(finding=_NO_CUT)


def _layers(system: System, end: int) -> dict[str, Columns]:
    if system.only_cuts:
        return {} if system.cut() is None else dict(_cut_layers(system.window, system.grid, end))
    layer = _compact_errors(system.window, system.grid, system.design.rule, end)
    return {"exact": layer} if len(layer["x"]) else {}


@stage()
def _cut_layers(window: Window, grid: Grid, end: int) -> dict[str, Columns]:
    errors = _cut_errors(window, grid, end)
    Ls, floor = np.arange(len(errors)), relative_floor(sampled_window(window, grid)[1])
    hidden = np.maximum.accumulate(errors[::-1])[::-1] <= _NEAR_FLOOR * floor
    return {
        "cut": points(Ls[~hidden], np.maximum(errors[~hidden], EPS / 10)),
        "hidden": points(Ls[hidden], np.full(hidden.sum(), floor)),
    }


@stage("the error curve")
def _cut_errors(window: Window, grid: Grid, end: int) -> Floats:
    whole, errors = canonical_on_line(window, grid), []
    for L in range(min(end, budget.affordable_defects(grid)) + 1):
        errors.append(_defect_of_cut(window, grid, L))
        if -whole.first <= (L + 1) * grid.M:
            # Nothing more is cut off.
            return np.pad(errors, (0, end - L), "edge")
    return np.array(errors)


def _defect_of_cut(window: Window, grid: Grid, L: int) -> float:
    cut = cut_to(canonical_on_line(window, grid), grid.M, L).periodised(grid.K)
    return numerics.duality_defect(sampled_window(window, grid)[0], cut, grid.a, grid.M)


_cut_error = stage()(_defect_of_cut)


@stage("the error curve")
def _compact_errors(window: Window, grid: Grid, rule: str, end: int) -> Columns:
    found = {
        L: attempt(compact_on_grid, window, grid, L, rule)
        for L in range(0, end + 1, end // (_COMPACT_POINTS - 1))
        if budget.system_fits(window, grid, L, rule, times=_COMPACT_POINTS)
    }
    defects = {L: dual.defect for L, dual in found.items() if isinstance(dual, Compact)}
    return points(list(defects), np.maximum(list(defects.values()), EPS / 10))
